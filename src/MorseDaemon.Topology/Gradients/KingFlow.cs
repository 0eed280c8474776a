namespace MorseDaemon.Topology;

/// <summary>A critical edge and the critical vertex or face that it cancels.</summary>
public readonly record struct Cancellation(Edge Edge, Cell Cell);

/// <summary>
/// The paper's kingFlow: improves a gradient by cancellations alone, in O(N log N). Without non-manifold edges, one
/// pass over the critical edges leaves it optimal over Z/2. Trees are only ever joined, so disjoint sets that know
/// their critical cells stand for the two forests.
/// </summary>
public sealed class KingFlow
{
    private readonly Gradient _start;
    private readonly CellComplex _complex;
    private readonly CancellationToken _cancellation;
    private readonly EdgeRole[] _roles;
    private readonly DisjointSets _faces;
    private readonly DisjointSets _vertices;
    private readonly Dictionary<Face, Edge> _gates = [];
    private readonly List<Cancellation> _steps = [];

    private KingFlow(Gradient start, CancellationToken cancellation)
    {
        _start = start;
        _complex = start.Complex;
        _cancellation = cancellation;
        _roles = new EdgeRole[_complex.EdgeLimit];
        _faces = new(Tangle + 1);
        _vertices = new(_complex.VertexLimit);
    }

    /// <summary>One more root among the faces.</summary>
    private int Outside => _complex.FaceLimit;

    /// <summary>Another, for non-manifold edges, behind which paths branch and none is known to be unique.</summary>
    private int Tangle => Outside + 1;

    /// <param name="start">Must have no closed path.</param>
    /// <param name="height">
    /// If given, of two critical vertices the higher is cancelled, so each component keeps its lowest.
    /// </param>
    public static (List<Cancellation> Cancellations, Gradient Result) Optimise(
        Gradient start,
        double[]? height,
        CancellationToken cancellation
    )
    {
        var flow = new KingFlow(start, cancellation);
        Cores.Both(start.Complex.FaceCount, flow.JoinPairedFaces, flow.JoinPairedVertices);
        flow._steps.Capacity = start.CriticalEdgeCount;
        flow.CancelFaces();
        flow.CancelVertices(height);
        return (flow._steps, Gradient.FromForests(start.Complex, flow._roles, flow.FaceRoots(), flow.VertexRoots()));
    }

    private void JoinPairedFaces()
    {
        for (var face = new Face(0); face < _complex.FaceLimit; face = new(face + 1))
        {
            if (_start[face] is { Exists: true } edge)
            {
                int parent = _complex.Degree(edge) switch
                {
                    1 => Outside,
                    2 => _start.Above(face),
                    _ => Tangle,
                };
                _faces.Absorb(parent, face);
                Record(face, edge);
            }
        }
    }

    private void JoinPairedVertices()
    {
        for (var vertex = new Vertex(0); vertex < _complex.VertexLimit; vertex = new(vertex + 1))
        {
            if (_start.Below(vertex) is { } below)
            {
                _vertices.Absorb(below, vertex);
                _roles[_start[vertex]] = EdgeRole.Branch;
            }
        }
    }

    private void CancelFaces()
    {
        for (var edge = new Edge(0); edge < _complex.EdgeLimit; edge = new(edge + 1))
        {
            if (!IsCritical(edge) || _complex.Degree(edge) is not (1 or 2))
            {
                continue;
            }

            _cancellation.ThrowIfCancellationRequested();
            var side = _complex.FirstSide(edge);
            int a = _complex.FaceOf(side);
            int b = _complex.Degree(edge) == 1 ? Outside : _complex.FaceOf(_complex.Radial(side));
            var (root, kept) = (_faces.Find(a), _faces.Find(b));
            (a, root, kept) = root == Outside ? (b, kept, root) : (a, root, kept);
            if (root < Outside && kept != Tangle && _faces.Absorb(kept, root))
            {
                _steps.Add(new(edge, new Face(root)));
                Record(new(a), edge);
            }
        }
    }

    private void CancelVertices(double[]? height)
    {
        for (var edge = new Edge(0); edge < _complex.EdgeLimit; edge = new(edge + 1))
        {
            if (!IsCritical(edge))
            {
                continue;
            }

            _cancellation.ThrowIfCancellationRequested();
            var (from, to) = _complex.Ends(edge);
            var (root, kept) = (_vertices.Find(from), _vertices.Find(to));
            (root, kept) = height?[root] < height?[kept] ? (kept, root) : (root, kept);
            if (_vertices.Absorb(kept, root))
            {
                _steps.Add(new(edge, new Vertex(root)));
                _roles[edge] = EdgeRole.Branch;
            }
        }
    }

    private IEnumerable<(Face Face, Edge Gate)> FaceRoots() =>
        _start
            .CriticalFaces.Where(face => _faces.Find(face) == face)
            .Select(face => (face, Edge.None))
            .Concat(_gates.Select(gate => (gate.Key, gate.Value)));

    private IEnumerable<Vertex> VertexRoots() =>
        _start.CriticalVertices.Where(vertex => _vertices.Find(vertex) == vertex);

    private bool IsCritical(Edge edge) => _roles[edge] == EdgeRole.None && _complex.IsLive(edge);

    private void Record(Face face, Edge edge)
    {
        var role = _complex.Degree(edge) == 2 ? EdgeRole.Join : EdgeRole.Gate;
        _roles[edge] = role;
        if (role == EdgeRole.Gate)
        {
            _gates[face] = edge;
        }
    }
}
