namespace MorseDaemon.Analysis;

/// <summary>Nothing gets worse: no kind of error grows, and a solid stays one.</summary>
internal static class NewErrors
{
    private static readonly Code[] Errors = [.. Codes.All.Where(code => code.Severity() == Severity.Error)];

    /// <summary>For one draft, which may not even trade one error for another.</summary>
    public static IEnumerable<Fault> Appeared(Evidence evidence)
    {
        // A non-orientable sheet that only changes its name is nothing new.
        var keys = evidence.Has(Leave.ToOwe) ? [] : Brought(evidence).Where(key => key.Code != Code.NonOrientable);
        return keys.Select(key => FaultOf(evidence, key)).Concat(Grown(evidence));
    }

    public static IEnumerable<Fault> Grown(Evidence evidence)
    {
        var (before, after) = (evidence.SummaryBefore, evidence.State.Summary);
        if (before.Geometry is { Solid: true } && !after.Geometry!.Solid)
        {
            yield return new($"spoil a solid, so that {after.Geometry.Flaw.Reason()}", []);
        }

        foreach (var code in evidence.Has(Leave.ToOwe) ? [] : Errors)
        {
            if (after.Count(code) > before.Count(code))
            {
                var places = Brought(evidence).Where(key => key.Code == code).Select(key => FaultOf(evidence, key));
                yield return new(Reason(code), [.. places.SelectMany(fault => fault.Vertices)]);
            }
        }
    }

    private static string Reason(Code code) => $"lead to more of the error {code.Name()}";

    private static IEnumerable<DiagnosticKey> Brought(Evidence evidence) =>
        evidence.Change.Deeds.SelectMany(deed => deed.Errors).Where(key => evidence.State.Rules[key.Code].Holds(key));

    private static Fault FaultOf(Evidence evidence, DiagnosticKey key)
    {
        var (state, reason) = (evidence.State, Reason(key.Code));
        return key.Code == Code.NonOrientable
            ? evidence.At(reason, state.Topology.SheetThrough(state.Mesh.FindFace(key.A)!.Value))
            : evidence.At(reason, state.Rules[key.Code].Describe(key).Vertices);
    }
}
