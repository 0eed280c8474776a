using System.CommandLine;
using System.Text;
using System.Text.RegularExpressions;
using Grpc.Core;
using MorseDaemon.Formats;
using MorseDaemon.Server;

namespace MorseDaemon.Cli;

internal static class Program
{
    public static async Task<int> RunAsync(string[] args, TextWriter output, TextWriter errors)
    {
        var root = new RootCommand("MorseDaemon, a language server for mesh topology.");

        // Making the other commands would load much that a check never uses.
        foreach (var each in args is ["check", ..] ? [CheckCommand.Create(output, errors)] : Commands(output, errors))
        {
            root.Add(each);
        }

        // Any other complaint about this flag would quote its value.
        if (args.TakeWhile(word => word != "--").Any(word => word.Split('=', ':')[0] == "--token"))
        {
            return Fail($"There is no --token. Give --token-file, or set {ServerFlags.TokenVariable}.");
        }

        // File names may start with @, which must not be taken for a response file.
        var parsed = root.Parse(args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            string command = parsed.CommandResult.Command == root ? "" : $" {parsed.CommandResult.Command.Name}";
            string cause = Regex.Replace(
                parsed.Errors[^1].Message,
                "expected type '[^']*Int[0-9]+[^']*'",
                "a whole number"
            );
            return Fail($"{cause} See 'morsed{command} --help'.");
        }

        try
        {
            return await parsed.InvokeAsync(
                new()
                {
                    Output = output,
                    Error = errors,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                }
            );
        }
        catch (Exception error)
            when (error
                    is UsageException
                        or StartException
                        or FormatException
                        or Client.EditRefusedException
                        or MeshFileException
                        or Analysis.RefusedException
            )
        {
            return Fail(error.Message);
        }
        catch (OperationCanceledException)
        {
            return Fail("It ran out of time, or was cancelled.");
        }
        catch (RpcException error)
        {
            return Fail(ServerFlags.Explain(error));
        }

        int Fail(string message)
        {
            errors.WriteLine($"morsed: {Printable.Of(message)}");
            return ExitCode.BadInput;
        }
    }

    private static Command[] Commands(TextWriter output, TextWriter errors) =>
        [
            ServeCommand.Create(output, errors),
            CheckCommand.Create(output, errors),
            RepairCommand.Create(output, errors),
            ViewCommand.Create(output, errors),
            ReplayCommand.Create(output),
            QueryCommand.Create(output),
            FixCommand.Create(output),
            DaemonCommands.Status(output),
            SaveCommand.Create(output),
            DaemonCommands.Export(output, errors),
            DaemonCommands.Import(output),
            DaemonCommands.Close(),
        ];

    private static Task<int> Main(string[] args)
    {
        if (args is ["check", ..] && Environment.ProcessorCount > 1)
        {
            bool json = Array.IndexOf(args, "--json") >= 0;
            bool geometry = Array.IndexOf(args, "--no-geometry") < 0;
            _ = Task.Run(() => FileChecker.Rehearse(json, geometry));
        }

        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        return RunAsync(args, Console.Out, Console.Error);
    }
}
