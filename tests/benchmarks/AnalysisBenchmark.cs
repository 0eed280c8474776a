using System.Globalization;

namespace MorseDaemon.Benchmarks;

/// <summary>From arrays in memory to the full report, beside CGAL building and checking the same arrays.</summary>
internal static class AnalysisBenchmark
{
    public static async Task RunAsync()
    {
        (string Name, Func<Mesh> Make)[] meshes =
        [
            ("torus, 1M", () => Shapes.Torus(707, 708)),
            ("the same, shuffled", () => Shapes.Shuffled(Shapes.Torus(707, 708), seed: 1)),
            ("genus 10,000", () => Shapes.Slab(100, 100)),
            ("genus 100,000", () => Shapes.Slab(316, 317)),
        ];
        Table.Head("mesh", "faces", "ms", "ns a face", "CGAL, ms", "times as fast");
        foreach (var (name, make) in meshes)
        {
            var mesh = make();
            var summary = new Document(mesh).Latest.Summary;
            double ours = Timing.MedianOf(7, () => _ = new Document(mesh));
            string file = MeshWriters.Write(mesh, "ply");
            var theirs = new List<double>();
            for (int run = 0; run < 3; run++)
            {
                string[] answer = (await Tools.RunAsync(Tools.Cgal, "arrays", file)).Trim().Split(' ', 2);
                Table.Agree($"{summary.Euler} {summary.Sheets} {summary.BoundaryLoops} {summary.Count(Code.NonManifoldVertex)} 0", answer[1], name);
                theirs.Add(double.Parse(answer[0], CultureInfo.InvariantCulture));
            }

            Table.Row(name, (double)summary.Faces, ours, 1e6 * ours / summary.Faces, theirs.Median(), Table.AtLeast(theirs.Median() / ours, 1));
        }
    }
}
