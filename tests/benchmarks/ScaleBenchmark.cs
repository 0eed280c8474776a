namespace MorseDaemon.Benchmarks;

/// <summary>How the time of an analysis, and the memory that its document holds, grow with the mesh.</summary>
internal static class ScaleBenchmark
{
    public static async Task RunAsync()
    {
        (string Name, Func<int, Mesh> Make, int Triangles)[] kinds =
        [
            ("torus", Specimens.Torus, 1_000_000),
            ("torus", Specimens.Torus, 10_000_000),
            ("torus with sparse ids", triangles => WithSparseIds(Specimens.Torus(triangles)), 1_000_000),
            ("shuffled torus", Specimens.Shuffled, 1_000_000),
            ("shuffled torus", Specimens.Shuffled, 10_000_000),
            ("Klein bottle", Specimens.Klein, 1_000_000),
            ("a handle to 20 triangles", Specimens.Handles, 1_000_000),
            ("shells", Specimens.Shells, 1_200_000),
            ("scan with holes and fins", Specimens.Scan, 1_000_000),
            ("voxels with inner walls", Specimens.Voxels, 1_000_000),
        ];
        Specimens.WarmUp();
        Table.Head("mesh", "triangles", "bytes held a triangle", "time ÷ a tenth's", "CGAL's", "memory ÷ a tenth's");
        foreach (var (name, make, triangles) in kinds)
        {
            var (small, large) = (make(triangles / 10), make(triangles));
            double bytes = BytesForTriangle(large);
            double? cgal = await CgalGrowthAsync(small, large);
            Table.Row(
                name,
                (double)triangles,
                Table.AtMost(bytes, 150),
                Table.AtMost(10 * Slowdown(small, large), Math.Round(1.25 * cgal ?? 20, 1)),
                cgal ?? (object)"cannot hold it",
                Table.AtMost(10 * bytes / BytesForTriangle(small), 11)
            );
        }
    }

    /// <summary>
    /// Growth beyond ten times is mostly that of waiting for memory, which the peer shares. Its fastest runs count too.
    /// </summary>
    private static async Task<double?> CgalGrowthAsync(Mesh small, Mesh large)
    {
        var times = new List<double>();
        foreach (var mesh in new[] { small, large })
        {
            var summary = new Document(mesh).Latest.Summary;
            if (!Peers.CgalCanHold(summary) || !mesh.VertexIds.IsEmpty)
            {
                return null;
            }

            string file = MeshWriters.Write(mesh, "ply");
            times.Add((await Peers.CgalAsync(file, summary)).Min() / mesh.FaceSizes.Length);
            File.Delete(file);
        }

        return 10 * times[1] / times[0];
    }

    /// <summary>
    /// The time for one triangle of the large mesh over that of the small. They take turns, so that both meet the same
    /// machine and heap. The fastest runs count, since a pause would weigh more on the small mesh and flatter the
    /// ratio.
    /// </summary>
    private static double Slowdown(Mesh small, Mesh large)
    {
        var rounds = Enumerable
            .Range(0, large.FaceSizes.Length > 2_000_000 ? 5 : 15)
            .Select(_ => (Large: Fastest(large, 1), Small: Fastest(small, 3)))
            .ToList();
        return rounds.Min(round => round.Large) / rounds.Min(round => round.Small);

        static double Fastest(Mesh mesh, int runs) =>
            Timing.Runs(runs, () => _ = new Document(mesh)).Min() / mesh.FaceSizes.Length;
    }

    private static double BytesForTriangle(Mesh mesh)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var document = Specimens.Open(mesh);
        long held = GC.GetTotalMemory(forceFullCollection: true) - before;
        GC.KeepAlive(document);
        GC.KeepAlive(mesh);
        return (double)held / mesh.FaceSizes.Length;
    }

    private static Mesh WithSparseIds(Mesh mesh) =>
        mesh with
        {
            VertexIds = Enumerable.Range(0, mesh.VertexCount).Select(Sparse).ToArray(),
            FaceIds = Enumerable.Range(0, mesh.FaceSizes.Length).Select(Sparse).ToArray(),
            Corners = mesh.Corners.ToArray().Select(corner => Sparse((int)corner)).ToArray(),
        };

    private static uint Sparse(int index) => (uint)index * 2654435761;
}
