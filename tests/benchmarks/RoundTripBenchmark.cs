namespace MorseDaemon.Benchmarks;

/// <summary>Local edits from Python beside an empty message.</summary>
internal static class RoundTripBenchmark
{
    public static async Task RunAsync()
    {
        var mesh = Specimens.Torus(10_000_000);
        using var daemon = new RunningDaemon();
        await daemon.OpenAsync("torus", mesh);
        await FromPythonAsync(daemon, mesh, target: 1.5);
    }

    /// <summary>The daemon must have the mesh open as "torus".</summary>
    public static async Task FromPythonAsync(RunningDaemon daemon, Mesh mesh, double target)
    {
        var medians = await Tools.FiguresAsync("round_trips.py", daemon.Address, Peers.WriteTriangles(mesh));
        Table.Agree("an empty message", medians[0].Name, "the first line of round_trips.py");
        double empty = medians[0].Figures[0];
        Table.Head("round trip from Python", "median µs", "÷ empty");
        medians.ForEach(row => Table.Row(row.Name, row.Figures[0], Table.AtMost(row.Figures[0] / empty, target)));
    }
}
