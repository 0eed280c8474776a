using static MorseDaemon.Tests.Shapes;
using static MorseDaemon.Tests.Surgeries;

namespace MorseDaemon.Benchmarks;

/// <summary>
/// The edits that are hard for the design, on about 1M faces, as round trips beside that of opening the mesh.
/// </summary>
internal static class HardEditBenchmark
{
    private const int Side = 708;
    private const int Runs = 5;

    public static async Task RunAsync()
    {
        using var daemon = new RunningDaemon();
        var torus = Torus(Side, Side);
        await WarmUpAsync(daemon);
        Table.Head("edit", "ms", "opening, ms", "ratio");
        await RingsAsync(daemon);
        await BridgesAsync(daemon, torus);
        await WallsAsync(daemon);
        await LargeAsync(daemon, torus);

        Table.Head("local edits", "median µs", "p99 µs", "slowest ÷ opening");
        await LocalAsync(daemon, "on a torus, for comparison", torus, new(torus));
        var klein = Klein(Side, Side);
        await LocalAsync(daemon, "on a Klein bottle", klein, new(klein));
        await LocalAsync(
            daemon,
            "on its twisted seam",
            klein,
            new(klein) { Choose = (random, _) => (2 * Side * random.Next(Side)) + random.Next(2) }
        );
        var doubled = WithDoubles(torus, every: 101);
        await LocalAsync(daemon, "with 1% of the faces doubled", doubled, new(doubled));
        var band = Grid(125_000, 4, Gluing.Straight, Gluing.Open);
        await LocalAsync(
            daemon,
            "beside a rim of 125,000 edges",
            band,
            new(band) { Choose = (random, _) => random.Next(250_000) }
        );
    }

    /// <summary>The runtime optimises these paths after some dozens of edits, as in an afternoon's work.</summary>
    private static async Task WarmUpAsync(RunningDaemon daemon)
    {
        var (tube, block) = (Torus(20, 500), Block(8));
        foreach (var (mesh, faces) in new[] { (tube, Ring(20, 100)), (block, [800]) })
        {
            for (int run = 0; run < 40; run++)
            {
                var document = await daemon.OpenAsync("hard", mesh);
                await document.TimeAsync(Delete(faces));
                await document.TimeAsync(Restore(mesh, faces));
                await document.CloseAsync();
            }
        }
    }

    private static async Task RingsAsync(RunningDaemon daemon)
    {
        (string Name, Mesh Mesh, uint[] Ring, double Target)[] rings =
        [
            ("a ring of 100 triangles", Torus(50, 10_000), Ring(50, 3000), 0.02),
            ("one that runs across the order of the faces", Torus(10_000, 50), RingAcross(10_000, 50, 3000), 0.02),
            ("a ring of 1,000 triangles", Torus(500, 1000), Ring(500, 300), 0.1),
        ];
        foreach (var (name, mesh, ring, target) in rings)
        {
            await SequenceAsync(
                daemon,
                mesh,
                new($"cut {name}", Delete(ring), (1, 1, 0), target),
                new($"close {name}", Restore(mesh, ring), (1, 2, 1), target)
            );
        }
    }

    private static Task BridgesAsync(RunningDaemon daemon, Mesh torus)
    {
        var plain = Bridge(torus, 7000, 500_000, twisted: false);
        var twisted = Bridge(torus, 300_000, 800_500, twisted: true);
        return SequenceAsync(
            daemon,
            torus,
            new("bridge two faces far apart", plain.Bridge, (1, 4, 1), 0.02),
            new("undo that", plain.Undo, (1, 2, 1), 0.02),
            new("make a one-sided bridge", twisted.Bridge, (1, 3, 0), 0.02),
            new("undo the one-sided bridge", twisted.Undo, (1, 2, 1), 0.02)
        );
    }

    private static Task WallsAsync(RunningDaemon daemon)
    {
        const int Rooms = 69 * 69 * 69;
        var block = Block(69);
        return SequenceAsync(
            daemon,
            block,
            new("delete a wall in a block of voxels", Delete(500_000), (1, 0, Rooms - 1), 0.005),
            new("restore the wall", Restore(block, 500_000), (1, 0, Rooms), 0.005)
        );
    }

    /// <summary>These cost a part of the mesh.</summary>
    private static Task LargeAsync(RunningDaemon daemon, Mesh torus)
    {
        var (row, middle, all) = (Ring(Side, 0), Ring(Side, Side / 2), Range(0, torus.FaceSizes.Length));
        var mirrored = row.Select(id => new NewFace(
            id,
            Array.ConvertAll(FaceOf(torus, id).Corners.ToArray(), at => at < Side ? (Side - at) % Side : at)
        ));
        return SequenceAsync(
            daemon,
            torus,
            new("cut the torus into a tube", Delete(row), (1, 1, 0)),
            new("cut the tube into halves", Delete(middle), (2, 2, 0)),
            new("join the halves", Restore(torus, middle), (1, 1, 0)),
            new("close the tube with a twist", new() { AddFaces = [.. mirrored] }, (1, 1, 0)),
            new("cut the Klein bottle elsewhere", Delete(middle), (1, 1, 0)),
            new("delete 3% of the faces", Delete(all[^(20 * 2 * Side)..]), (2 + (19 * Side), 2, 0))
        );
    }

    private static Mesh Block(int side) => Voxels(side, side, side, (_, _, _) => true, innerWalls: true);

    private static async Task SequenceAsync(RunningDaemon daemon, Mesh mesh, params Step[] steps)
    {
        var (opens, times) = (new List<double>(), steps.ToDictionary(step => step, _ => new List<double>()));
        for (int run = 0; run < Runs; run++)
        {
            var document = await daemon.OpenAsync("hard", mesh);
            opens.Add(document.OpenTime);
            foreach (var step in steps)
            {
                times[step].Add(await document.TimeAsync(step.Edit));
                var found = document.Report.Summary.Betti;
                Table.Agree(step.Betti, ((int)found.D0, (int)found.D1, (int)found.D2), step.Name);
            }

            await document.CloseAsync();
        }

        foreach (var (step, taken) in times)
        {
            double ratio = taken.Median() / opens.Median();
            Table.Row(step.Name, taken.Median(), opens.Median(), Table.AtMost(ratio, step.Target));
        }
    }

    private static async Task LocalAsync(RunningDaemon daemon, string name, Mesh mesh, LocalEdits edits)
    {
        var document = await daemon.OpenAsync("hard", mesh);
        var (betti, times) = (document.Report.Summary.Betti, new List<double>());
        foreach (var (_, edit) in Enumerable.Range(0, 2000).SelectMany(_ => edits.Round()))
        {
            times.Add(await document.TimeAsync(edit));
        }

        Table.Agree(betti, document.Report.Summary.Betti, name);
        Table.Row(
            name,
            1000 * times.Median(),
            1000 * times.Quantile(0.99),
            Table.AtMost(times.Max() / document.OpenTime, 1)
        );
        await document.CloseAsync();
    }

    private sealed record Step(string Name, Edit Edit, (int, int, int) Betti, double Target = 1);
}
