using System.CommandLine;
using System.Net;
using MorseDaemon.Client;
using MorseDaemon.Server;

namespace MorseDaemon.Cli;

/// <summary>morsed replay: streams a script of edits to a daemon, and prints each answer.</summary>
internal static class ReplayCommand
{
    public static Command Create(TextWriter output)
    {
        var script = new Argument<string>("SCRIPT")
        {
            Description = "JSON Lines, each an Edit message. The document starts empty.",
        };
        var name = new Option<string>("--document")
        {
            Description = "The document's name; one that is open is emptied first. If not given, a new name.",
            HelpName = "NAME",
        };
        var json = new Option<bool>("--json") { Description = "Print each answer as a line of JSON." };
        var geometry = new Option<bool>("--geometry")
        {
            Description = "Give the document geometry from the start, to see whether it is a solid.",
        };
        var command = new Command("replay", "Stream a script of edits to a daemon. Without --server it starts its own.")
        {
            script,
            name,
            json,
            geometry,
        };
        var server = new ServerFlags(command, "Use this daemon, and leave the document open in it.");
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var edits = Script.Read(parsed.GetRequiredValue(script));
                await using var own = server.IsGiven(parsed)
                    ? null
                    : await Daemon.StartAsync(new() { Listen = new IPEndPoint(IPAddress.Loopback, 0) });
                using var client = own is null ? server.Connect(parsed) : new(own.Address);
                using var mesh = await client.OpenAsync(
                    parsed.GetValue(name) ?? $"replay-{Guid.NewGuid().ToString()[..8]}",
                    new() { Geometry = parsed.GetValue(geometry) },
                    replace: true,
                    cancellation: cancellation
                );
                var printer = new ReplayPrinter(output, parsed.GetValue(json));
                int status = ExitCode.Success;
                foreach (var (line, edit) in edits)
                {
                    try
                    {
                        var report = await mesh.ApplyAsync(edit, cancellation);
                        string? verdict = parsed.GetValue(json)
                            ? null
                            : await ProblemAnswer.VerdictAsync(mesh, report, cancellation);
                        printer.Print(line, edit, new() { Report = report }, verdict);
                    }
                    catch (EditRefusedException refused)
                    {
                        printer.Print(line, edit, new() { Refusal = refused.Refusal }, verdict: null);
                        status = ExitCode.Found;
                    }
                }

                if (own is null && !parsed.GetValue(json))
                {
                    await output.WriteLineAsync($"The document stays open as '{mesh.Name}'.");
                }

                return status;
            }
        );
        return command;
    }
}
