namespace MorseDaemon.Analysis;

/// <summary>
/// The joint verdict on the parts of a file, each of which is judged alone. The file is solid if each part that has
/// faces is.
/// </summary>
public static class Parts
{
    /// <summary>The part with the worst flaw speaks for all. One whose faces are all degenerate does so last.</summary>
    public static int RankOf(GeometrySummary part) =>
        part.Flaw switch
        {
            Flaw.NoFaces => int.MaxValue,
            Flaw.None => int.MaxValue - 1,
            var flaw => (int)flaw,
        };

    /// <param name="parts">At least one.</param>
    public static GeometrySummary Joint(IReadOnlyCollection<GeometrySummary> parts)
    {
        var worst = parts.MinBy(RankOf)!;
        if (worst.Flaw is Flaw.Incomplete or Flaw.NoFaces)
        {
            return worst;
        }

        var volumes = parts.Where(part => part.Flaw != Flaw.NoFaces).Select(part => part.SixVolumes);
        return new(worst.Flaw, volumes.Aggregate((sum, volume) => sum + volume), parts.Sum(part => part.Area));
    }

    /// <summary>One list for all parts. Each place says which part it is in.</summary>
    /// <param name="parts">At least one.</param>
    public static ProblemList Joint(IReadOnlyList<(Summary Summary, ProblemList List)> parts, ProblemLimits limits)
    {
        var groups = Problems.Ranked(
            from part in parts.Index()
            from each in part.Item.List.Groups
            group (
                each.Count,
                Places: each.Places.Select(place => place with { Part = part.Index })
            ) by each.Kind into kind
            let places = kind.SelectMany(each => each.Places)
            let areLoops = kind.Key == Kinds.Handle || kind.Key == Kinds.Twist
            let ordered = areLoops
                ? places.OrderBy(place => place.Value)
                : places.OrderByDescending(place => place.Value)
            select new ProblemGroup(
                kind.Key,
                kind.Sum(each => each.Count),
                [.. ordered.Take(Math.Max(limits.Places, areLoops ? limits.Handles : 0))]
            )
        );
        var geometries = parts.Select(part => part.Summary.Geometry).OfType<GeometrySummary>().ToList();
        bool isDecided = geometries.Count == parts.Count || geometries.Exists(part => part.Incomplete);
        var geometry = isDecided ? Joint(geometries) : null;
        var verdict = Verdict.Of(geometry?.Flaw, parts.Any(part => part.Summary.Faces > 0), geometry?.Volume, groups);
        return new(verdict, groups) { PartVerdicts = [.. parts.Select(part => part.List.Verdict)] };
    }

    /// <summary>Lists what was expected of the whole file, in place of what was expected of each part.</summary>
    /// <param name="unmet">At least one.</param>
    public static ProblemList WithUnmet(ProblemList list, IReadOnlyList<Diagnostic> unmet, ProblemLimits limits)
    {
        var places = unmet.Take(limits.Places).Select(each => new Problem(each.Message, null, Box.Empty));
        var others = list.Groups.Where(group => group.Kind != Kinds.Expectation);
        return list with { Groups = Problems.Ranked(others.Append(new(Kinds.Expectation, unmet.Count, [.. places]))) };
    }
}
