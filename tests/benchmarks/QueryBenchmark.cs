using System.Runtime.InteropServices;

namespace MorseDaemon.Benchmarks;

/// <summary>
/// Each query of a 1M mesh from Python, and the longest that an edit waits meanwhile, beside opening it.
/// </summary>
internal static class QueryBenchmark
{
    public static async Task RunAsync()
    {
        var mesh = Specimens.Torus(1_000_000);
        string points = Tools.ScratchFile("points.f64");
        File.WriteAllBytes(points, MemoryMarshal.AsBytes(mesh.Positions.Span));
        string triangles = Peers.WriteTriangles(mesh);
        using var daemon = new RunningDaemon();
        var times = await Tools.FiguresAsync("queries.py", daemon.Address, points, triangles);
        var (first, opening) = times[0];
        Table.Agree("opening", first, "the first line of queries.py");

        Console.WriteLine($"\nOpening the torus takes {opening[0]:F0} ms.");
        Table.Head("query", "ms", "÷ opening", "slowest edit meanwhile, ms", "÷ opening");
        foreach (var (kind, figures) in times.Skip(1))
        {
            var (time, edit) = (figures[0], figures[1]);
            Table.Row(kind, time, Table.AtMost(time / opening[0], 3), edit, Table.AtMost(edit / opening[0], 0.1));
        }
    }
}
