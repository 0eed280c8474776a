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
        private readonly bool _allTriangles;
        private readonly int[][] _scratch;

        /// <summary>The first vertex and the first edge of each range, and the ends of the last.</summary>
        private readonly int[] _firstVertex;
        private readonly int[] _firstEdge;

        /// <summary>Counts the edges.</summary>
        public EdgeMaker(CellComplex complex, SideSort sides)
        {
            _complex = complex;
            _sides = sides;
            _allTriangles = sides.AllTriangles;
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
            var latestEdgeTo = _scratch[part];
            latestEdgeTo.AsSpan().Fill(-1);
            var (sorted, sides, arcs) = (_sides.Sorted, _complex._sides, _complex._arcs);
            var (edges, states) = (_complex._edges, _complex._edgeState);
            var ends = _sides.Ends.AsSpan(0, _firstVertex[part + 1]);
            int nextEdge = _firstEdge[part];
            for (int low = _firstVertex[part], at = StartOf(low); low < ends.Length; low++)
            {
                int firstEdge = nextEdge;
                for (int end = ends[low]; at < end; at++)
                {
                    if ((uint)(at + Ahead) < (uint)sorted.Length)
                    {
                        Bulk.Prefetch(sides, sorted[at + Ahead].Side);
                    }

                    var (side, far) = sorted[at];
                    ref var record = ref sides[side];
                    if (_allTriangles)
                    {
                        record.Face = (int)((uint)side / 3);
                    }

                    ref int edge = ref latestEdgeTo[far >> 1];
                    if (edge >= firstEdge)
                    {
                        _complex.LinkSide(side, (2 * edge) + (far & 1));
                        continue;
                    }

                    int made = edge = nextEdge++;
                    record.Arc = (2 * made) + (far & 1);
                    record.Radial = side;
                    edges[made] = new(side, 1);
                    states[made] = CellState.Live | (CellState)((far & 1) * (int)CellState.OddAgainst);
                    arcs[(2 * made) + 1].Tail = far >> 1;
                    arcs[2 * made] = new(low, made == firstEdge ? -1 : 2 * (made - 1));
                }

                _complex._firstArc[low] = nextEdge == firstEdge ? -1 : 2 * (nextEdge - 1);
            }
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
