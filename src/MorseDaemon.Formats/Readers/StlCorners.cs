namespace MorseDaemon.Formats;

/// <summary>STL gives each corner as a position. With <paramref name="weld"/>, equal ones share a vertex.</summary>
internal sealed class StlCorners(MeshBuilder mesh, bool weld, long expectedVertices)
{
    private readonly PointTable? _table = weld ? new(mesh, expectedVertices) : null;

    public void Add(Point position)
    {
        if (_table is null)
        {
            mesh.AddVertex(position);
        }

        mesh.AddCorner(_table?.VertexAt(position) ?? (uint)mesh.Vertices - 1);
    }
}
