namespace MorseDaemon.Topology;

// Building a whole complex from arrays.
public sealed partial class CellComplex
{
    /// <summary>Builds a complex in which vertex i and face i have slot i. Linear in the input, whatever the valences.</summary>
    /// <param name="vertexCount">Every entry of the other arrays must be below this.</param>
    /// <param name="faceSizes">The number of corners of each face; they must add up to the length of <paramref name="corners"/>.</param>
    /// <param name="corners">The faces' vertices, one face after another.</param>
    /// <param name="declaredEdges">Pairs of distinct vertices.</param>
    public CellComplex(int vertexCount, ReadOnlySpan<int> faceSizes, ReadOnlySpan<int> corners, ReadOnlySpan<int> declaredEdges)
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

        var firstInBucket = new int[vertexCount];
        firstInBucket.AsSpan().Fill(-1);
        _sideRuns = new(FillBuckets(faceSizes, corners, firstInBucket));

        var seen = new int[vertexCount];
        EdgeCount = CountEdges(firstInBucket, seen);
        _edgeSlots = new(EdgeCount);
        _edgeState = LiveStates(EdgeCount);
        _edges = Uninitialized<EdgeRecord>(EdgeCount);
        _arcs = GC.AllocateUninitializedArray<ArcRecord>(2 * _edges.Length);
        MakeEdges(firstInBucket, seen);

        for (int i = 0; i < declaredEdges.Length; i += 2)
        {
            var edge = FindOrAddEdge(new(declaredEdges[i]), new(declaredEdges[i + 1]));
            _edgeState[edge] |= CellState.Declared;
        }

        _hubEdges = null;
    }

    private static T[] Uninitialized<T>(int count) => GC.AllocateUninitializedArray<T>(Capacity.For(count));

    private static CellState[] LiveStates(int count)
    {
        var states = new CellState[Capacity.For(count)];
        states.AsSpan(0, count).Fill(CellState.Live);
        return states;
    }

    /// <summary>
    /// Lays out the sides and chains each into the bucket of its lower vertex. Until <see cref="MakeEdges"/>,
    /// Radial is that chain, and Arc is twice the higher vertex, plus 1 if the side runs downwards.
    /// </summary>
    private int FillBuckets(ReadOnlySpan<int> faceSizes, ReadOnlySpan<int> corners, int[] firstInBucket)
    {
        var sides = _sides;
        var cycle = new int[16];
        int side = 0;
        for (int face = 0, offset = 0; face < faceSizes.Length; offset += faceSizes[face++])
        {
            Capacity.Ensure(ref cycle, faceSizes[face] + 1);
            int length = Polygon.Squeeze(corners.Slice(offset, faceSizes[face]), cycle);
            if (length < Polygon.MinCorners)
            {
                _faces[face] = new(side, 0);
                continue;
            }

            _faces[face] = new(side, length);
            FaceCount++;
            cycle[length] = cycle[0];
            for (int i = 0; i < length; i++, side++)
            {
                int tail = cycle[i], head = cycle[i + 1];
                int low = Math.Min(tail, head);
                sides[side] = new((2 * (tail ^ head ^ low)) + (tail > head ? 1 : 0), face, firstInBucket[low]);
                firstInBucket[low] = side;
            }
        }

        return side;
    }

    private int CountEdges(int[] firstInBucket, int[] seenFrom)
    {
        var sides = _sides;
        int count = 0;
        for (int low = 0; low < firstInBucket.Length; low++)
        {
            for (int side = firstInBucket[low]; side >= 0; side = sides[side].Radial)
            {
                ref int seen = ref seenFrom[sides[side].Arc >> 1];
                count += seen != low + 1 ? 1 : 0;
                seen = low + 1;
            }
        }

        return count;
    }

    private void MakeEdges(int[] firstInBucket, int[] latestEdgeTo)
    {
        var sides = _sides;
        latestEdgeTo.AsSpan().Fill(-1);
        int count = 0;
        for (int low = 0; low < firstInBucket.Length; low++)
        {
            int firstOfBucket = count;
            for (int side = firstInBucket[low], next; side >= 0; side = next)
            {
                next = sides[side].Radial;
                int high = sides[side].Arc >> 1;
                int edge = latestEdgeTo[high];
                if (edge < firstOfBucket)
                {
                    edge = latestEdgeTo[high] = count++;
                    LinkEdge(edge, low, high);
                }

                LinkSide(side, (2 * edge) + (sides[side].Arc & 1));
            }
        }
    }
}
