using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>A problem as a finder sees it, in slots. Only those that are shown are described.</summary>
/// <param name="Order">Breaks ties, so that the list does not depend on slots: the lowest id of its elements.</param>
internal sealed record Finding(ProblemKind Kind, ulong Order, Func<string> Message)
{
    /// <summary>Larger values are listed first.</summary>
    public double? Value { get; init; }

    public IReadOnlyList<Vertex> Vertices { get; init; } = [];

    public IReadOnlyList<Edge> Edges { get; init; } = [];

    public IReadOnlyList<Face> Faces { get; init; } = [];

    /// <summary>The label of a sheet, all of whose faces are meant.</summary>
    public int? Sheet { get; init; }

    public IReadOnlyList<(Point From, Point To)> Curve { get; init; } = [];

    /// <summary>If not given, the middle of its elements.</summary>
    public Point? Position { get; init; }

    /// <summary>The diagnostic that its kind's fixes are asked for, to mend just this.</summary>
    public DiagnosticKey? Target { get; init; }

    /// <summary>In place of those of its kind.</summary>
    public FixOffer[]? Fixes { get; init; }
}

/// <summary>What the finders of one list share.</summary>
internal sealed class Survey(AnalysedMesh state, CancellationToken cancellation)
{
    /// <summary>More open edges than this take too long to sort into gaps after every edit.</summary>
    private const int MostMeasured = 100_000;

    private bool _searched;

    public AnalysedMesh State => state;

    public LiveMesh Mesh => state.Mesh;

    public CellComplex Complex => state.Mesh.Complex;

    public MeshTopology Topology => state.Topology;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Null unless it has something to say.</summary>
    public MeshGeometry? Geometry => state.Geometry is { HasFindings: true } geometry ? geometry : null;

    public bool HasTooManyOpenEdges => state.Summary.Count(Code.BoundaryEdge) > MostMeasured;

    /// <summary>Null if there are no open edges, too many, or they cannot be measured.</summary>
    public GapSearch? Gaps
    {
        get
        {
            if (!_searched)
            {
                _searched = true;
                field = CanMeasureGaps()
                    ? new(state, widest: null, mayPass: false, cancellation, state.Kept as KeptGaps)
                    : null;
                state.Kept = field?.Kept;
            }

            return field;
        }
    }

    public static string Counted(int count, string one, string? many = null) =>
        FormattableString.Invariant($"{count:N0} {(count == 1 ? one : many ?? one + "s")}");

    public static string Figure(double value) =>
        value.ToString("g4", System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>In the order of their ids.</summary>
    public List<Edge> EdgesWith(Code code) => [.. state.EdgesWith(code).OrderBy(OrderOf)];

    /// <inheritdoc cref="EdgesWith"/>
    public List<Face> FacesWith(Code code) => [.. state.FacesWith(code).OrderBy(Mesh.IdOf)];

    public ulong OrderOf(Edge edge) => Mesh.IdOf(edge).Order;

    public Vertex[] EndsOf(Edge edge) => [Complex.Ends(edge).From, Complex.Ends(edge).To];

    /// <summary>The number by which a message calls a face.</summary>
    public uint NumberOf(Face face) => state.Numbering.Face(Mesh.IdOf(face));

    /// <inheritdoc cref="NumberOf(Face)"/>
    public uint NumberOf(Vertex vertex) => state.Numbering.Vertex(Mesh.IdOf(vertex));

    /// <summary>Such as "face 7" or "3 faces, from face 7".</summary>
    public string Named(IReadOnlyCollection<Face> faces) =>
        (faces.Count == 1 ? "" : $"{Counted(faces.Count, "face")}, from ") + $"face {NumberOf(faces.MinBy(Mesh.IdOf))}";

    /// <summary>Such as "4 open edges, through vertex 7".</summary>
    public string Named(IReadOnlyCollection<Edge> edges, string one) =>
        $"{Counted(edges.Count, one)}, through vertex {NumberOf(edges.SelectMany(EndsOf).MinBy(Mesh.IdOf))}";

    public Finding AtEdges(
        ProblemKind kind,
        IEnumerable<Edge> edges,
        Func<List<Edge>, string> message,
        Code? target = null
    )
    {
        List<Edge> sorted = [.. edges.OrderBy(OrderOf)];
        return new(kind, OrderOf(sorted[0]), () => message(sorted))
        {
            Edges = sorted,
            Target = target is { } code ? DiagnosticKey.Of(code, Mesh.IdOf(sorted[0])) : null,
        };
    }

    private bool CanMeasureGaps()
    {
        if (state.Summary.Closed || HasTooManyOpenEdges || Mesh.UnplacedCount > 0)
        {
            return false;
        }

        // The faces that were measured for it have not moved.
        if (state.Kept is KeptGaps)
        {
            return true;
        }

        var faces = state.EdgesWith(Code.BoundaryEdge).Select(edge => Complex.FaceOf(Complex.FirstSide(edge)));
        return Measures.IsOrdinary(faces.Distinct().Select(Mesh.BoxOf).Aggregate((a, b) => a.With(b.Min).With(b.Max)));
    }
}
