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
            var (ours, cgal) = await GrowthAsync(small, large);
            Table.Row(
                name,
                (double)triangles,
                Table.AtMost(bytes, 150),
                Table.AtMost(ours, Math.Round(1.25 * cgal ?? 20, 1)),
                cgal ?? (object)"cannot hold it",
                Table.AtMost(10 * bytes / BytesForTriangle(small), 11)
            );
        }
    }

    /// <summary>
    /// How much longer the large mesh takes than one a tenth of its size. Growth beyond ten times is mostly that of
    /// waiting for memory, which CGAL shares. All take turns, so that they meet the same machine. The fastest runs
    /// count, since a pause would weigh more on the small mesh and flatter the ratio.
    /// </summary>
    private static async Task<(double Ours, double? Cgal)> GrowthAsync(Mesh smallMesh, Mesh largeMesh)
    {
        using var small = new Sample(smallMesh, "small");
        using var large = new Sample(largeMesh, "large");
        for (int round = 0; round < (largeMesh.FaceSizes.Length > 2_000_000 ? 5 : 15); round++)
        {
            await large.RunAsync(1);
            await small.RunAsync(3);
        }

        return (10 * large.Ours / small.Ours, 10 * large.Cgal / small.Cgal);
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

    /// <summary>A mesh, and the least time that a triangle of it has taken so far.</summary>
    private sealed class Sample : IDisposable
    {
        private readonly Mesh _mesh;
        private readonly Summary _summary;
        private readonly List<double> _ours = [];
        private readonly List<double> _cgal = [];

        /// <summary>Null if CGAL cannot hold the mesh.</summary>
        private readonly string? _file;

        public Sample(Mesh mesh, string name)
        {
            (_mesh, _summary) = (mesh, new Document(mesh).Latest.Summary);
            if (Peers.CgalCanHold(_summary) && mesh.VertexIds.IsEmpty)
            {
                _file = Tools.ScratchFile($"{name}.ply");
                File.Move(MeshWriters.Write(mesh, "ply"), _file, overwrite: true);
            }
        }

        public double Ours => _ours.Min() / _mesh.FaceSizes.Length;

        public double? Cgal => _file is null ? null : _cgal.Min() / _mesh.FaceSizes.Length;

        public async Task RunAsync(int runs)
        {
            _ours.AddRange(Timing.Runs(runs, () => _ = new Document(_mesh)));
            if (_file is not null)
            {
                _cgal.AddRange(await Peers.CgalAsync(_file, _summary, runs));
            }
        }

        public void Dispose()
        {
            if (_file is not null)
            {
                File.Delete(_file);
            }
        }
    }
}
