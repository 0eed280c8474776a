using System.Globalization;
using System.Text.Json.Nodes;

namespace MorseDaemon.Benchmarks;

/// <summary>morsed check as a whole process, on each format at two sizes.</summary>
internal static class FileSizeBenchmark
{
    public static async Task RunAsync()
    {
        Mesh small = Shapes.Torus(500, 500), large = Shapes.Torus(1581, 1581);
        Table.Head("format", "500k triangles: ms", "peak MB", "5M: time ÷ 500k", "peak ÷ 500k");
        foreach (string extension in MeshWriters.ByExtension.Keys)
        {
            var (time, peak) = await CheckAsync(small, extension);
            var (largeTime, largePeak) = await CheckAsync(large, extension);
            Table.Row(extension, time, peak, Table.AtMost(largeTime / time, 13), Table.AtMost(largePeak / peak, 11));
        }
    }

    private static async Task<(double Time, double Megabytes)> CheckAsync(Mesh mesh, string extension)
    {
        string file = MeshWriters.Write(mesh, extension), usage = Tools.ScratchFile("usage.txt"), answer = "";
        var times = new List<double>();
        for (int run = 0; run < 3; run++)
        {
            times.Add(await Timing.OfAsync(async () => answer = await Tools.RunAsync("/usr/bin/time", "-f", "%M", "-o", usage, Tools.Morsed, "check", "--json", file)));
        }

        File.Delete(file);
        Table.Agree($"{mesh.FaceSizes.Length} [1,2,1]", $"{JsonNode.Parse(answer)!["faces"]} {JsonNode.Parse(answer)!["betti"]!.ToJsonString()}", file);
        return (times.Median(), double.Parse(await File.ReadAllTextAsync(usage), CultureInfo.InvariantCulture) * 1024 / 1e6);
    }
}
