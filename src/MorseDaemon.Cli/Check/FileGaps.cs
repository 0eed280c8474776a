using MorseDaemon.Analysis;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>A file's gaps, for the JSON, and the weld that would close some. Each part is measured alone.</summary>
/// <param name="Gaps">By kind, and then longest first. Null if they were not measured.</param>
/// <param name="TooMany">They were asked for, but there are more open edges than are measured.</param>
internal sealed record FileGaps(List<Gap>? Gaps, Seams? Seams, bool TooMany)
{
    /// <summary>An open edge costs several times as much to measure as a face does to check.</summary>
    private const int MostOpenEdges = 100_000;

    public static FileGaps Of(MeshFile file, JudgedFile judged)
    {
        var document = judged.Whole;
        bool measure = judged.Geometry is not null;
        int open = document.Latest.Summary.Count(Code.BoundaryEdge);
        bool tooMany = measure && open > MostOpenEdges;
        var gaps = measure && !tooMany ? Measure(judged) : null;
        var widths = gaps?.Where(gap => gap.Kind == GapKind.Crack).Select(gap => gap.Width);
        return new(gaps, Seams.Find(file, document.View(), widths), tooMany);
    }

    public IEnumerable<string> Notes(int openEdges)
    {
        if (Seams is var (edges, rule, bystanders))
        {
            yield return $"{edges:N0} of the {openEdges:N0} open edges coincide in space with another. "
                + $"Welding would close them: try --weld {rule.Name}.";
            if (bystanders > 0)
            {
                yield return $"That weld would also merge {Wording.Count(bystanders, "vertex", "vertices")} "
                    + "on no open edge. morsed repair welds only the cracks.";
            }
        }

        if (TooMany)
        {
            yield return $"With more than {MostOpenEdges:N0} open edges, "
                + "cracks and T-junctions are not told from holes.";
        }
    }

    private static List<Gap> Measure(JudgedFile judged) =>
        [
            .. judged
                .Flawed.Where(part => !part.Latest.Summary.Closed)
                .SelectMany(part => part.View().Gaps(null, CancellationToken.None))
                .OrderBy(gap => gap.Kind)
                .ThenByDescending(gap => gap.Length),
        ];
}
