namespace MorseDaemon.Benchmarks;

/// <summary>From arrays in memory to the full report, beside each peer on the same arrays.</summary>
internal static class PeerBenchmark
{
    private const string NotRun = "–";

    public static async Task RunAsync()
    {
        Case[] cases =
        [
            new("torus", () => Specimens.Torus(100_000)) { Gmsh = true },
            new("torus", () => Specimens.Torus(1_000_000)) { CgalTarget = 6, GudhiTarget = 15 },
            new("the same, shuffled", () => Specimens.Shuffled(1_000_000)) { CgalTarget = 3, GudhiTarget = 15 },
            new("torus", () => Specimens.Torus(10_000_000)) { Gudhi = false },
            new("Klein bottle", () => Specimens.Klein(1_000_000)),
            new("genus 10,000", () => Specimens.Handles(200_000)) { GudhiTarget = 50 },
            new("100,000 shells", () => Specimens.Shells(1_200_000)),
            new("scan with holes and fins", () => Specimens.Scan(1_000_000)),
            new("voxels with inner walls", () => Specimens.Voxels(1_000_000)) { GudhiTarget = 10 },
        ];
        Specimens.WarmUp();
        Table.Head("mesh", "triangles", "ms", "ready for edits, ms", "CGAL ÷ this", "GUDHI ÷ this", "Gmsh ÷ this");
        foreach (var specimen in cases)
        {
            var mesh = specimen.Make();
            var summary = new Document(mesh).Latest.Summary;
            int runs = summary.Faces > 2_000_000 ? 5 : 15;
            string file = MeshWriters.Write(mesh, "ply");
            string betti = $"{summary.Betti.D0} {summary.Betti.D1} {summary.Betti.D2}";
            var (ours, cgal) = await InTurnWithCgalAsync(mesh, file, summary, runs);
            double editable = Timing.MedianOf(runs, () => Specimens.Open(mesh));
            Table.Row(
                specimen.Name,
                (double)summary.Faces,
                ours,
                editable,
                cgal is { } theirs ? Table.AtLeast(theirs / ours, specimen.CgalTarget) : "cannot hold it",
                specimen.Gudhi
                    ? Table.AtLeast(await Peers.HomologyAsync("gudhi", mesh, betti) / ours, specimen.GudhiTarget)
                    : NotRun,
                specimen.Gmsh ? await Peers.HomologyAsync("gmsh", mesh, betti) / ours : NotRun
            );
            File.Delete(file);
        }
    }

    /// <summary>Medians. The two take turns, so that both meet the same machine.</summary>
    private static async Task<(double Ours, double? Cgal)> InTurnWithCgalAsync(
        Mesh mesh,
        string file,
        Summary summary,
        int runs
    )
    {
        const int Rounds = 5;
        var (ours, cgal) = (new List<double>(), new List<double>());
        for (int round = 0; round < Rounds; round++)
        {
            ours.AddRange(Timing.Runs(runs / Rounds, () => _ = new Document(mesh)));
            if (Peers.CgalCanHold(summary))
            {
                cgal.AddRange(await Peers.CgalAsync(file, summary, runs: 1));
            }
        }

        return (ours.Median(), cgal.Count > 0 ? cgal.Median() : null);
    }

    private sealed record Case(
        string Name,
        Func<Mesh> Make,
        bool Gudhi = true,
        bool Gmsh = false,
        double CgalTarget = 0,
        double GudhiTarget = 0
    );
}
