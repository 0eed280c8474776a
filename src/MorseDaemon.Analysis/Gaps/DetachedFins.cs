using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Finds the fins and doubled faces that have come off a surface which is closed without them. No weld brings them
/// back, for the edges that they lie along are not open.
/// </summary>
/// <param name="cracks">Of the same state and width. Asked only if there are candidates.</param>
internal sealed class DetachedFins(
    AnalysedMesh state,
    double? widest,
    Func<CrackSearch> cracks,
    CancellationToken cancellation
)
{
    private const int MostFaces = 64;

    private readonly LiveMesh _mesh = state.Mesh;
    private readonly CellComplex _complex = state.Mesh.Complex;
    private readonly SheetAreas _areas = new(state);
    private readonly ILookup<int, Side> _open = state
        .EdgesWith(Code.BoundaryEdge)
        .Select(state.Mesh.Complex.FirstSide)
        .ToLookup(state.SheetOf);

    /// <summary>If set, finds those that have come off these sheets, and not those off any larger one.</summary>
    public HashSet<int>? Hosts { get; init; }

    /// <summary>Each one's label, with its open sides.</summary>
    public Dictionary<int, List<Side>> Run()
    {
        var small = _open
            .Select(sheet => sheet.Key)
            .Where(label => state.Topology.Sheet(label).Faces <= MostFaces && Hosts?.Contains(label) != true);
        if (state.Summary.Sheets < 2 || !small.Any())
        {
            return [];
        }

        var sheets = state.FacesOf(small);
        var held = Held([.. sheets.Values.SelectMany(faces => faces).SelectMany(_mesh.SidesOf)]);
        var detached = sheets
            .Where(sheet => _open[sheet.Key].Any(held.Contains))
            .Where(sheet => state.IsNearlyFlat(sheet.Value) || sheet.Value.SelectMany(_mesh.SidesOf).All(held.Contains))
            .ToDictionary(sheet => sheet.Key, sheet => _open[sheet.Key].ToList());

        // One that a crack parts from something else may be a piece of that.
        foreach (var (a, b, _, _) in detached.Count == 0 ? [] : cracks().Pairs)
        {
            detached.Remove(state.SheetOf(a));
            detached.Remove(state.SheetOf(b));
        }

        return detached;
    }

    /// <summary>The sides along which, from either end, there runs a closed edge of a host.</summary>
    private HashSet<Side> Held(Side[] sides)
    {
        var reaches = Array.ConvertAll(sides, Reach);
        var index = new BoxIndex(2 * sides.Length, end => Box.Of([EndOf(end)]).Widened(reaches[end / 2]));
        var found = new bool[2 * sides.Length];
        var near = new List<int>();
        foreach (var vertex in Candidates().Where(HasClosedEdge))
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (int end in index.Find(Box.Of([_mesh.At(vertex)]), near))
            {
                found[end] = found[end] || Follows(vertex, EndOf(end ^ 1), sides[end / 2], reaches[end / 2]);
            }
        }

        return [.. sides.Where((_, i) => found[2 * i] && found[(2 * i) + 1])];

        // The tree of a geometry spares the pass over the mesh.
        IEnumerable<Vertex> Candidates() =>
            state.Geometry is { HasFindings: true } geometry && sides.Length < _complex.VertexCount
                ? Enumerable
                    .Range(0, found.Length)
                    .SelectMany(end => geometry.FacesNear(Box.Of([EndOf(end)]).Widened(reaches[end / 2])))
                    .Distinct()
                    .SelectMany(_mesh.Corners)
                    .Distinct()
                : _complex.LiveVertices;

        Point EndOf(int end) => _mesh.At(end % 2 == 0 ? _complex.Tail(sides[end / 2]) : _complex.Head(sides[end / 2]));
    }

    private double Reach(Side side)
    {
        double length = _mesh.Along(side).Norm;
        double size = length == 0 ? 0 : Math.Min(length, 2 * _mesh.NormalOf(_complex.FaceOf(side)).Norm / length);
        return Math.Min(widest ?? double.MaxValue, CrackSearch.UsualShare * size);
    }

    private bool HasClosedEdge(Vertex vertex)
    {
        foreach (var edge in _complex.Edges(vertex))
        {
            if (_complex.Degree(edge) >= 2)
            {
                return true;
            }
        }

        return false;
    }

    private bool Follows(Vertex from, Point to, Side side, double reach)
    {
        var way = to - _mesh.At(from);
        foreach (var edge in _complex.Edges(from))
        {
            var step = _mesh.At(_complex.Across(edge, from)) - _mesh.At(from);
            bool along = step.Dot(way) > 0 && step.Cross(way).Norm <= reach * Math.Max(step.Norm, way.Norm);
            if (along && _mesh.SidesOn(edge).Count(IsOfHost) >= 2)
            {
                return true;
            }
        }

        return false;

        bool IsOfHost(Side other) =>
            Hosts?.Contains(state.SheetOf(other)) ?? Outweighs(state.SheetOf(other), state.SheetOf(side));
    }

    /// <summary>Of the pages of a book, or the two skins of a hollow box, none has come off another.</summary>
    private bool Outweighs(int host, int piece)
    {
        const double FarLarger = 4;
        return _areas.Of(host, enough: FarLarger * _areas.Of(piece)) > FarLarger * _areas.Of(piece);
    }
}
