namespace MorseDaemon.Analysis;

/// <summary>
/// The verdict and the problems of a mesh, as a person counts them. It starts from the diagnostics that are kept up to
/// date, and so costs what the problems are, and not what the mesh is.
/// </summary>
public static class Problems
{
    /// <summary>A new kind of problem needs a line in <see cref="Kinds"/> and a finder here, and nothing else.</summary>
    internal static List<Func<Survey, IEnumerable<Finding>>> Finders { get; } =
    [GapFinder.Find, CellFinder.Find, WindingFinder.Find, ContactFinder.Find];

    /// <param name="snapshot">No copy, for that has no geometry.</param>
    internal static ProblemList Of(Snapshot snapshot, ProblemLimits limits, CancellationToken cancellation)
    {
        var survey = new Survey(snapshot.State(cancellation), cancellation);
        var describer = new Describer(survey, limits);
        var found = Finders.SelectMany(find => find(survey)).GroupBy(finding => finding.Kind);
        List<ProblemGroup> groups = [.. found.Select(kind => describer.Describe(kind.Key, [.. kind]))];
        var summary = snapshot.Report.Summary;
        var verdict = Verdict.Of(summary.Geometry?.Flaw, summary.Faces > 0, summary.Geometry?.Volume, Ranked(groups));
        return new ProblemList(verdict, Ranked(groups)).WithLoops(snapshot, limits, cancellation);
    }

    /// <summary>Adds the handles and twists, if the limits ask for any. The snapshot may be a copy of the list's.</summary>
    public static ProblemList WithLoops(
        this ProblemList list,
        Snapshot snapshot,
        ProblemLimits limits,
        CancellationToken cancellation
    )
    {
        var summary = snapshot.Report.Summary;
        var handles = snapshot.Handles(limits.Handles, cancellation);
        handles = summary.Geometry is null ? handles : snapshot.WithKinds(handles, cancellation);
        ProblemGroup[] loops =
        [
            new(
                Kinds.Handle,
                summary.Genus,
                handles.ConvertAll(loop => Describe(snapshot, loop) with { Fixes = [Removal(loop)] })
            ),
            new(
                Kinds.Twist,
                summary.Count(Code.NonOrientable),
                snapshot.Twists(limits.Handles, cancellation).ConvertAll(loop => Describe(snapshot, loop))
            ),
        ];
        return list with { Groups = Ranked(list.Groups.Concat(loops.Where(group => group.Places.Count > 0))) };
    }

    internal static List<ProblemGroup> Ranked(IEnumerable<ProblemGroup> groups) =>
        [.. groups.OrderBy(group => Kinds.RankOf(group.Kind))];

    private static Problem Describe(Snapshot snapshot, EdgeLoop loop)
    {
        uint[] ids = loop.Vertices;
        string round = loop.Kind switch
        {
            LoopKind.Bridge => ", round a bridge",
            LoopKind.Tunnel => ", round a tunnel",
            _ => "",
        };
        var centre = snapshot.Mesh.Centre(Array.ConvertAll(ids, snapshot.Mesh.RequireVertex));
        return new(
            $"A loop of {Survey.Counted(ids.Length, "edge")}, {Survey.Figure(loop.Length)} long{round}.",
            centre,
            loop.Box
        )
        {
            Value = loop.Length,
            Edges = [.. ids.Select((id, i) => new EdgeId(id, ids[(i + 1) % ids.Length]))],
        };
    }

    private static FixOffer Removal(EdgeLoop loop)
    {
        string title = loop.Kind switch
        {
            LoopKind.Bridge => "Cut the bridge",
            LoopKind.Tunnel => "Plug the tunnel",
            _ => "Remove",
        };
        return new(title) { Handle = loop.Vertices };
    }
}
