using MorseDaemon.Analysis;

/// <summary>
/// Gives a daemon a kind of problem that no front end has heard of: every mesh has a gremlin on its face of lowest id.
/// Tests name this assembly in DOTNET_STARTUP_HOOKS.
/// </summary>
internal static class StartupHook
{
    private static readonly ProblemKind Gremlin = new(
        "gremlin",
        "Gremlins",
        "gremlin",
        Severity.Warning,
        new(0.2f, 1, 0),
        "A small creature sits here."
    );

    public static void Initialize() => Problems.Finders.Add(Find);

    private static IEnumerable<Finding> Find(Survey survey) =>
        from face in survey.Complex.Cells.OrderBy(survey.Mesh.IdOf).Take(1)
        select new Finding(Gremlin, 0, () => "A gremlin sits on this face.")
        {
            Value = 7,
            Faces = [face],
            Edges = [.. survey.Mesh.SidesOf(face).Select(survey.Complex.EdgeOf)],
            Vertices = survey.Mesh.Corners(face),
        };
}
