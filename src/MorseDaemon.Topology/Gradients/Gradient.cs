namespace MorseDaemon.Topology;

/// <summary>
/// A matching in which each vertex and each face has one of its edges or none. It is a discrete gradient if no path of
/// pairs is closed.
/// </summary>
public sealed class Gradient
{
    private readonly Edge[] _edgeOfVertex;
    private readonly Edge[] _edgeOfFace;
    private readonly bool[] _paired;

    /// <summary>The gradient in which every cell is critical.</summary>
    public Gradient(CellComplex complex)
    {
        Complex = complex;
        _edgeOfVertex = Unpaired(complex.VertexLimit);
        _edgeOfFace = Unpaired(complex.FaceLimit);
        _paired = new bool[complex.EdgeLimit];
    }

    public CellComplex Complex { get; }

    public IEnumerable<Vertex> CriticalVertices => UnpairedVertices();

    public IEnumerable<Edge> CriticalEdges => UnpairedEdges();

    public IEnumerable<Face> CriticalFaces => UnpairedFaces();

    public int CriticalEdgeCount => Complex.EdgeCount - _paired.AsSpan().Count(true);

    /// <summary>The edge paired with a vertex, or none if the vertex is critical.</summary>
    public Edge this[Vertex vertex] => _edgeOfVertex[vertex];

    /// <summary>The edge paired with a face, or none if the face is critical.</summary>
    public Edge this[Face face] => _edgeOfFace[face];

    public bool IsPaired(Edge edge) => _paired[edge];

    /// <summary>Both must be unpaired, and the vertex an end of the edge.</summary>
    public void Pair(Vertex vertex, Edge edge)
    {
        _edgeOfVertex[vertex] = edge;
        _paired[edge] = true;
    }

    /// <summary>Both must be unpaired, and the face must have exactly one side on the edge.</summary>
    public void Pair(Face face, Edge edge)
    {
        _edgeOfFace[face] = edge;
        _paired[edge] = true;
    }

    /// <summary>The vertex or face paired with an edge, if any.</summary>
    internal Cell? PartnerOf(Edge edge)
    {
        var (from, to) = Complex.Ends(edge);
        foreach (var side in Complex.Sides(edge))
        {
            if (this[Complex.FaceOf(side)] == edge)
            {
                return (Cell)Complex.FaceOf(side);
            }
        }

        return this[from] == edge ? (Cell)from
            : this[to] == edge ? (Cell)to
            : null;
    }

    /// <summary>The next vertex down the flow, or none from a critical vertex.</summary>
    public Vertex? Below(Vertex vertex) => this[vertex].Exists ? Complex.Across(this[vertex], vertex) : null;

    /// <summary>
    /// The face from which the flow comes, or none if this one is critical or its edge does not have degree 2.
    /// </summary>
    internal Face Above(Face face)
    {
        if (!this[face].Exists || Complex.Degree(this[face]) != 2)
        {
            return Face.None;
        }

        var side = Complex.FirstSide(this[face]);
        return new(Complex.FaceOf(side) ^ Complex.FaceOf(Complex.Radial(side)) ^ face);
    }

    /// <summary>
    /// Directs two forests, given by the roles of their edges, away from their roots. Of several vertices in one tree,
    /// the first is its root.
    /// </summary>
    internal static Gradient FromForests(
        CellComplex complex,
        EdgeRole[] roles,
        IEnumerable<(Face Face, Edge Gate)> faceRoots,
        IEnumerable<Vertex> vertexRoots
    )
    {
        var gradient = new Gradient(complex);
        Cores.Both(
            complex.FaceCount,
            () => gradient.DirectFaces(roles, faceRoots),
            () => gradient.DirectVertices(roles, vertexRoots)
        );
        for (var edge = new Edge(0); edge < complex.EdgeLimit; edge = new(edge + 1))
        {
            gradient._paired[edge] |= roles[edge] is EdgeRole.Join or EdgeRole.Branch && complex.IsLive(edge);
        }

        return gradient;
    }

    private static Edge[] Unpaired(int count)
    {
        var edges = LargeArray.Blank<Edge>(count);
        Array.Fill(edges, Edge.None);
        return edges;
    }

    private IEnumerable<Vertex> UnpairedVertices()
    {
        for (var vertex = new Vertex(0); vertex < Complex.VertexLimit; vertex = new(vertex + 1))
        {
            if (!this[vertex].Exists && Complex.IsLive(vertex))
            {
                yield return vertex;
            }
        }
    }

    private IEnumerable<Edge> UnpairedEdges()
    {
        for (var edge = new Edge(0); edge < Complex.EdgeLimit; edge = new(edge + 1))
        {
            if (!_paired[edge] && Complex.IsLive(edge))
            {
                yield return edge;
            }
        }
    }

    private IEnumerable<Face> UnpairedFaces()
    {
        for (var face = new Face(0); face < Complex.FaceLimit; face = new(face + 1))
        {
            if (!this[face].Exists && Complex.IsCell(face))
            {
                yield return face;
            }
        }
    }

    private void DirectFaces(EdgeRole[] roles, IEnumerable<(Face Face, Edge Gate)> roots)
    {
        var forest = new PeeledForest(Complex.FaceLimit);
        for (var edge = new Edge(0); edge < Complex.EdgeLimit; edge = new(edge + 1))
        {
            if (roles[edge] == EdgeRole.Join && Complex.IsLive(edge))
            {
                var side = Complex.FirstSide(edge);
                forest.Link(Complex.FaceOf(side), Complex.FaceOf(Complex.Radial(side)), edge);
            }
        }

        foreach (var (root, gate) in roots)
        {
            forest.Pin(root);
            if (gate.Exists)
            {
                Pair(root, gate);
            }
        }

        forest.Peel(_edgeOfFace);
    }

    private void DirectVertices(EdgeRole[] roles, IEnumerable<Vertex> roots)
    {
        var forest = new PeeledForest(Complex.VertexLimit);
        var trees = new DisjointSets(Complex.VertexLimit);
        for (var edge = new Edge(0); edge < Complex.EdgeLimit; edge = new(edge + 1))
        {
            if (roles[edge] == EdgeRole.Branch && Complex.IsLive(edge))
            {
                var (from, to) = Complex.Ends(edge);
                forest.Link(from, to, edge);
                trees.Join(from, to);
            }
        }

        var rooted = new SlotSet();
        foreach (var root in roots)
        {
            if (rooted.Add(trees.Find(root)))
            {
                forest.Pin(root);
            }
        }

        forest.Peel(_edgeOfVertex);
    }
}
