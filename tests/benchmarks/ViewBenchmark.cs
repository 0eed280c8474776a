using System.Globalization;

namespace MorseDaemon.Benchmarks;

/// <summary>From starting morsed view to the first picture in Chromium, drawing apart, beside morsed check.</summary>
internal static class ViewBenchmark
{
    private const int Runs = 5;
    private const string Driver = "artifacts/web-tests/first-picture.js";

    public static async Task RunAsync()
    {
        Table.Head("1M triangles", "check: ms", "first picture: ms", "picture ÷ check");
        await MeasureAsync("torus", Specimens.Torus(1_000_000), "ply", "Solid");
        await MeasureAsync("crossing tori", Solids.CrossingTori(1_000_000), "stl", "Not a solid");
    }

    private static async Task MeasureAsync(string name, Mesh mesh, string extension, string verdict)
    {
        string file = MeshWriters.Write(mesh, extension);
        var checks = new List<double>();
        var pictures = new List<double>();
        for (int run = 0; run < Runs; run++)
        {
            checks.Add(await Timing.OfAsync(() => Tools.RunAsync(Tools.Morsed, "check", file)));
            string answer = (await Tools.RunAsync("node", Driver, file)).TrimEnd();
            Table.Agree(verdict, answer[(answer.IndexOf(' ') + 1)..], name);
            pictures.Add(double.Parse(answer.Split(' ')[0], CultureInfo.InvariantCulture));
        }

        double ratio = pictures.Median() / checks.Median();
        Table.Row($"{name}, {extension}", checks.Median(), pictures.Median(), Table.AtMost(ratio, 5));
        File.Delete(file);
    }
}
