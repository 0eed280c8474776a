namespace MorseDaemon.Benchmarks;

/// <summary>
/// Local edits of a 1M torus: inside the engine beside CGAL checking it again, and from Python beside an empty message.
/// </summary>
internal static class EngineEditBenchmark
{
    public static async Task RunAsync()
    {
        var mesh = Specimens.Torus(1_000_000);
        var (document, modeller) = (Specimens.Open(mesh), new LocalEdits(mesh));
        string file = MeshWriters.Write(mesh, "ply");
        double again = (await Peers.CgalAsync(file, document.Latest.Summary)).Median();
        var samples = Enumerable
            .Range(0, 20_000)
            .SelectMany(_ => modeller.Round())
            .Select(step => (step.Kind, Time: Timing.Of(() => document.Apply(step.Edit))))
            .ToList();
        Table.Agree(new(1, 2, 1), document.Latest.Summary.Betti, "the torus after the edits");

        Table.Head("edit, in the engine", "median µs", "p99 µs", "CGAL again ÷ median", "÷ p99");
        foreach (var times in samples.Skip(samples.Count / 2).GroupBy(sample => sample.Kind, sample => sample.Time))
        {
            double median = times.Median(),
                p99 = times.Quantile(0.99);
            Table.Row(
                times.Key,
                1000 * median,
                1000 * p99,
                Table.AtLeast(again / median, 10_000),
                Table.AtLeast(again / p99, 1000)
            );
        }

        using var daemon = new RunningDaemon();
        await daemon.OpenAsync("torus", mesh);
        daemon.Process.Refresh();
        double peak = daemon.Process.PeakWorkingSet64;
        await RoundTripBenchmark.FromPythonAsync(daemon, mesh, target: 3);
        Console.WriteLine(
            $"\nThe daemon's peak while it opened the torus, runtime and upload included: {peak / 1e6:N0} MB."
        );
    }
}
