namespace MorseDaemon.Topology;

/// <summary>A discrete gradient as a matching: each vertex and each face is paired with one of its edges, or is critical.</summary>
public sealed class Gradient
{
    private readonly Edge[] _edgeOfVertex;
    private readonly Edge[] _edgeOfFace;

    /// <summary>Directs the two stored forests away from their roots. Each component's first vertex is critical.</summary>
    internal Gradient(CellComplex complex, EdgeRoles roles, IEnumerable<Sheet> sheets)
    {
        Complex = complex;
        Array.Fill(_edgeOfVertex = new Edge[complex.VertexLimit], Edge.None);
        Array.Fill(_edgeOfFace = new Edge[complex.FaceLimit], Edge.None);
        foreach (var sheet in sheets)
        {
            var root = sheet.Gate.Exists ? complex.FaceOf(sheet.Gate) : sheet.Anchor;
            _edgeOfFace[root] = sheet.Gate.Exists ? complex.EdgeOf(sheet.Gate) : Edge.None;
            DirectFaces(root, roles);
        }

        for (var root = new Vertex(0); root < complex.VertexLimit; root = new(root + 1))
        {
            if (!_edgeOfVertex[root].Exists)
            {
                DirectVertices(root, roles);
            }
        }
    }

    public CellComplex Complex { get; }

    /// <summary>The edge paired with a vertex, or none if the vertex is critical.</summary>
    public Edge this[Vertex vertex] => _edgeOfVertex[vertex];

    /// <summary>The edge paired with a face, or none if the face is critical.</summary>
    public Edge this[Face face] => _edgeOfFace[face];

    private void DirectFaces(Face root, EdgeRoles roles)
    {
        for (var queue = new Queue<Face>([root]); queue.TryDequeue(out var face);)
        {
            foreach (var side in Complex.Sides(face))
            {
                var edge = Complex.EdgeOf(side);
                if (roles.Has(edge, EdgeRole.Join) && edge != _edgeOfFace[face])
                {
                    var child = Complex.FaceOf(Complex.Radial(side));
                    _edgeOfFace[child] = edge;
                    queue.Enqueue(child);
                }
            }
        }
    }

    private void DirectVertices(Vertex root, EdgeRoles roles)
    {
        for (var queue = new Queue<Vertex>([root]); queue.TryDequeue(out var vertex);)
        {
            foreach (var edge in Complex.Edges(vertex))
            {
                if (roles.Has(edge, EdgeRole.Branch) && edge != _edgeOfVertex[vertex])
                {
                    _edgeOfVertex[Complex.Across(edge, vertex)] = edge;
                    queue.Enqueue(Complex.Across(edge, vertex));
                }
            }
        }
    }
}
