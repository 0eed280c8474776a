using System.CommandLine;
using MorseDaemon.Client;
using MorseDaemon.Formats;
using static MorseDaemon.Cli.Wording;

namespace MorseDaemon.Cli;

/// <summary>The small commands for looking after a daemon: status, export, import and close.</summary>
internal static class DaemonCommands
{
    public static Command Status(TextWriter output)
    {
        var json = new Option<bool>("--json") { Description = "Print a line of JSON." };
        return Remote(
            new("status", "Show how a daemon is doing, and its documents.") { json },
            async (parsed, client) =>
            {
                var status = await client.GetStatusAsync();
                var documents = await client.ListAsync();
                var page = new Page();
                if (parsed.GetValue(json))
                {
                    string list = string.Join(',', documents.Select(AnswerJson.Of));
                    page.Line($$"""{"daemon":{{AnswerJson.Of(status)}},"documents":[{{list}}]}""").WriteTo(output);
                    return;
                }

                page.Line(
                        $"morsed {status.Version}, up {TimeSpan.FromSeconds(status.UptimeSeconds):g}, "
                            + $"{Count((long)status.Edits, "edit")}; "
                            + $"documents {(status.Durable ? "are stored" : "are in memory only")}"
                    )
                    .Line(
                        $"{status.Documents:N0} of {Count(status.Limits.Documents, "document")}, "
                            + $"{status.Streams:N0} of {Count(status.Limits.Streams, "stream")}, "
                            + $"{status.MemoryBytes >> 20:N0} of {status.Limits.MemoryBytes >> 20:N0} MiB "
                            + $"({status.ResidentBytes >> 20:N0} MiB resident)"
                    );
                status.Problems.ToList().ForEach(problem => page.Line($"problem: {Printable.Of(problem)}"));
                status.Loading.ToList().ForEach(name => page.Line($"still loading: {Printable.Of(name)}"));
                page.Table(
                        "",
                        ["document", "revision", "mesh"],
                        documents.Select(each =>
                            new object[] { Printable.Of(each.Name), each.Revision, AnswerText.Figures(each.Summary) }
                        )
                    )
                    .WriteTo(output);
            }
        );
    }

    public static Command Export(TextWriter output, TextWriter errors)
    {
        Argument<string> document = new("DOCUMENT");
        Argument<string> file = new("FILE");
        return Remote(
            new("export", "Save a document of a daemon as a snapshot file.") { document, file },
            async (parsed, client) =>
            {
                string path = Files.OutputName(parsed.GetRequiredValue(file));
                using var mesh = await client.AttachAsync(parsed.GetRequiredValue(document));
                byte[] bytes = await mesh.ExportAsync();
                SafeFile.Write(path, stream => stream.Write(bytes));
                await output.WriteLineAsync($"Wrote {Count(bytes.Length, "byte")}.");
                if (MeshReader.HasMeshExtension(path))
                {
                    await errors.WriteLineAsync(
                        $"morsed: warning: {Printable.Of(path)} is a snapshot, which only "
                            + "'morsed import' reads. For a mesh file, use 'morsed save'."
                    );
                }
            }
        );
    }

    public static Command Import(TextWriter output)
    {
        Argument<string> document = new("DOCUMENT");
        Argument<string> file = new("FILE");
        var replace = new Option<bool>("--replace")
        {
            Description = "If the document is open, make this its next revision.",
        };
        return Remote(
            new("import", "Open a snapshot file in a daemon.") { document, file, replace },
            async (parsed, client) =>
            {
                using var mesh = await client.ImportAsync(
                    parsed.GetRequiredValue(document),
                    Files.Read(parsed.GetRequiredValue(file)),
                    parsed.GetValue(replace)
                );
                await output.WriteLineAsync(
                    $"revision {mesh.Report.Revision}: {AnswerText.Figures(mesh.Report.Summary)}"
                );
            }
        );
    }

    public static Command Close()
    {
        var document = new Argument<string>("DOCUMENT");
        return Remote(
            new("close", "Close a document of a daemon, and delete what is stored of it.") { document },
            async (parsed, client) =>
            {
                using var mesh = await client.AttachAsync(parsed.GetRequiredValue(document));
                await mesh.CloseAsync();
            }
        );
    }

    private static Command Remote(Command command, Func<ParseResult, MorseClient, Task> run)
    {
        var server = new ServerFlags(command);
        command.SetAction(async parsed =>
        {
            using var client = server.Connect(parsed);
            await run(parsed, client);
        });
        return command;
    }
}
