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
        ReadOnlyMemory<int> faceSizes,
        ReadOnlyMemory<uint> corners,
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

        var sides = new SideSort(this, faceSizes, corners);
        FaceCount = sides.Cells;
        _sideRuns = new(sides.Sorted.Length);

        var edges = new EdgeMaker(this, sides);
        EdgeCount = edges.Count;
        _edgeSlots = new(EdgeCount);
        _edgeState = new CellState[Capacity.For(EdgeCount)];
        _edges = Uninitialized<EdgeRecord>(EdgeCount);
        _arcs = LargeArray.Blank<ArcRecord>(2 * _edges.Length);
        edges.Make();
        LargeArray.Discard(sides.Sorted);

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
}
