using MorseDaemon.Topology;

namespace MorseDaemon.Benchmarks;

/// <summary>
/// A first analysis of geometry, volumes and depths included, beside CGAL's search for self-intersections alone.
/// </summary>
internal static class GeometryBenchmark
{
    public static async Task RunAsync()
    {
        (string Name, Mesh Mesh, double Target)[] cases =
        [
            ("torus", Specimens.Torus(1_000_000), 3),
            ("the same, shuffled", Specimens.Shuffled(1_000_000), 0),
            ("flat plate of voxels", Solids.Plate(1_000_000), 8),
            ("cone of two fans", Solids.Cone(8000), 5),
            ("two tori that cross", Solids.CrossingTori(1_000_000), 0),
            ("100,000 cubes", Solids.Cubes(1_200_000), 0),
            ("100,000 cavities in a block", Solids.Foam(1_200_000), 0),
        ];
        WarmUp();
        Table.Head("mesh", "triangles", "faces in contact", "ms", "CGAL ÷ this", "more bytes a triangle");
        foreach (var (name, mesh, target) in cases)
        {
            var analyse = Analyser(mesh);
            long before = GC.GetTotalMemory(forceFullCollection: true);
            var geometry = analyse();
            double bytes = (double)(GC.GetTotalMemory(forceFullCollection: true) - before) / mesh.FaceSizes.Length;
            int inContact = geometry.FacesInContact.Count();
            double ours = Timing.MedianOf(7, () => analyse());
            double cgal = await Peers.CgalContactsAsync(mesh, inContact, runs: target > 3 ? 1 : 3);
            Table.Row(
                name,
                (double)mesh.FaceSizes.Length,
                (double)inContact,
                ours,
                Table.AtLeast(cgal / ours, target),
                target > 0 ? Table.AtMost(bytes, 60) : bytes
            );
        }

        var burr = Solids.Burr(100_000) with { Geometry = true };
        Summary? summary = null;
        double time = Timing.Of(() => summary = new Document(burr).Latest.Summary);
        Table.Agree(true, summary!.Geometry!.Incomplete, "the limit on work");
        Console.WriteLine($"\n100,000 triangles through one point are answered as incomplete after {time:N0} ms.");
    }

    public static void WarmUp()
    {
        Mesh[] meshes = [Solids.CrossingTori(40_000), Solids.Plate(20_000), Solids.Foam(20_000), Solids.Cone(400)];
        for (int run = 0; run < 60; run++)
        {
            _ = new Document(meshes[run % meshes.Length] with { Geometry = true });
        }
    }

    private static Func<MeshGeometry> Analyser(Mesh mesh)
    {
        var complex = new CellComplex(mesh.VertexCount, mesh.FaceSizes, mesh.Corners, []);
        var topology = new MeshTopology(complex, [], default);
        var surface = new Surface(complex, new(mesh.Positions.ToArray()), vertex => (uint)vertex.Index);
        return () => new(surface, topology, default);
    }
}
