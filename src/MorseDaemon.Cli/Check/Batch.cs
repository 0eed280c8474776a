using Spectre.Console;
using static MorseDaemon.Cli.Wording;

namespace MorseDaemon.Cli;

/// <summary>Checks files on all cores, and prints their verdicts in the order given.</summary>
internal static class Batch
{
    public static async Task<int> RunAsync(
        List<Input> inputs,
        FileChecker checker,
        TextWriter output,
        TextWriter errors
    )
    {
        var statuses = await (
            !checker.Json && output == Console.Out && !Console.IsOutputRedirected
                ? OnTerminalAsync(inputs, checker, errors)
                : CheckAllAsync(
                    inputs,
                    checker,
                    () => { },
                    verdict =>
                        verdict.Page.WriteTo(verdict.Status == ExitCode.BadInput && !checker.Json ? errors : output)
                )
        );
        if (inputs.Count > 1 && !checker.Json)
        {
            await output.WriteLineAsync(
                $"{Count(inputs.Count, "file")}: {Number(ExitCode.Success)} without errors, "
                    + $"{Number(ExitCode.Found)} with errors, {Number(ExitCode.BadInput)} not read"
            );
        }

        return statuses.Max();

        int Number(int status) => statuses.Count(found => found == status);
    }

    private static Task<List<int>> OnTerminalAsync(List<Input> inputs, FileChecker checker, TextWriter errors)
    {
        var terminal = AnsiConsole.Console;
        var progress = terminal
            .Progress()
            .AutoClear(true)
            .Columns(new SpinnerColumn(), new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn());
        return progress.StartAsync(context =>
        {
            var bar = context
                .AddTask($"Checking {Count(inputs.Count, "file")}", maxValue: inputs.Count)
                .IsIndeterminate(inputs.Count == 1);
            return CheckAllAsync(
                inputs,
                checker,
                () => bar.Increment(1),
                verdict =>
                {
                    if (verdict.Status == ExitCode.BadInput && Console.IsErrorRedirected)
                    {
                        verdict.Page.WriteTo(errors);
                    }
                    else
                    {
                        verdict.Page.WriteTo(terminal);
                    }
                }
            );
        });
    }

    private static async Task<List<int>> CheckAllAsync(
        List<Input> inputs,
        FileChecker checker,
        Action finished,
        Action<Outcome> print
    )
    {
        using var cores = new SemaphoreSlim(Environment.ProcessorCount);
        var statuses = new List<int>();
        foreach (var check in inputs.ConvertAll(CheckAsync))
        {
            var verdict = await check;
            print(verdict);
            statuses.Add(verdict.Status);
        }

        return statuses;

        async Task<Outcome> CheckAsync(Input input)
        {
            await cores.WaitAsync();
            try
            {
                return await Task.Run(() => checker.CheckAsync(input));
            }
            finally
            {
                finished();
                cores.Release();
            }
        }
    }
}
