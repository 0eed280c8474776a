namespace MorseDaemon.Topology;

public sealed partial class CellComplex
{
    /// <summary>
    /// Makes the edges of a new complex from its sorted sides. Each core has a range of lower vertices, and neither the
    /// edges' slots nor the order of any list depends on where the ranges end.
    /// </summary>
    private sealed class EdgeMaker
    {
        /// <summary>How many sides ahead their records are prefetched.</summary>
        private const int Ahead = 16;

        private readonly CellComplex _complex;
        private readonly SideSort _sides;
        private readonly int[][] _scratch;

        /// <summary>The first vertex and the first edge of each range, and the ends of the last.</summary>
        private readonly int[] _firstVertex;
        private readonly int[] _firstEdge;

        /// <summary>Counts the edges.</summary>
        public EdgeMaker(CellComplex complex, SideSort sides)
        {
            _complex = complex;
            _sides = sides;
            _scratch = new int[sides.Parts][];
            _firstVertex = new int[sides.Parts + 1];
            _firstEdge = new int[sides.Parts + 1];
            for (int part = 1; part < sides.Parts; part++)
            {
                int share = (int)((long)part * sides.Sorted.Length / sides.Parts);
                _firstVertex[part] = Math.Max(0, sides.Ends.AsSpan().IndexOfAnyInRange(share, int.MaxValue));
            }

            _firstVertex[^1] = sides.Ends.Length;
            ForEachRange(part => _firstEdge[part + 1] = CountEdges(part));
            for (int part = 0; part < sides.Parts; part++)
            {
                _firstEdge[part + 1] += _firstEdge[part];
            }
        }

        public int Count => _firstEdge[^1];

        /// <summary>The complex must have room for them by now.</summary>
        public void Make()
        {
            ForEachRange(MakeEdges);
            ForEachRange(LinkDownwardArcs);
        }

        private void ForEachRange(Action<int> job) => Cores.ForEach(_complex.FaceLimit, _sides.Parts, job);

        private int StartOf(int vertex) => vertex == 0 ? 0 : _sides.Ends[vertex - 1];

        private int CountEdges(int part)
        {
            var seenFrom = _scratch[part] = _sides.Scratch(part);
            Array.Clear(seenFrom);
            var sorted = _sides.Sorted;
            var ends = _sides.Ends.AsSpan(0, _firstVertex[part + 1]);
            int count = 0;
            for (int low = _firstVertex[part], at = StartOf(low); low < ends.Length; low++)
            {
                for (int end = ends[low]; at < end; at++)
                {
                    ref int seen = ref seenFrom[sorted[at].Far >> 1];
                    count += (seen - low - 1) >>> 31;
                    seen = low + 1;
                }
            }

            return count;
        }

        /// <summary>Links only the arcs that leave the lower vertices, since the others' lists are shared.</summary>
        private void MakeEdges(int part)
        {
            _scratch[part].AsSpan().Fill(-1);
            for (int low = _firstVertex[part], edge = _firstEdge[part]; low < _firstVertex[part + 1]; low++)
            {
                edge = MakeEdgesFrom(low, edge, _scratch[part]);
            }
        }

        /// <summary>Returns the next free edge.</summary>
        private int MakeEdgesFrom(int low, int firstEdge, int[] latestEdgeTo)
        {
            var complex = _complex;
            var sorted = _sides.Sorted;
            var sides = complex._sides;
            int nextEdge = firstEdge;
            for (int at = StartOf(low), end = _sides.Ends[low]; at < end; at++)
            {
                if (at + Ahead < sorted.Length)
                {
                    Bulk.Prefetch(sides, sorted[at + Ahead].Side);
                }

                var (side, far) = sorted[at];
                if (_sides.AllTriangles)
                {
                    sides[side].Face = (int)((uint)side / 3);
                }

                int edge = latestEdgeTo[far >> 1];
                if (edge >= firstEdge)
                {
                    complex.LinkSide(side, (2 * edge) + (far & 1));
                    continue;
                }

                edge = latestEdgeTo[far >> 1] = nextEdge++;
                sides[side].Arc = (2 * edge) + (far & 1);
                sides[side].Radial = side;
                complex._edges[edge] = new(side, 1);
                complex._edgeState[edge] = CellState.Live | (CellState)((far & 1) * (int)CellState.OddAgainst);
                complex._arcs[(2 * edge) + 1].Tail = far >> 1;
                complex._arcs[2 * edge] = new(low, edge == firstEdge ? -1 : 2 * (edge - 1));
            }

            complex._firstArc[low] = nextEdge == firstEdge ? -1 : 2 * (nextEdge - 1);
            return nextEdge;
        }

        private void LinkDownwardArcs(int part)
        {
            var arcs = _complex._arcs.AsSpan(0, 2 * _firstEdge[part + 1]);
            var firstArcs = _complex._firstArc.AsSpan(_firstVertex[part].._firstVertex[part + 1]);
            for (int arc = 1, first = _firstVertex[part]; arc < arcs.Length; arc += 2)
            {
                int vertex = arcs[arc].Tail - first;
                if ((uint)vertex < (uint)firstArcs.Length)
                {
                    arcs[arc].Next = firstArcs[vertex];
                    firstArcs[vertex] = arc;
                }
            }
        }
    }
}
