using System.CommandLine;
using System.Globalization;
using MorseDaemon.Formats;
using MorseDaemon.V1;
using static MorseDaemon.Cli.Wording;

namespace MorseDaemon.Cli;

/// <summary>morsed fix: asks a daemon for a fix, and applies it.</summary>
internal static class FixCommand
{
    public static Command Create(TextWriter output)
    {
        var document = new Argument<string>("DOCUMENT");
        var target = new Argument<string>("TARGET")
        {
            Description =
                "A diagnostic's id, a code, 'step:NAME' for a step of a repair, 'handle' for the shortest handle, "
                + "'handles:N', or 'handles-up-to:LENGTH'.",
        };
        var choice = new Option<string>("--choice")
        {
            Description = "For buried-shell, cavity or delete. For wire-edge, with-ends.",
            HelpName = "NAME",
        };
        var dryRun = new Option<bool>("--dry-run") { Description = "Only say what the fix would do." };
        var json = new Option<bool>("--json") { Description = "Print the fix, with its edit, as a line of JSON." };
        var command = new Command("fix", "Mend a document in a daemon. Exits 1 if no clean fix can be made.")
        {
            document,
            target,
            choice,
            dryRun,
            json,
        };
        var server = new ServerFlags(command);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var request = Request(parsed.GetRequiredValue(target));
                request.Choice = parsed.GetValue(choice) ?? "";
                using var client = server.Connect(parsed);
                using var mesh = await client.AttachAsync(parsed.GetRequiredValue(document), cancellation);
                var fix = await mesh.GetFixAsync(request, cancellation);
                var report =
                    fix.Edit is null || parsed.GetValue(dryRun) ? null : await mesh.ApplyAsync(fix.Edit, cancellation);
                await output.WriteLineAsync(parsed.GetValue(json) ? AnswerJson.Of(fix) : Describe(fix, report));
                return fix.Edit is null ? ExitCode.Found : ExitCode.Success;
            }
        );
        return command;
    }

    private static GetFixRequest Request(string target) =>
        target.Split(':') switch
        {
            ["handle"] => new() { ShortestHandles = 1 },
            ["handles", var count] when uint.TryParse(count, out uint handles) => new() { ShortestHandles = handles },
            ["handle" or "handles", ..] => throw new UsageException(
                $"Write 'handle', or 'handles:N' with a whole number, not '{target}'."
            ),
            ["handles-up-to", var text] when double.TryParse(text, CultureInfo.InvariantCulture, out double length) =>
                new() { HandlesUpTo = length },
            ["handles-up-to", ..] => throw new UsageException(
                $"Write 'handles-up-to:LENGTH' with a number, not '{target}'."
            ),
            ["step", var name] => new() { Step = name },
            ["step", ..] => throw new UsageException($"Write 'step:NAME', such as 'step:cracks', not '{target}'."),
            [_] => new() { Code = target },
            _ => new() { Diagnostic = target },
        };

    private static string Describe(GetFixResponse fix, Report? report)
    {
        var reasons = fix.Reasons.Select(reason => Printable.Of(reason));
        if (fix.Edit is not { } edit)
        {
            string none = $"There is nothing of that kind that can be fixed cleanly at revision {fix.Stamp.Revision}.";
            return string.Join('\n', reasons.Prepend(none));
        }

        string moves =
            edit.MoveVertices.Count == 0 ? "" : $" It moves {Count(edit.MoveVertices.Count, "vertex", "vertices")}.";

        // A daemon of 0.2 gives none.
        string account = fix.Account is null ? "" : $" {Printable.Of(fix.Account.Message)}";
        string what =
            $"{edit.Label}: {fix.Fixed} fixed, {fix.Left} left. "
            + $"The edit removes {Count(edit.RemoveFaces.Count, "face")} and adds {edit.AddFaces.Count}, "
            + $"and removes {Count(edit.RemoveVertices.Count, "vertex", "vertices")} and adds "
            + $"{edit.AddVertices.Count}.{moves}{account}";
        string outcome = report is null
            ? "It was not applied."
            : $"revision {report.Revision}: {AnswerText.Figures(report.Summary)}";
        return string.Join('\n', reasons.Prepend(what).Append(outcome));
    }
}
