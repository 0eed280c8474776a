namespace MorseDaemon.Analysis;

/// <summary>
/// The one check that every fix and every step of a repair must pass. It looks only at the mesh before and after, and
/// not at what a step believes that it did. docs/repair.md states the rules.
/// </summary>
internal static class Inspection
{
    /// <summary>The rules that one draft can be held to, at the cost of what it touches.</summary>
    public static IEnumerable<Fault> OfDraft(Evidence evidence) =>
        NewErrors.Appeared(evidence).Concat(evidence.IsMeasurable ? OfShape(evidence) : []);

    /// <summary>All rules. It may take a pass over the mesh.</summary>
    public static IEnumerable<Fault> OfStep(Evidence evidence) =>
        NewErrors
            .Grown(evidence)
            .Concat(
                !evidence.IsMeasurable ? []
                : evidence.Has(Leave.ToCut) ? CutRule.Of(evidence)
                : OfShape(evidence).Concat(OfModel(evidence))
            );

    private static IEnumerable<Fault> OfShape(Evidence evidence) =>
        PatchRules.Local(evidence).Concat(NewCrossings.Of(evidence));

    private static IEnumerable<Fault> OfModel(Evidence evidence) =>
        [
            .. new RemovalRules(evidence).Faults(),
            .. PatchRules.OnOpenSheets(evidence),
            .. MoveRules.Of(evidence),
            .. TurnRule.Of(evidence),
        ];
}
