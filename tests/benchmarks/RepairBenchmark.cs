using System.Text.Json.Nodes;

namespace MorseDaemon.Benchmarks;

/// <summary>morsed repair as a whole process, beside morsed check on the same file.</summary>
internal static class RepairBenchmark
{
    public static async Task RunAsync()
    {
        (string Name, Mesh Mesh, double Target)[] cases =
        [
            ("1M scan with 5,000 holes and 5,000 fins", Specimens.Scan(1_000_000), 10),
            ("a flat hole with a rim of 10,000 edges", Cup(10_000, wave: 0), double.PositiveInfinity),
            ("a wavy one", Cup(10_000, wave: 0.1), double.PositiveInfinity),
        ];
        Table.Head("mesh", "check, ms", "repair, ms", "repair ÷ check");
        foreach (var (name, mesh, target) in cases)
        {
            string file = MeshWriters.Write(mesh, "ply");
            string output = Tools.ScratchFile("repaired.ply");
            var check = await CheckBenchmark.MeasureAsync(Tools.Morsed, "check", "--json", file);
            var times = new List<double>();
            for (int run = 0; run < 3; run++)
            {
                File.Delete(output);
                times.Add(await Timing.OfAsync(() => Tools.RunAsync(Tools.Morsed, "repair", file, "-o", output)));
            }

            var verdict = JsonNode.Parse(await Tools.RunAsync(Tools.Morsed, "check", "--json", output))!;
            Table.Agree(true, (bool)verdict["geometry"]!["solid"]!, name);
            Table.Row(name, check.Time, times.Median(), Table.AtMost(times.Median() / check.Time, target));
        }

        MeasureGrowth();
    }

    /// <summary>In one process: ten times the input, and the same repair without its inspection.</summary>
    private static void MeasureGrowth()
    {
        (string Name, Func<int, Mesh> Make)[] kinds =
        [
            ("holes and fins", Specimens.Scan),
            ("inside-out parts within a ring's box", PartsInARing),
            ("every face apart", Unwelded),
        ];
        Table.Head("mesh", "22k faces, ms", "220k, ms", "growth", "220k uninspected, ms", "inspected ÷ uninspected");
        foreach (var (name, make) in kinds)
        {
            var (small, large) = (new Document(make(22_000)).Snapshot(), new Document(make(220_000)).Snapshot());
            var after = large.Repair(new()).After;
            Table.Agree((0, 0), (after.Count(Code.BoundaryEdge), after.Count(Code.InsideOut)), name);
            var runs = Enumerable
                .Range(0, 5)
                .Select(_ => (Small: Time(small, true), Large: Time(large, true), Bare: Time(large, false)))
                .ToList();
            var (few, many, bare) = (
                runs.Select(run => run.Small).Median(),
                runs.Select(run => run.Large).Median(),
                runs.Select(run => run.Bare).Median()
            );
            Table.Row(name, few, many, Table.AtMost(many / few, 20), bare, Table.AtMost(many / bare, 1.33));
        }

        static double Time(Snapshot mesh, bool isInspected) =>
            Timing.MedianOf(1, () => mesh.Repair(new() { IsInspected = isInspected }));
    }

    /// <summary>Mirrored cubes in the opening of a torus which one more cube crosses.</summary>
    private static Mesh PartsInARing(int triangles)
    {
        var cubes = Solids.Cubes(triangles / 2);
        double size = Box.Of(cubes.Positions.Span).DiagonalTimes(1);
        var ring = Specimens.Torus(triangles / 2);
        var link = Solids.Placed(Solids.Cubes(12), point => point + ring.Positions.Span[0] - new Point(0.5, 0.5, 0.5));
        return Shapes.Union(ring, link, Solids.Placed(cubes, point => point * (-0.3 / size)));
    }

    /// <summary>A torus as an exporter with six digits leaves it: each face has corners of its own.</summary>
    private static Mesh Unwelded(int triangles)
    {
        var (torus, random) = (Specimens.Torus(triangles), new Random(1));
        var positions = Array.ConvertAll(torus.Corners.ToArray(), corner =>
            torus.Positions.Span[(int)corner] * (1 + (1e-6 * random.NextDouble()))
        );
        return torus with
        {
            VertexCount = positions.Length,
            Positions = positions,
            Corners = Enumerable.Range(0, positions.Length).Select(corner => (uint)corner).ToArray(),
        };
    }

    /// <summary>A cone that is open at its top, whose rim has lobes and may rise and fall.</summary>
    private static Mesh Cup(uint rim, double wave)
    {
        var builder = new Shapes.Builder { Positions = { new(0, 0, -3) } };
        for (uint i = 0; i < rim; i++)
        {
            double angle = Math.Tau * i / rim;
            double radius = 1 + (0.2 * Math.Cos(5 * angle));
            builder.Positions.Add(new(radius * Math.Cos(angle), radius * Math.Sin(angle), wave * Math.Sin(7 * angle)));
            builder.Face(0, 1 + ((i + 1) % rim), 1 + i);
        }

        return builder.ToMesh();
    }
}
