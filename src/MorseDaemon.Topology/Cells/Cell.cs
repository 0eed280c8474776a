namespace MorseDaemon.Topology;

/// <summary>A cell of any dimension.</summary>
public readonly record struct Cell(int Dimension, int Index)
{
    public static implicit operator Cell(Vertex vertex) => new(0, vertex);

    public static implicit operator Cell(Edge edge) => new(1, edge);

    public static implicit operator Cell(Face face) => new(2, face);
}
