namespace MorseDaemon.Topology;

// Building a whole complex from arrays.
public sealed partial class CellComplex
{
    /// <summary>
    /// Builds a complex in which vertex i and face i have slot i. Linear in the input, whatever the valences.
    /// </summary>
    /// <param name="vertexCount">Every entry of the other arrays must be below this.</param>
    /// <param name="faceSizes">
    /// The number of corners of each face; they must add up to the length of <paramref name="corners"/>.
    /// </param>
    /// <param name="corners">The faces' vertices, one face after another.</param>
    /// <param name="declaredEdges">Pairs of distinct vertices.</param>
    public CellComplex(
        int vertexCount,
        ReadOnlySpan<int> faceSizes,
        ReadOnlySpan<int> corners,
        ReadOnlySpan<int> declaredEdges
    )
    {
        VertexCount = vertexCount;
        _vertexSlots = new(vertexCount);
        _vertexState = LiveStates(vertexCount);
        _firstArc = Uninitialized<int>(vertexCount);
        _firstArc.AsSpan().Fill(-1);

        _faceSlots = new(faceSizes.Length);
        _faceState = LiveStates(faceSizes.Length);
        _faces = Uninitialized<FaceRecord>(faceSizes.Length);
        _sides = Uninitialized<SideRecord>(corners.Length);

        var bucketEnds = LargeArray.Zeroed<int>(vertexCount + 1);
        _sideRuns = new(LayOutSides(faceSizes, corners, bucketEnds));
        var sorted = SortSides(bucketEnds);

        // Each core makes the edges of half the sides.
        int middle = Math.Max(0, bucketEnds.AsSpan(0, vertexCount).IndexOfAnyInRange(sorted.Length / 2, int.MaxValue));
        Buckets lower = new(sorted, bucketEnds, 0, middle),
            upper = new(sorted, bucketEnds, middle, vertexCount);
        int lowerEdges = 0;
        int upperEdges = 0;
        Bulk.Both(FaceCount, () => lowerEdges = lower.CountEdges(), () => upperEdges = upper.CountEdges());
        EdgeCount = lowerEdges + upperEdges;
        _edgeSlots = new(EdgeCount);
        _edgeState = LiveStates(EdgeCount);
        _edges = Uninitialized<EdgeRecord>(EdgeCount);
        _arcs = LargeArray.Blank<ArcRecord>(2 * _edges.Length);
        Bulk.Both(FaceCount, () => MakeEdges(lower, 0), () => MakeEdges(upper, lowerEdges));
        for (int arc = 1; arc < 2 * lowerEdges; arc += 2)
        {
            if (_arcs[arc].Tail >= middle)
            {
                LinkArc(arc, _arcs[arc].Tail);
            }
        }

        for (int i = 0; i < declaredEdges.Length; i += 2)
        {
            var edge = FindOrAddEdge(new(declaredEdges[i]), new(declaredEdges[i + 1]));
            _edgeState[edge] |= CellState.Declared;
        }

        _hubEdges = null;
    }

    private static T[] Uninitialized<T>(int count) => LargeArray.Blank<T>(Capacity.For(count));

    private static CellState[] LiveStates(int count)
    {
        var states = new CellState[Capacity.For(count)];
        states.AsSpan(0, count).Fill(CellState.Live);
        return states;
    }

    /// <summary>
    /// Lays out the sides, and counts those at each lower vertex. Until <see cref="MakeEdges"/>, Radial is that vertex,
    /// and Arc is twice the higher one, plus 1 if the side runs downwards.
    /// </summary>
    private int LayOutSides(ReadOnlySpan<int> faceSizes, ReadOnlySpan<int> corners, int[] counts)
    {
        var sides = _sides;
        int[] squeezed = [];
        int side = 0;
        int cells = 0;
        for (int face = 0, offset = 0; face < faceSizes.Length; offset += faceSizes[face++])
        {
            var cycle = corners.Slice(offset, faceSizes[face]);
            if (cycle is not [var a, var b, var c] || a == b || b == c || c == a)
            {
                Capacity.Ensure(ref squeezed, cycle.Length);
                int length = Polygon.Squeeze(cycle, squeezed);
                cycle = squeezed.AsSpan(0, length < Polygon.MinCorners ? 0 : length);
            }

            _faces[face] = new(side, cycle.Length);
            cells += Math.Sign(cycle.Length);
            for (int i = 0; i < cycle.Length; i++)
            {
                // No branch on the direction: in a mesh in no order it cannot be predicted.
                int tail = cycle[i];
                int head = cycle[i + 1 == cycle.Length ? 0 : i + 1];
                int downwards = (head - tail) >>> 31;
                int low = tail + ((head - tail) & -downwards);
                sides[side++] = new((2 * (tail ^ head ^ low)) + downwards, face, low);
                counts[low + 1]++;
            }
        }

        FaceCount = cells;
        return side;
    }

    /// <summary>A counting sort by lower vertex. The counts become the ends of the buckets.</summary>
    private (int Side, int Arc)[] SortSides(int[] counts)
    {
        for (int vertex = 1; vertex < counts.Length; vertex++)
        {
            counts[vertex] += counts[vertex - 1];
        }

        var sorted = LargeArray.Blank<(int, int)>(SideLimit);
        var sides = _sides.AsSpan(0, SideLimit);
        for (int side = 0; side < sides.Length; side++)
        {
            sorted[counts[sides[side].Radial]++] = (side, sides[side].Arc);
        }

        return sorted;
    }

    /// <summary>
    /// Leaves the arcs from vertices above these buckets unlinked, since those lists are the other core's.
    /// </summary>
    private void MakeEdges(Buckets buckets, int nextEdge)
    {
        const int Ahead = 16;
        var sorted = buckets.Sorted;
        var latestEdgeTo = buckets.Scratch;
        latestEdgeTo.AsSpan().Fill(-1);
        for (int low = buckets.From, at = buckets.Start; low < buckets.To; low++)
        {
            for (int end = buckets.Ends[low], firstOfBucket = nextEdge; at < end; at++)
            {
                if (at + Ahead < sorted.Length)
                {
                    Prefetch(new Side(sorted[at + Ahead].Side));
                    Bulk.Prefetch(ref latestEdgeTo[sorted[at + Ahead].Arc >> 1]);
                }

                var (side, arc) = sorted[at];
                int high = arc >> 1;
                ref int edge = ref latestEdgeTo[high];
                if (edge < firstOfBucket)
                {
                    edge = nextEdge++;
                    _edges[edge] = new(-1, 0);
                    LinkArc(2 * edge, low);
                    if (high < buckets.To)
                    {
                        LinkArc((2 * edge) + 1, high);
                    }
                    else
                    {
                        _arcs[(2 * edge) + 1].Tail = high;
                    }
                }

                LinkSide(side, (2 * edge) + (arc & 1));
            }
        }
    }

    /// <summary>The sorted sides whose lower vertex is in a range.</summary>
    private sealed record Buckets((int Side, int Arc)[] Sorted, int[] Ends, int From, int To)
    {
        /// <summary>An entry for each vertex, zero until the edges are counted.</summary>
        public int[] Scratch { get; } = LargeArray.Zeroed<int>(Ends.Length);

        public int Start => From == 0 ? 0 : Ends[From - 1];

        public int CountEdges()
        {
            var sorted = Sorted;
            var seenFrom = Scratch;
            int count = 0;
            for (int low = From, at = Start; low < To; low++)
            {
                for (int end = Ends[low]; at < end; at++)
                {
                    ref int seen = ref seenFrom[sorted[at].Arc >> 1];
                    count += (seen - low - 1) >>> 31;
                    seen = low + 1;
                }
            }

            return count;
        }
    }
}
