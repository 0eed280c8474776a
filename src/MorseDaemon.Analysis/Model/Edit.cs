namespace MorseDaemon.Analysis;

/// <summary>An edge, named by the ids of its ends in either order.</summary>
public readonly record struct EdgeId(uint A, uint B)
{
    public EdgeId Sorted => A <= B ? this : new(B, A);

    /// <summary>A number that sorts by the first end, and then by the second.</summary>
    internal ulong Order => ((ulong)A << 32) | B;

    public override string ToString() => $"{A}-{B}";
}

public readonly record struct PlacedVertex(uint Id, Point? Position);

public readonly record struct NewFace(uint Id, ReadOnlyMemory<uint> Corners);

/// <summary>One atomic batch, carried out in the order of these properties.</summary>
public sealed class Edit
{
    public List<uint> RemoveFaces { get; init; } = [];

    /// <summary>Withdraws each edge's declaration. The edge itself stays while a face has it as a side.</summary>
    public List<EdgeId> RemoveEdges { get; init; } = [];

    public List<uint> RemoveVertices { get; init; } = [];

    public List<PlacedVertex> AddVertices { get; init; } = [];

    public List<EdgeId> AddEdges { get; init; } = [];

    public List<NewFace> AddFaces { get; init; } = [];

    public List<PlacedVertex> MoveVertices { get; init; } = [];

    /// <summary>If given, replaces the document's expectations.</summary>
    public Expectations? Expectations { get; init; }

    /// <summary>If given, whether the document has geometry from now on.</summary>
    public bool? Geometry { get; init; }

    /// <summary>Whether it names no cell.</summary>
    public bool IsEmpty => OnlyMoves && MoveVertices.Count == 0;

    /// <summary>Whether it adds and removes no cell.</summary>
    internal bool OnlyMoves =>
        RemoveFaces.Count + RemoveEdges.Count + RemoveVertices.Count == 0
        && AddVertices.Count + AddEdges.Count + AddFaces.Count == 0;
}
