using System.Globalization;
using System.Runtime.InteropServices;

namespace MorseDaemon.Benchmarks;

/// <summary>The milliseconds that each peer takes from arrays to its answer, which must agree with ours.</summary>
internal static class Peers
{
    public static bool CgalCanHold(Summary summary) => summary.EdgeManifold && summary.Torsion.Count == 0;

    public static async Task<List<double>> CgalAsync(string file, Summary summary, int runs = 5)
    {
        var times = new List<double>();
        for (int run = 0; run < runs; run++)
        {
            times.Add(TimeOf(await Tools.RunAsync(Tools.Cgal, "arrays", file), CgalAnswer(summary), "CGAL"));
        }

        return times;
    }

    /// <summary>CGAL's search for self-intersections: the median of some runs. The mesh must be of triangles.</summary>
    public static async Task<double> CgalContactsAsync(Mesh mesh, int facesInContact, int runs)
    {
        string points = Tools.ScratchFile("points.f64");
        File.WriteAllBytes(points, MemoryMarshal.AsBytes(mesh.Positions.Span));
        var times = new List<double>();
        for (int run = 0; run < runs; run++)
        {
            string output = await Tools.RunAsync(Tools.ScratchFile("cgal-contacts"), points, WriteTriangles(mesh));
            times.Add(TimeOf(output, $"{facesInContact}", "CGAL"));
        }

        return times.Median();
    }

    /// <summary>One run of GUDHI or Gmsh. The mesh must be of triangles.</summary>
    public static async Task<double> HomologyAsync(string peer, Mesh mesh, string betti) =>
        TimeOf(
            await Tools.RunAsync(Tools.Python, "tests/benchmarks/peers/homology.py", peer, WriteTriangles(mesh)),
            betti,
            peer
        );

    /// <summary>The corners as a file that numpy can read.</summary>
    public static string WriteTriangles(Mesh mesh)
    {
        string file = Tools.ScratchFile("triangles.u32");
        File.WriteAllBytes(file, MemoryMarshal.AsBytes(mesh.Corners.Span));
        return file;
    }

    public static string CgalAnswer(Summary summary) =>
        $"{summary.Euler} {summary.Sheets} {summary.BoundaryLoops} {summary.Count(Code.NonManifoldVertex)} 0";

    public static double TimeOf(string output, string expected, string peer)
    {
        string[] parts = output.Trim().Split(' ', 2);
        Table.Agree(expected, parts[^1], peer);
        return double.Parse(parts[0], CultureInfo.InvariantCulture);
    }
}
