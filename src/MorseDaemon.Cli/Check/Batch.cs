using Spectre.Console;
using static MorseDaemon.Cli.Wording;

namespace MorseDaemon.Cli;

/// <summary>Checks files on all cores, and prints their verdicts in the order given.</summary>
internal static class Batch
{
    public static Task<List<Outcome>> RunAsync(
        List<Input> inputs,
        FileChecker checker,
        TextWriter output,
        TextWriter errors
    ) =>
        !checker.Json && output == Console.Out && !Console.IsOutputRedirected
            ? OnTerminalAsync(inputs, checker, errors)
            : CheckAllAsync(
                inputs,
                checker,
                () => { },
                outcome => outcome.Page.WriteTo(outcome.Status == ExitCode.BadInput && !checker.Json ? errors : output)
            );

    /// <summary>Such as "3 files: 2 solid, 1 not solid".</summary>
    public static string Tally(List<Outcome> outcomes)
    {
        var read = outcomes.FindAll(outcome => outcome.Status != ExitCode.BadInput);
        return $"{Count(outcomes.Count, "file")}: {read.Count(outcome => outcome.Solid == true):N0} solid"
            + IfAny(read.Count(outcome => outcome.Solid == false), "not solid")
            + IfAny(read.Count(outcome => outcome.Solid is null), "not known")
            + IfAny(outcomes.Count - read.Count, "not read");

        static string IfAny(int count, string what) => count == 0 ? "" : $", {count:N0} {what}";
    }

    private static Task<List<Outcome>> OnTerminalAsync(List<Input> inputs, FileChecker checker, TextWriter errors)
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
                outcome =>
                {
                    if (outcome.Status == ExitCode.BadInput && Console.IsErrorRedirected)
                    {
                        outcome.Page.WriteTo(errors);
                    }
                    else
                    {
                        outcome.Page.WriteTo(terminal);
                    }
                }
            );
        });
    }

    private static async Task<List<Outcome>> CheckAllAsync(
        List<Input> inputs,
        FileChecker checker,
        Action finished,
        Action<Outcome> print
    )
    {
        using var cores = new SemaphoreSlim(Environment.ProcessorCount);
        var outcomes = new List<Outcome>();
        foreach (var check in inputs.ConvertAll(CheckAsync))
        {
            var outcome = await check;
            print(outcome);
            outcomes.Add(outcome);
        }

        return outcomes;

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
