using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>The problems that are diagnostics of single cells, each alone or with those that it adjoins.</summary>
internal static class CellFinder
{
    public static IEnumerable<Finding> Find(Survey survey) =>
        [
            .. Seams(survey),
            .. Doubles(survey),
            .. Wires(survey),
            .. AtVertices(survey, Kinds.Pinch, Code.NonManifoldVertex),
            .. AtVertices(survey, Kinds.LooseVertex, Code.LooseVertex),
            .. AtFaces(survey, Kinds.ZeroArea, Code.ZeroAreaFace),
            .. AtFaces(survey, Kinds.Degenerate, Code.DegenerateFace),
            .. Keys(survey, Code.ExpectationFailed).Select(key => Described(survey, Kinds.Expectation, key)),
            .. Keys(survey, Code.Torsion)
                .Select(
                    (key, index) =>
                        new Finding(Kinds.Torsion, (ulong)index, () =>
                            $"Z/{key.Order}: a loop must be run {key.Order} times before it bounds any faces."
                        )
                ),
        ];

    /// <summary>The edges that have too many faces only because of a fin or a doubled face are listed with that.</summary>
    private static IEnumerable<Finding> Seams(Survey survey)
    {
        var (mesh, doubles) = (survey.Mesh, survey.State.FacesWith(Code.DuplicateFace).ToHashSet());
        return survey
            .EdgesWith(Code.NonManifoldEdge)
            .FindAll(edge => mesh.SidesOn(edge).Select(survey.Complex.FaceOf).Count(IsPlain) > 2)
            .Connected(survey.EndsOf)
            .Select(seam => survey.AtEdges(Kinds.NonManifoldEdge, seam, Message, Code.NonManifoldEdge));

        bool IsPlain(Face face) =>
            !doubles.Contains(face) && survey.Gaps?.Fins.Contains(survey.Topology.SheetOf(face)) != true;
        string Message(List<Edge> edges) =>
            $"Up to {edges.Max(survey.Complex.Degree)} faces meet at {survey.Named(edges, "edge")}.";
    }

    private static IEnumerable<Finding> Doubles(Survey survey) =>
        from faces in survey.FacesWith(Code.DuplicateFace).Connected(survey.Mesh.Corners)
        let first = survey.Mesh.IdOf(faces[0])
        select new Finding(Kinds.Duplicate, first, () => $"There is a second copy of {survey.Named(faces)}.")
        {
            Faces = faces,
            Target = new(Code.DuplicateFace, first),
        };

    /// <summary>A diagnostic's fix takes just one edge, so a longer wire has only the fix of all.</summary>
    private static IEnumerable<Finding> Wires(Survey survey) =>
        from wire in survey.EdgesWith(Code.WireEdge).Connected(survey.EndsOf)
        select survey.AtEdges(
            Kinds.Wire,
            wire,
            edges => $"A wire of {survey.Named(edges, "edge")}.",
            wire.Count == 1 ? Code.WireEdge : null
        );

    private static IEnumerable<Finding> AtVertices(Survey survey, ProblemKind kind, Code code) =>
        Keys(survey, code)
            .Select(key => Described(survey, kind, key) with { Vertices = [survey.Mesh.FindVertex(key.A)!.Value] });

    /// <summary>Such a face cannot be seen, so its corners and its sides are marked.</summary>
    private static IEnumerable<Finding> AtFaces(Survey survey, ProblemKind kind, Code code) =>
        from key in Keys(survey, code)
        let face = survey.Mesh.FindFace(key.A)!.Value
        select Described(survey, kind, key) with
        {
            Faces = [face],
            Vertices = survey.Mesh.Corners(face),
            Edges = [.. survey.Mesh.SidesOf(face).Select(survey.Complex.EdgeOf).Distinct()],
        };

    private static IEnumerable<DiagnosticKey> Keys(Survey survey, Code code) =>
        survey.State.Rules[code].Find().Select(found => found.Key);

    private static Finding Described(Survey survey, ProblemKind kind, DiagnosticKey key) =>
        new(kind, key.A, () => survey.State.Rules[key.Code].Describe(key).Message) { Target = key };
}
