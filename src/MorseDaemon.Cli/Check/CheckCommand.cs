using System.CommandLine;
using MorseDaemon.Analysis;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>morsed check: analyses files in this process.</summary>
internal static class CheckCommand
{
    public static Command Create(TextWriter output, TextWriter errors)
    {
        var files = new Argument<string[]>("FILE") { Description = "Mesh files.", Arity = ArgumentArity.OneOrMore };
        var json = new Option<bool>("--json") { Description = "Print a line of JSON for each file." };
        var limit = new Option<uint?>("--max-diagnostics") { Description = "List at most this many of each code; the counts stay exact. 5, or 1000 with --json.", HelpName = "N" };
        var command = new Command("check", "Report the topology of mesh files. Exits 1 on an error diagnostic, 2 on a bad file.") { files, json, limit };
        command.SetAction(parsed =>
        {
            int status = ExitCode.Success;
            int most = (int)Math.Min(int.MaxValue, parsed.GetValue(limit) ?? (parsed.GetValue(json) ? 1000u : 5u));
            foreach (string path in parsed.GetRequiredValue(files))
            {
                try
                {
                    var file = MeshReader.Read(path);
                    var result = new CheckedFile(path, file, new Document(file.Mesh, reportLimit: 0), most);
                    output.WriteLine(parsed.GetValue(json) ? JsonReport.Of(result) : string.Join('\n', TextReport.Of(result)));
                    status = Math.Max(status, result.Summary.Count(Severity.Error) > 0 ? ExitCode.Found : ExitCode.Success);
                }
                catch (MeshFileException error)
                {
                    (parsed.GetValue(json) ? output : errors).WriteLine(parsed.GetValue(json) ? JsonReport.OfError(path, error.Message) : $"{Printable.Of(path)}: {error.Message}");
                    status = ExitCode.BadInput;
                }
            }

            return status;
        });
        return command;
    }
}
