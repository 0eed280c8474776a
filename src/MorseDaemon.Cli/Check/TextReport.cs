using MorseDaemon.Analysis;
using MorseDaemon.Formats;
using static MorseDaemon.Cli.Wording;

namespace MorseDaemon.Cli;

/// <summary>What check prints about a file for a person: the verdict, the figures, then the diagnostics.</summary>
internal static class TextReport
{
    public static IEnumerable<string> Of(CheckedFile result) =>
        [Verdict(result), .. Figures(result), .. result.File.Notes.Select(note => $"  {note}"), .. Diagnostics(result), ""];

    private static string Verdict(CheckedFile result)
    {
        int errors = result.Summary.Count(Severity.Error), warnings = result.Summary.Count(Severity.Warning);
        return $"{Printable.Of(result.Path)}: {(errors == 0 ? "no errors" : Count(errors, "error"))}{(warnings == 0 ? "" : $", {Count(warnings, "warning")}")}";
    }

    private static IEnumerable<string> Figures(CheckedFile result)
    {
        var summary = result.Summary;
        yield return $"  {Fact(summary.Closed, "closed")}, {Fact(summary.EdgeManifold, "edge-manifold")}, {Fact(summary.VertexManifold, "vertex-manifold")}, "
            + $"{Fact(summary.Orientable, "orientable")}, {Fact(summary.ConsistentlyWound, "consistently wound")}";
        yield return $"  genus {summary.Genus}, {(summary.Crosscaps > 0 ? $"{Count(summary.Crosscaps, "cross-cap")}, " : "")}"
            + $"{Count(summary.Components, "component")}, {Count(summary.Sheets, "sheet")}, {Count(summary.Holes, "hole")}";
        yield return $"  Betti numbers ({summary.Betti.D0}, {summary.Betti.D1}, {summary.Betti.D2}), "
            + $"{(summary.Torsion.Count == 0 ? "no torsion" : $"torsion {string.Join(" + ", summary.Torsion)}")}, Euler characteristic {summary.Euler}";
        yield return $"  {result.File.Format}: {Count(summary.Vertices, "vertex", "vertices")}, {Count(summary.Edges, "edge")}, {Count(summary.Faces, "face")}";

        static string Fact(bool holds, string name) => holds ? name : $"NOT {name}";
    }

    private static IEnumerable<string> Diagnostics(CheckedFile result)
    {
        foreach (var code in Codes.All.Where(code => result.Summary.Count(code) > 0))
        {
            bool holes = code == Code.BoundaryEdge;
            int total = holes ? result.Summary.Holes : result.Summary.Count(code);
            yield return "";
            yield return $"  {Lower(code.Severity())} {code.Name()}: {result.Summary.Count(code):N0}{(holes ? $", round {Count(total, "hole")}" : "")}";
            var lines = holes
                ? result.Document.Holes().OrderByDescending(hole => hole.OpenEdges).Take(result.Limit)
                    .Select(hole => $"A hole with {Count(hole.OpenEdges, "open edge")}, through vertex {hole.Vertices[0]}.{At(hole.Position)}")
                : result.Diagnostics(code).Select(diagnostic => diagnostic.Message + At(diagnostic.Position));
            foreach (string line in lines)
            {
                yield return $"    {line}";
            }

            if (total > result.Limit)
            {
                yield return $"    and {total - result.Limit:N0} more; --max-diagnostics lists them";
            }
        }
    }
}
