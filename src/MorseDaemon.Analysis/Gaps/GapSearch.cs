using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>Sorts all open edges of a measurable mesh into cracks, T-junctions, rims and the outlines of fins.</summary>
internal sealed class GapSearch
{
    private readonly LiveMesh _mesh;

    /// <param name="widest">As in <see cref="CrackSearch"/>.</param>
    /// <param name="mayPass">
    /// Whether it may take a pass over a mesh that has no geometry. If not, it finds no fin that has come off, and takes
    /// every bent sheet that hangs like a fin for one.
    /// </param>
    /// <param name="kept">From an earlier search of the same mesh and width, if it still holds.</param>
    public GapSearch(
        AnalysedMesh state,
        double? widest,
        bool mayPass,
        CancellationToken cancellation,
        KeptGaps? kept = null
    )
    {
        _mesh = state.Mesh;
        bool mayLook = mayPass || state.Geometry is { HasFindings: true };
        Search = kept?.Cracks ?? new(state, widest, cancellation);
        var detached =
            mayLook && state.Summary.Sheets > 1
                ? new DetachedFins(state, widest, () => Search, cancellation).Run()
                : [];
        Fins = [.. (mayLook ? FinSearch.Of(state) : FinSearch.Hanging(state)).Keys, .. detached.Keys];
        var isOnFin = Search.Unmatched.ToLookup(side => Fins.Contains(state.SheetOf(side)));
        OnFins = [.. isOnFin[true]];
        var tracer = kept?.TracerWithout(Fins) ?? new(state, [.. isOnFin[false]]);
        Kept = kept?.TracerWithout(Fins) is null ? new(Search, tracer, Fins) : kept;
        Areas = new(state);
        Rims = tracer.Rims.ConvertAll(rim => (rim, rim.IsBorder(state, Areas)));
        var besideCracks = Search.Pairs.SelectMany(pair => EndsOf(pair.A).Concat(EndsOf(pair.B))).ToHashSet();
        Chains = tracer
            .Unclosed.Connected(EndsOf)
            .ConvertAll(sides => (sides, sides.SelectMany(EndsOf).Any(besideCracks.Contains)));
    }

    public CrackSearch Search { get; }

    public KeptGaps Kept { get; }

    public SheetAreas Areas { get; }

    /// <summary>The labels of the sheets that are fins.</summary>
    public HashSet<int> Fins { get; }

    public List<Side> OnFins { get; }

    public List<(Rim Rim, bool IsBorder)> Rims { get; }

    /// <summary>Open sides that hang together and close no loop.</summary>
    public List<(List<Side> Sides, bool EndsAtCrack)> Chains { get; }

    public List<(Vertex A, Vertex B)> Welds => field ??= Search.Welds.ConvertAll(weld => (weld.A, weld.B));

    public IEnumerable<Junction> Junctions =>
        Search.Junctions.DistinctBy(junction => (junction.Vertex, _mesh.Complex.EdgeOf(junction.Side)));

    /// <summary>Each crack with both its sides, its width, and the side at which it is widest.</summary>
    public IEnumerable<(List<Side> Sides, double Width, Side Widest)> Cracks()
    {
        var widths = new Dictionary<Side, double>();
        foreach (var (a, b, width, _) in Search.Pairs.Where(pair => pair.Welded))
        {
            widths[a] = Math.Max(width, widths.GetValueOrDefault(a));
            widths[b] = Math.Max(width, widths.GetValueOrDefault(b));
        }

        var apart = Search.Welds.ToLookup(weld => weld.A, weld => weld.Distance);
        return widths
            .Keys.ToList()
            .Connected(EndsOf, Welds)
            .Select(sides => (sides, sides.Max(WidthAt), sides.MaxBy(side => widths[side])));

        double WidthAt(Side side) => EndsOf(side).SelectMany(end => apart[end]).Append(widths[side]).Max();
    }

    public Vertex[] EndsOf(Side side) => [_mesh.Complex.Tail(side), _mesh.Complex.Head(side)];
}
