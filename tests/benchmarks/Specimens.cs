namespace MorseDaemon.Benchmarks;

/// <summary>The kinds of mesh that are measured, each at about a given number of triangles.</summary>
internal static class Specimens
{
    public static Mesh Torus(int triangles) => Shapes.Torus(Root(triangles, 2), Root(triangles, 2));

    public static Mesh Shuffled(int triangles) => Shapes.Shuffled(Torus(triangles), seed: 1);

    public static Mesh Klein(int triangles) => Shapes.Klein(Root(triangles, 2), Root(triangles, 2));

    /// <summary>One handle to every 20 triangles.</summary>
    public static Mesh Handles(int triangles) => Shapes.Slab(Root(triangles, 20), Root(triangles, 20));

    /// <summary>Separate cubes of 12 triangles.</summary>
    public static Mesh Shells(int triangles) => Shapes.Union(Enumerable.Repeat(Block(1), triangles / 12));

    /// <summary>A block of voxels with all its inner walls.</summary>
    public static Mesh Voxels(int triangles) => Block((int)Math.Round(Math.Cbrt(triangles / 6.0) - (1.0 / 3)));

    /// <summary>A torus in which one triangle in 200 is missing, and as many carry a fin.</summary>
    public static Mesh Scan(int triangles)
    {
        var (mesh, random) = (Torus(triangles), new Random(1));
        List<Point> positions = [.. mesh.Positions.Span];
        List<uint> corners = [];
        foreach (uint[] face in mesh.Corners.ToArray().Chunk(3))
        {
            int luck = random.Next(200);
            corners.AddRange(
                luck switch
                {
                    0 => [],
                    1 => [.. face, face[0], face[1], (uint)positions.Count],
                    _ => face,
                }
            );
            if (luck == 1)
            {
                positions.Add(new(random.NextDouble(), random.NextDouble(), 2));
            }
        }

        return new()
        {
            VertexCount = positions.Count,
            Positions = positions.ToArray(),
            Corners = corners.ToArray(),
            FaceSizes = Enumerable.Repeat(3, corners.Count / 3).ToArray(),
        };
    }

    /// <summary>A document as a daemon opens it.</summary>
    public static Document Open(Mesh mesh)
    {
        var document = new Document(mesh);
        document.PrepareForEdits();
        return document;
    }

    /// <summary>
    /// Lets the runtime optimise the analysis, as it has in a daemon that has been running. The check benchmark
    /// measures a cold start.
    /// </summary>
    public static void WarmUp()
    {
        Mesh[] meshes = [Torus(50_000), Scan(50_000), Shells(50_000), Voxels(10_000)];
        for (int run = 0; run < 160; run++)
        {
            Open(meshes[run % meshes.Length]);
        }
    }

    private static Mesh Block(int side) =>
        Shapes.Voxels(side, side, side, (_, _, _) => true, innerWalls: true, triangles: true);

    private static int Root(int triangles, double each) => (int)Math.Round(Math.Sqrt(triangles / each));
}
