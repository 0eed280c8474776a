namespace MorseDaemon.Topology;

/// <summary>A vertex's slot. Slots never shift; one that is freed is used again by a later edit.</summary>
public readonly record struct Vertex(int Index)
{
    public static implicit operator int(Vertex vertex) => vertex.Index;
}

/// <summary>An edge's slot.</summary>
public readonly record struct Edge(int Index)
{
    public static Edge None => new(-1);

    public bool Exists => Index >= 0;

    public static implicit operator int(Edge edge) => edge.Index;
}

/// <summary>A face's slot.</summary>
public readonly record struct Face(int Index)
{
    public static Face None => new(-1);

    public bool Exists => Index >= 0;

    public static implicit operator int(Face face) => face.Index;
}

/// <summary>One face's use of one edge. It also stands for the face's corner at which it starts.</summary>
public readonly record struct Side(int Index)
{
    public static Side None => new(-1);

    public bool Exists => Index >= 0;

    public static implicit operator int(Side side) => side.Index;
}
