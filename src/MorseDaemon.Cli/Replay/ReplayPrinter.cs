using Google.Protobuf;
using MorseDaemon.Formats;
using static MorseDaemon.Cli.Wording;

namespace MorseDaemon.Cli;

/// <summary>Prints the answers to a script, for a person or as JSON.</summary>
internal sealed class ReplayPrinter(TextWriter output, bool json)
{
    private const int ShownPerCode = 3;

    private static readonly JsonFormatter Formatter = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    private V1.Report _before = new();

    /// <param name="verdict">Null without geometry.</param>
    public void Print(int line, V1.Edit edit, V1.EditResponse answer, string? verdict)
    {
        if (json)
        {
            output.WriteLine(Formatter.Format(answer));
            return;
        }

        string label = edit.Label.Length > 0 ? Printable.Of(edit.Label) : $"Line {line}";
        if (answer.Report is not { } report)
        {
            output.WriteLine($"{label}\n  refused  {Printable.Of(answer.Refusal.Message)}\n");
            return;
        }

        output.WriteLine($"{label} (revision {report.Revision})\n  now      {AnswerText.Figures(report.Summary)}");
        if (verdict is not null)
        {
            output.WriteLine($"           {verdict}");
        }

        foreach (var change in report.Events)
        {
            output.WriteLine($"  event    {change.Code}: {change.Message}");
        }

        PrintDiagnostics(report);
        output.WriteLine();
        _before = report;
    }

    // Open edges are left to the count of holes.
    private void PrintDiagnostics(V1.Report report)
    {
        var byCode = report
            .Diagnostics.Appeared.Where(diagnostic => diagnostic.Code != "boundary-edge")
            .GroupBy(diagnostic => diagnostic.Code);
        foreach (var alike in byCode)
        {
            foreach (var diagnostic in alike.Take(ShownPerCode))
            {
                output.WriteLine(
                    $"  {Lower(diagnostic.Severity).PadRight(8)} {diagnostic.Code}: "
                        + $"{diagnostic.Message}{At(diagnostic.Position)}"
                );
            }

            if (alike.Count() > ShownPerCode)
            {
                output.WriteLine($"           ({report.Counts[alike.Key]} {alike.Key} in all)");
            }
        }

        foreach (var (code, count) in _before.Counts.Where(pair => pair.Key != "boundary-edge"))
        {
            var left = report.Counts.GetValueOrDefault(code);
            if (left < count)
            {
                output.WriteLine($"  resolved {code}: {count - left} gone, {left} left");
            }
        }
    }
}
