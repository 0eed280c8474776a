namespace MorseDaemon.Analysis;

/// <summary>Whether a slicer or a solver will take a mesh, in the words of every front end.</summary>
/// <param name="Solid">Null if that is not known.</param>
/// <param name="Headline">Such as "Not a solid".</param>
/// <param name="Reason">Such as "2 holes and 1 fin". Empty for a solid.</param>
/// <param name="Rank">Verdicts sort worst first by it.</param>
public sealed record Verdict(bool? Solid, string Headline, string Reason, int Rank)
{
    /// <summary>The reason names this many kinds, and then says that there are more.</summary>
    private const int MostNamed = 2;

    /// <summary>Only a solid has one. The sum over shells that overlap is not what they hold.</summary>
    public double? Volume { get; init; }

    public string Text => Reason.Length == 0 ? Headline : $"{Headline}: {Reason}";

    /// <param name="flaw">Null for a mesh without geometry.</param>
    /// <param name="groups">Worst first.</param>
    internal static Verdict Of(Flaw? flaw, bool hasFaces, double? volume, IEnumerable<ProblemGroup> groups)
    {
        var faults = groups.Where(group => group.Kind.Severity == Severity.Error).ToList();
        int last = Kinds.RankLimit;
        return (flaw, faults) switch
        {
            (Flaw.None, _) => new(true, "Solid", "", last + 3) { Volume = volume },
            _ when !hasFaces => new(false, "Not a solid", Flaw.NoFaces.Reason(), last + 1),
            (_, [var worst, ..]) => new(false, "Not a solid", Listed(faults), Kinds.RankOf(worst.Kind)),
            (null, _) => new(null, "Closed and manifold", "its geometry is not checked", last + 2),
            (Flaw.Incomplete, _) => new(null, "Not known to be a solid", Flaw.Incomplete.Reason(), last),
            ({ } other, _) => new(false, "Not a solid", other.Reason(), last),
        };
    }

    private static string Listed(List<ProblemGroup> faults)
    {
        var named = faults.Take(MostNamed).Select(group => group.Kind.Counted(group.Count));
        return faults.Count > MostNamed ? $"{string.Join(", ", named)} and more" : string.Join(" and ", named);
    }
}
