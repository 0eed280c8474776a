using Grpc.Core;

namespace MorseDaemon.Benchmarks;

/// <summary>
/// The query for short loops, as a round trip beside that of opening the mesh, and how long it holds up edits.
/// </summary>
internal static class LoopBenchmark
{
    public static async Task RunAsync()
    {
        using var daemon = new RunningDaemon();
        var queries = new V1.QueryService.QueryServiceClient(daemon.Channel);
        (string Name, Mesh Mesh, uint Count, double Shortest)[] cases =
        [
            (
                "1M faces, one tunnel 2 × 2 wide",
                Shapes.Voxels(
                    500,
                    500,
                    1,
                    (x, y, _) => (x / 2, y / 2) != (101, 140),
                    innerWalls: false,
                    triangles: true
                ),
                1,
                8
            ),
            ("1M torus", Shapes.Torus(707, 708), 1, 2 * 708 * Math.Sin(Math.PI / 708)),
            (
                "Menger sponge, genus 1409",
                Shapes.Voxels(27, 27, 27, InSponge, innerWalls: false, triangles: true),
                20,
                4
            ),
            ("genus 10,000", Shapes.Slab(100, 100), 20, 4),
        ];
        Table.Head("mesh", "loops", "ms", "÷ opening", "first ÷ shortest", "slowest edit meanwhile, ms", "÷ opening");
        foreach (var (name, mesh, count, shortest) in cases)
        {
            var runs = new List<(double Time, double Open, double Length, double Edit)>();
            for (int run = 0; run < 3; run++)
            {
                var document = await daemon.OpenAsync("loops", mesh);
                List<V1.Loop> loops = [];
                var time = Timing.OfAsync(async () =>
                    loops = await queries
                        .GetLoops(new() { Document = "loops", Handles = count })
                        .ResponseStream.ReadAllAsync()
                        .SelectMany(part => part.Handles)
                        .ToListAsync()
                );
                double slowest = 0;
                for (; !time.IsCompleted; await Task.Delay(2))
                {
                    slowest = Math.Max(slowest, await document.TimeAsync(new()));
                }

                runs.Add((await time, document.OpenTime, loops[0].Length, slowest));
                Table.Agree(count, (uint)loops.Count, name);
                await document.CloseAsync();
            }

            double median = runs.Select(run => run.Time).Median();
            double open = runs.Select(run => run.Open).Median();
            double edit = runs.Select(run => run.Edit).Median();
            double ratio = median / open;
            Table.Row(
                name,
                count,
                median,
                name == cases[0].Name ? Table.AtMost(ratio, 10) : ratio,
                Table.AtMost(runs[0].Length / shortest, 1.5),
                edit,
                mesh.FaceSizes.Length >= 1_000_000 ? Table.AtMost(edit / open, 0.1) : edit / open
            );
        }
    }

    private static bool InSponge(int x, int y, int z) =>
        x + y + z == 0 || ((x % 3 % 2) + (y % 3 % 2) + (z % 3 % 2) < 2 && InSponge(x / 3, y / 3, z / 3));
}
