using System.Diagnostics;
using System.Globalization;

namespace MorseDaemon.Benchmarks;

/// <summary>The programs that tests/benchmarks/run has built, and the files that they read.</summary>
internal static class Tools
{
    public static string Morsed => Named("MORSED");

    public static string Cgal => Named("CGAL");

    public static string Python => Named("PYTHON");

    public static string ScratchFile(string name) => Path.Combine(Path.GetDirectoryName(Cgal)!, name);

    public static Process Start(string program, params string[] arguments) =>
        Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;

    public static async Task<string> RunAsync(string program, params string[] arguments)
    {
        using var process = Start(program, arguments);
        string[] texts = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        await process.WaitForExitAsync();
        return process.ExitCode is 0 or 1
            ? texts[0]
            : throw new InvalidOperationException($"{program} exited with {process.ExitCode}: {texts[1]}");
    }

    /// <summary>Runs a script of this folder, which prints lines of a name and numbers, parted by colons.</summary>
    public static async Task<List<(string Name, double[] Figures)>> FiguresAsync(
        string script,
        params string[] arguments
    )
    {
        string output = await RunAsync(Python, [$"tests/benchmarks/{script}", .. arguments]);
        var lines = output.Trim().Split('\n').Select(line => line.Split(':'));
        return [.. lines.Select(parts => (parts[0], Array.ConvertAll(parts[1..], Parse)))];

        static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);
    }

    private static string Named(string variable) =>
        Environment.GetEnvironmentVariable(variable)
        ?? throw new InvalidOperationException("Start this with tests/benchmarks/run.");
}
