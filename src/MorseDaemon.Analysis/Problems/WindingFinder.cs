using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>Edges whose faces disagree, as the patches that are flipped, or as a one-sided surface.</summary>
internal static class WindingFinder
{
    public static IEnumerable<Finding> Find(Survey survey)
    {
        var sheets = survey
            .EdgesWith(Code.InconsistentWinding)
            .GroupBy(edge => survey.State.SheetOf(survey.Complex.FirstSide(edge)));
        return sheets.SelectMany(edges =>
            survey.Topology.Sheet(edges.Key) is { Orientable: false } sheet
                ? [OneSided(survey, sheet, edges)]
                : Patches(survey, edges.Key, [.. edges])
        );
    }

    private static Finding OneSided(Survey survey, Sheet sheet, IEnumerable<Edge> edges) =>
        survey.AtEdges(Kinds.OneSided, edges, seam =>
            $"A one-sided surface with {Survey.Counted(sheet.Crosscaps, "cross-cap")}. Its normals meet their opposites at {survey.Named(seam, "edge")}."
        );

    /// <summary>The flipped faces are the fewer. Each patch is found by spreading from its outline.</summary>
    private static IEnumerable<Finding> Patches(Survey survey, int label, List<Edge> edges)
    {
        var (mesh, complex, topology) = (survey.Mesh, survey.Complex, survey.Topology);
        var sheet = topology.Sheet(label);
        List<Face> seeds = [.. edges.SelectMany(mesh.SidesOn).Select(complex.FaceOf)];
        bool wrong =
            2 * sheet.Flipped == sheet.Faces
                ? topology.IsFlipped(seeds.MaxBy(mesh.IdOf))
                : 2 * sheet.Flipped < sheet.Faces;
        var seen = new HashSet<Face>();
        foreach (var seed in seeds.Where(face => topology.IsFlipped(face) == wrong && seen.Add(face)))
        {
            List<Face> faces = [seed];
            List<Edge> outline = [];
            for (int i = 0; i < faces.Count; i++)
            {
                survey.Cancellation.ThrowIfCancellationRequested();
                foreach (var side in complex.Sides(faces[i]))
                {
                    if (complex.IsMiswound(complex.EdgeOf(side)))
                    {
                        outline.Add(complex.EdgeOf(side));
                    }
                    else if (complex.Twin(side) is { Exists: true } twin && seen.Add(complex.FaceOf(twin)))
                    {
                        faces.Add(complex.FaceOf(twin));
                    }
                }
            }

            string verb = faces.Count == 1 ? "points" : "point";
            yield return survey.AtEdges(Kinds.Flipped, outline, _ =>
                $"{Capitalised(survey.Named(faces))}{(faces.Count == 1 ? "" : ",")} {verb} the other way from the rest."
            ) with
            {
                Faces = faces,
            };
        }
    }

    private static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];
}
