namespace MorseDaemon.Benchmarks;

/// <summary>
/// The cost of ever larger edits inside the engine. It shows where repair should give way to a rebuild.
/// </summary>
internal static class EditSizeBenchmark
{
    public static Task RunAsync()
    {
        var mesh = Shapes.Torus(707, 708);
        double analysis = Timing.MedianOf(5, () => Specimens.Open(mesh));
        Console.WriteLine($"\nAnalysing the 1M torus takes {analysis:F0} ms.");
        Table.Head("faces", "delete a patch, ms", "restore it, ms", "delete scattered faces, ms", "restore them, ms");
        foreach (int count in new[] { 100, 1000, 3000, 10_000, 20_000, 40_000, 100_000, 300_000 })
        {
            Table.Row([
                count,
                .. Times(mesh, count, stride: 1),
                .. Times(mesh, count, stride: mesh.FaceSizes.Length / count),
            ]);
        }

        return Task.CompletedTask;
    }

    private static object[] Times(Mesh mesh, int count, int stride)
    {
        List<uint> ids = [.. Enumerable.Range(0, count).Select(i => (uint)(i * stride))];
        Edit delete = new() { RemoveFaces = ids },
            restore = new() { AddFaces = [.. ids.Select(id => new NewFace(id, mesh.Corners.Slice(3 * (int)id, 3)))] };
        var runs = Enumerable
            .Range(0, 3)
            .Select(_ => Specimens.Open(mesh))
            .Select(document => (Timing.Of(() => document.Apply(delete)), Timing.Of(() => document.Apply(restore))))
            .ToList();
        return [runs.Select(run => run.Item1).Median(), runs.Select(run => run.Item2).Median()];
    }
}
