using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MorseDaemon.Topology;

public sealed partial class CellComplex
{
    /// <summary>
    /// Lays out the faces of a new complex, and sorts their sides by lower vertex. It is a stable counting sort, so the
    /// result is the same however the faces are divided among cores.
    /// </summary>
    private sealed class SideSort
    {
        /// <summary>Each part costs an entry for every vertex.</summary>
        private const int MostParts = 8;

        private readonly CellComplex _complex;
        private readonly ReadOnlyMemory<int> _sizes;
        private readonly ReadOnlyMemory<uint> _corners;
        private readonly Part[] _parts;

        public SideSort(CellComplex complex, ReadOnlyMemory<int> sizes, ReadOnlyMemory<uint> corners)
        {
            _complex = complex;
            _sizes = sizes;
            _corners = corners;
            _parts = Divide(sizes.Span);
            Cores.ForEach(sizes.Length, Parts, part => CountSides(_parts[part]));
            int sides = 0;
            foreach (var part in _parts)
            {
                part.FirstSide = sides;
                sides += part.Sides;
                Cells += part.Cells;
            }

            TurnCountsIntoPlaces();
            Ends = _parts[^1].Places;
            Sorted = LargeArray.Blank<Entry>(sides);
            AllTriangles = Cells == sizes.Length && !Array.Exists(_parts, part => part.HasPolygons);
            Action<Part> place = AllTriangles ? PlaceTriangles : PlaceSides;
            Cores.ForEach(sizes.Length, Parts, part => place(_parts[part]));
        }

        public int Parts => _parts.Length;

        public int Cells { get; }

        /// <summary>If so, the sides have not been told their faces, which spares a pass over them.</summary>
        public bool AllTriangles { get; }

        public Entry[] Sorted { get; }

        /// <summary>For each vertex, where its sides end in <see cref="Sorted"/>.</summary>
        public int[] Ends { get; }

        /// <summary>An array with an entry for each vertex, and nothing of use in it.</summary>
        public int[] Scratch(int part) => part + 1 < Parts ? _parts[part].Places : LargeArray.Blank<int>(Ends.Length);

        private static Part[] Divide(ReadOnlySpan<int> sizes)
        {
            var parts = new Part[sizes.Length < Cores.WorthAThread ? 1 : Math.Min(MostParts, Cores.Count)];
            for (int part = 0, face = 0, corner = 0; part < parts.Length; part++)
            {
                int end = (int)((part + 1L) * sizes.Length / parts.Length);
                parts[part] = new(face, end, corner);
                foreach (int size in end < sizes.Length ? sizes[face..end] : [])
                {
                    corner += size;
                }

                face = end;
            }

            return parts;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static bool AreDistinct(int a, int b, int c) => a != b && b != c && c != a;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Place(Entry[] sorted, int[] places, int side, int tail, int head)
        {
            int low = Lower(tail, head);
            sorted[places[low]++] = new(side, (2 * (tail ^ head ^ low)) + ((head - tail) >>> 31));
        }

        /// <summary>No branch on the direction: in a mesh in no order it cannot be predicted.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static int Lower(int a, int b) => a + ((b - a) & ((b - a) >> 31));

        private void CountSides(Part part)
        {
            var counts = part.Places = LargeArray.Zeroed<int>(_complex.VertexLimit);
            var corners = MemoryMarshal.Cast<uint, int>(_corners.Span);
            int offset = part.FirstCorner;
            int sides = 0;
            int cells = 0;
            foreach (int size in _sizes.Span[part.FirstFace..part.EndFace])
            {
                var cycle = corners.Slice(offset, size);
                offset += size;
                if (cycle is [var a, var b, var c] && AreDistinct(a, b, c))
                {
                    cells++;
                    sides += 3;
                    counts[Lower(a, b)]++;
                    counts[Lower(b, c)]++;
                    counts[Lower(c, a)]++;
                }
                else if (!(cycle = part.Squeeze(cycle)).IsEmpty)
                {
                    part.HasPolygons = true;
                    cells++;
                    sides += cycle.Length;
                    int tail = cycle[^1];
                    foreach (int head in cycle)
                    {
                        counts[Lower(tail, head)]++;
                        tail = head;
                    }
                }
            }

            part.Sides = sides;
            part.Cells = cells;
        }

        private void TurnCountsIntoPlaces()
        {
            int[][] tables = Array.ConvertAll(_parts, part => part.Places);
            for (int vertex = 0, place = 0; vertex < tables[0].Length; vertex++)
            {
                foreach (int[] table in tables)
                {
                    int count = table[vertex];
                    table[vertex] = place;
                    place += count;
                }
            }
        }

        private void PlaceTriangles(Part part)
        {
            var corners = MemoryMarshal.Cast<uint, int>(_corners.Span);
            var faces = _complex._faces.AsSpan(0, part.EndFace);
            var places = part.Places;
            var sorted = Sorted;
            for (int face = part.FirstFace; face < faces.Length; face++)
            {
                int side = 3 * face;
                var (a, b, c) = (corners[side], corners[side + 1], corners[side + 2]);
                faces[face] = new(side, 3);
                Place(sorted, places, side, a, b);
                Place(sorted, places, side + 1, b, c);
                Place(sorted, places, side + 2, c, a);
            }
        }

        private void PlaceSides(Part part)
        {
            var corners = MemoryMarshal.Cast<uint, int>(_corners.Span);
            var sizes = _sizes.Span[..part.EndFace];
            var faces = _complex._faces;
            var sides = _complex._sides;
            var places = part.Places;
            var sorted = Sorted;
            int side = part.FirstSide;
            for (int face = part.FirstFace, offset = part.FirstCorner; face < sizes.Length; offset += sizes[face++])
            {
                var cycle = part.Squeeze(corners.Slice(offset, sizes[face]));
                faces[face] = new(side, cycle.Length);
                for (int i = 0; i < cycle.Length; i++)
                {
                    sides[side].Face = face;
                    Place(sorted, places, side++, cycle[i], cycle[i + 1 == cycle.Length ? 0 : i + 1]);
                }
            }
        }

        /// <param name="Far">Twice the higher vertex, plus 1 if the side runs downwards.</param>
        public readonly record struct Entry(int Side, int Far);

        private sealed record Part(int FirstFace, int EndFace, int FirstCorner)
        {
            private int[] _squeezed = [];

            /// <summary>For each vertex: how many sides the part has there, and then where its next one goes.</summary>
            public int[] Places { get; set; } = [];

            public int Sides { get; set; }

            public int Cells { get; set; }

            /// <summary>Whether some cell was not written as a triangle.</summary>
            public bool HasPolygons { get; set; }

            public int FirstSide { get; set; }

            /// <summary>Empty for a degenerate face.</summary>
            public ReadOnlySpan<int> Squeeze(ReadOnlySpan<int> cycle)
            {
                Capacity.Ensure(ref _squeezed, cycle.Length);
                int length = Polygon.Squeeze(cycle, _squeezed);
                return _squeezed.AsSpan(0, length < Polygon.MinCorners ? 0 : length);
            }
        }
    }
}
