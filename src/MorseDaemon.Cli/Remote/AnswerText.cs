using Google.Protobuf;
using Google.Protobuf.Reflection;
using MorseDaemon.Client;
using MorseDaemon.Formats;
using MorseDaemon.V1;
using static MorseDaemon.Cli.Wording;

namespace MorseDaemon.Cli;

/// <summary>A daemon's answer for a person.</summary>
internal static class AnswerText
{
    /// <param name="verdict">For a report with geometry.</param>
    public static Page Of(IMessage answer, string question, string? verdict)
    {
        object revision = (answer.Descriptor.FindFieldByName("stamp")?.Accessor.GetValue(answer) as Stamp)?.Revision
            ?? answer.Descriptor.Fields["revision"].Accessor.GetValue(answer);
        var page = new Page().Line($"revision {revision}");
        return answer switch
        {
            GetHomologyResponse homology => page.Lines(
                homology.Groups.Select((group, n) => $"H{(question == "homology" ? "" : "^")}{n} = {group.Text}")
            ),
            GetPiecesResponse pieces => page.Pieces("component", pieces.Components).Pieces("sheet", pieces.Sheets),
            GetProblemsResponse problems => ProblemAnswer.AddTo(page, problems),
            GetPathResponse path => page.Lines(path.Cells.Select(Name)),
            GetGeneratorsResponse generators => page.Lines(generators.Generators.Select(Describe)),
            GetLoopsResponse loops => page.Loops("handle", loops.Handles)
                .Loops("twist", loops.Twists)
                .Loops("hole", loops.Holes),
            GetCrossingsResponse { Incomplete: true } => page.Line(
                $"No answer: {Analysis.Solidity.Reason(Analysis.Flaw.Incomplete)}."
            ),
            GetCrossingsResponse { Crossings.Count: 0 } => page.Line("No faces cross or touch."),
            GetCrossingsResponse groups => page.Lines(groups.Crossings.Select(Describe)),
            GetGapsResponse { Gaps.Count: 0 } => page.Line("There are no open edges, or no positions to measure by."),
            GetGapsResponse gaps => page.Lines(gaps.Gaps.Select(Describe)),
            OptimizeGradientResponse result => page.Line($"critical cells at the start: {Sizes(result.Start)}")
                .Lines(
                    result.Cancellations.Select(step =>
                        $"cancel edge {step.Edge.A}-{step.Edge.B} with {Name(step.Cell)}"
                    )
                )
                .Line(
                    $"critical cells at the end: {Sizes(result.Result)}; "
                        + $"{(result.Optimal ? "optimal" : "NOT optimal")} over Z/2"
                )
                .Arrays(result.Result ?? new(), ""),
            ListDiagnosticsResponse list => page.Lines(
                list.Diagnostics.Select(each => $"{Lower(each.Severity)} {each.Id}: {each.Message}{At(each.Position)}")
            ),
            Report report => page.Line(Figures(report.Summary))
                .Lines(verdict is null ? [] : [verdict])
                .Lines(report.Counts.Select(count => $"{count.Key}: {count.Value}"))
                .Lines(report.Events.Select(change => change.Message)),
            _ => page.Arrays(answer, ""),
        };
    }

    public static string Figures(Summary summary)
    {
        string torsion = string.Join(
            " + ",
            summary.Torsion.Factors.Select(factor =>
                factor.Count == 1 ? $"Z/{factor.Order}" : $"(Z/{factor.Order})^{factor.Count}"
            )
        );
        string crosscaps = summary.Crosscaps > 0 ? $", {Count(summary.Crosscaps, "cross-cap")}" : "";
        string withTorsion = torsion.Length > 0 ? $", torsion {torsion}" : "";
        return $"{Count(summary.Faces, "face")}, {Count(summary.Holes, "hole")}, genus {summary.Genus}{crosscaps}"
            + $", Betti numbers ({summary.Betti.D0}, {summary.Betti.D1}, {summary.Betti.D2}){withTorsion}";
    }

    private static Page Lines(this Page page, IEnumerable<string> lines) =>
        lines.Aggregate(page, (_, line) => page.Line(Printable.Of(line)));

    private static string Name(Cell cell) =>
        cell.HasVertex ? $"vertex {cell.Vertex}"
        : cell.HasFace ? $"face {cell.Face}"
        : $"edge {cell.Edge.A}-{cell.Edge.B}";

    private static string Sizes(Gradient? gradient)
    {
        var cells = gradient?.Critical ?? new();
        return $"({cells.Vertices.Length / 4}, {cells.Edges.Length / 8}, {cells.Faces.Length / 4})";
    }

    private static string? Extent(V1.Box? box) => Wording.Extent(box.ToBox());

    private static string Describe(Crossing group) =>
        CrossingText.Of(group.Faces.As<uint>().ToArray(), group.CrossingFaces, Extent(group.Box)) + At(group.Position);

    private static string Describe(Gap gap)
    {
        var ends = gap.Edges.As<uint>();
        return GapText.Of(gap.Kind, ends.Length / 2, (ends[0], ends[1]), gap.Width, gap.HasVertex ? gap.Vertex : null)
            + At(gap.Position);
    }

    private static string Describe(Generator generator)
    {
        var cells =
            generator.Dimension == 1
                ? generator.Cells.Edges.As<uint>().ToArray().Chunk(2).Select(edge => $"[{edge[0]} {edge[1]}]")
                : generator.Cells.Faces.As<uint>().ToArray().Select(face => $"f{face}");
        var terms = generator
            .BigCoefficients.Concat(generator.Coefficients.As<long>().ToArray().Select(times => $"{times}"))
            .Zip(cells, Term);
        string order = generator.Order == "0" ? "infinite" : generator.Order;
        return $"H{generator.Dimension}, order {order}: {string.Join(' ', terms)}";
    }

    private static string Term(string times, string cell)
    {
        char sign = times[0] == '-' ? '-' : '+';
        string size = times.TrimStart('-');
        return size == "1" ? $"{sign}{cell}" : $"{sign}{size}*{cell}";
    }

    private static Page Pieces(this Page page, string kind, IEnumerable<Piece> pieces) =>
        page.Line()
            .Table(
                "",
                [
                    kind,
                    "in component",
                    "vertices",
                    "edges",
                    "faces",
                    "Euler",
                    "genus",
                    "cross-caps",
                    "rims",
                    "volume",
                    "enclosed by",
                    "surface",
                    "extent",
                ],
                pieces.Select(piece =>
                    new object?[]
                    {
                        piece.Id,
                        kind == "sheet" ? piece.Component : null,
                        piece.Vertices,
                        piece.Edges,
                        piece.Faces,
                        piece.Euler,
                        piece.Genus,
                        piece.Crosscaps,
                        piece.BoundaryLoops,
                        piece.HasVolume ? Measure(piece.Volume) : null,
                        piece.HasEnclosedBy ? piece.EnclosedBy : null,
                        piece.Name,
                        Extent(piece.Box),
                    }
                )
            );

    private static Page Loops(this Page page, string kind, IEnumerable<Loop> loops) =>
        page.Lines(
            loops.Select(loop =>
                $"{kind}: {RoundA(loop.Kind)}"
                + Wording.Loop(loop.Length, Extent(loop.Box), loop.Vertices, int.MaxValue)
            )
        );

    /// <summary>Each array under a heading with its size, a row on each line.</summary>
    private static Page Arrays(this Page page, IMessage message, string prefix)
    {
        foreach (var field in message.Descriptor.Fields.InFieldNumberOrder())
        {
            if (field.FieldType == FieldType.Bytes)
            {
                var rows = AnswerJson.Rows(message, field).ToList();
                page.Line($"{prefix}{field.Name.Replace('_', ' ')}: {rows.Count}");
                rows.ForEach(row => page.Line($"  {string.Join(' ', row)}"));
            }
            else if (field.Accessor.GetValue(message) is IMessage inner)
            {
                page.Arrays(inner, inner is Cells ? $"{field.Name} " : "");
            }
        }

        return page;
    }
}
