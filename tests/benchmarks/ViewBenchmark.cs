using System.Globalization;

namespace MorseDaemon.Benchmarks;

/// <summary>From starting morsed view to the first picture in Chromium, drawing apart, beside morsed check.</summary>
internal static class ViewBenchmark
{
    private const string Driver = "artifacts/web-tests/first-picture.js";

    public static async Task RunAsync()
    {
        var torus = Specimens.Torus(1_000_000);
        Table.Head("1M triangles", "check: ms", "first picture: ms", "picture ÷ check");
        await MeasureAsync("torus", torus, "ply", "Solid");
        await MeasureAsync("torus", torus, "stl", "Solid");
        await MeasureAsync("crossing tori", Solids.CrossingTori(1_000_000), "ply", "Not a solid");
    }

    private static async Task MeasureAsync(string name, Mesh mesh, string extension, string verdict)
    {
        string file = MeshWriters.Write(mesh, extension);
        var check = await CheckBenchmark.MeasureAsync(Tools.Morsed, "check", file);
        string[] runs = (await Tools.RunAsync("node", Driver, file, "5")).TrimEnd().Split('\n');
        Table.Agree(5, runs.Count(run => run.Split(' ', 2) is [_, var shown] && shown == verdict), $"{name}: verdicts");
        double time = runs.Select(run => double.Parse(run.Split(' ')[0], CultureInfo.InvariantCulture)).Median();
        Table.Row($"{name}, {extension}", check.Time, time, Table.AtMost(time / check.Time, 5));
        File.Delete(file);
    }
}
