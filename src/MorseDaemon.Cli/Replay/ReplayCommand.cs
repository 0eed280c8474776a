using System.CommandLine;
using System.Net;
using Grpc.Core;
using MorseDaemon.Server;

namespace MorseDaemon.Cli;

/// <summary>morsed replay: streams a script of edits to a daemon, and prints each answer.</summary>
internal static class ReplayCommand
{
    public static Command Create(TextWriter output)
    {
        var script = new Argument<string>("SCRIPT") { Description = "JSON Lines, each an Edit message. The document starts empty." };
        var server = new Option<string>("--server") { Description = "Use this daemon, and leave the document open in it.", HelpName = "ADDRESS" };
        var name = new Option<string>("--document") { Description = "The document's name; one that is open is emptied first. If not given, a new name.", HelpName = "NAME" };
        var json = new Option<bool>("--json") { Description = "Print each answer as a line of JSON." };
        var command = new Command("replay", "Stream a script of edits to a daemon. Without --server it starts its own.") { script, server, name, json };
        command.SetAction(async (parsed, cancellation) =>
        {
            string path = parsed.GetRequiredValue(script);
            var edits = Script.Read(path);
            await using var own = parsed.GetValue(server) is null ? await Daemon.StartAsync(new() { Listen = new IPEndPoint(IPAddress.Loopback, 0) }) : null;
            using var channel = Connection.Open(own?.Address ?? parsed.GetRequiredValue(server));
            string document = parsed.GetValue(name) ?? $"replay-{Guid.NewGuid().ToString()[..8]}";
            var printer = new ReplayPrinter(output, parsed.GetValue(json));
            bool allAccepted = await PlayAsync(new(channel), document, edits, printer, cancellation);
            if (own is null && !parsed.GetValue(json))
            {
                await output.WriteLineAsync($"The document stays open as '{document}'.");
            }

            return allAccepted ? ExitCode.Success : ExitCode.Found;
        });
        return command;
    }

    private static async Task<bool> PlayAsync(
        V1.DocumentService.DocumentServiceClient client, string document, List<(int Line, V1.Edit Edit)> edits, ReplayPrinter printer, CancellationToken cancellation)
    {
        using var open = client.Open(cancellationToken: cancellation);
        await open.RequestStream.WriteAsync(new() { Document = document, ReplaceExisting = true }, cancellation);
        await open.RequestStream.CompleteAsync();
        var latest = (await open).Report;

        bool allAccepted = true;
        using var stream = client.Edit(cancellationToken: cancellation);
        foreach (var (line, edit) in edits)
        {
            edit.BaseRevision = edit.BaseRevision == 0 ? latest.Revision : edit.BaseRevision;
            await stream.RequestStream.WriteAsync(new() { Document = document, Edit = edit }, cancellation);
            await stream.ResponseStream.MoveNext();
            var answer = stream.ResponseStream.Current;
            printer.Print(line, edit, answer);
            latest = answer.Retried ? latest : answer.Report ?? latest;
            allAccepted &= answer.Refusal is null;
        }

        await stream.RequestStream.CompleteAsync();
        await stream.ResponseStream.MoveNext();
        return allAccepted;
    }
}
