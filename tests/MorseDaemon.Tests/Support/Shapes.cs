using MorseDaemon.Analysis;

namespace MorseDaemon.Tests;

/// <summary>Generated meshes whose topology is known. The benchmarks use them too.</summary>
internal static class Shapes
{
    public enum Gluing
    {
        Open,
        Straight,
        Twisted,
    }

    public static Mesh Torus(int width, int height, bool triangles = true) =>
        Grid(width, height, Gluing.Straight, Gluing.Straight, triangles);

    public static Mesh Klein(int width, int height, bool triangles = true) =>
        Grid(width, height, Gluing.Twisted, Gluing.Straight, triangles);

    /// <summary>
    /// A grid of squares, row by row, with each pair of opposite borders glued as asked. Only the first pair can be
    /// twisted.
    /// </summary>
    public static Mesh Grid(int width, int height, Gluing across, Gluing along, bool triangles = true)
    {
        int columns = across == Gluing.Open ? width + 1 : width,
            rows = along == Gluing.Open ? height + 1 : height;
        var builder = new Builder();
        for (int y = 0; y < rows; y++)
        {
            for (int x = 0; x < columns; x++)
            {
                double u = 2 * Math.PI * x / columns,
                    v = 2 * Math.PI * y / rows;
                builder.Positions.Add(
                    new((3 + Math.Cos(v)) * Math.Cos(u), (3 + Math.Cos(v)) * Math.Sin(u), Math.Sin(v))
                );
            }
        }

        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
            {
                builder.Quad(At(x, y), At(x + 1, y), At(x + 1, y + 1), At(x, y + 1), triangles);
            }
        }

        return builder.ToMesh();

        uint At(int x, int y) =>
            (uint)((((x == columns && across == Gluing.Twisted ? height - y : y) % rows) * columns) + (x % columns));
    }

    /// <summary>
    /// A closed slab with a square tunnel at every odd place of its grid: genus <paramref name="across"/> ×
    /// <paramref name="along"/>.
    /// </summary>
    public static Mesh Slab(int across, int along, bool triangles = true) =>
        Voxels(
            (2 * across) + 1,
            (2 * along) + 1,
            1,
            (x, y, _) => x % 2 == 0 || y % 2 == 0,
            innerWalls: false,
            triangles
        );

    /// <summary>The faces of a set of unit cubes, wound outwards, with or without the walls between them.</summary>
    public static Mesh Voxels(
        int nx,
        int ny,
        int nz,
        Func<int, int, int, bool> solid,
        bool innerWalls,
        bool triangles = false
    )
    {
        var builder = new Builder();
        var ids = new Dictionary<(int, int, int), uint>();
        for (int z = 0; z <= nz; z++)
        {
            for (int y = 0; y <= ny; y++)
            {
                for (int x = 0; x <= nx; x++)
                {
                    Wall(
                        Solid(x - 1, y, z),
                        Solid(x, y, z),
                        (x, y, z),
                        (x, y + 1, z),
                        (x, y + 1, z + 1),
                        (x, y, z + 1)
                    );
                    Wall(
                        Solid(x, y - 1, z),
                        Solid(x, y, z),
                        (x, y, z),
                        (x, y, z + 1),
                        (x + 1, y, z + 1),
                        (x + 1, y, z)
                    );
                    Wall(
                        Solid(x, y, z - 1),
                        Solid(x, y, z),
                        (x, y, z),
                        (x + 1, y, z),
                        (x + 1, y + 1, z),
                        (x, y + 1, z)
                    );
                }
            }
        }

        return builder.ToMesh();

        bool Solid(int x, int y, int z) => x >= 0 && y >= 0 && z >= 0 && x < nx && y < ny && z < nz && solid(x, y, z);

        void Wall(bool behind, bool ahead, (int, int, int) a, (int, int, int) b, (int, int, int) c, (int, int, int) d)
        {
            if (behind != ahead || (behind && innerWalls))
            {
                builder.Quad(Id(a), Id(behind ? b : d), Id(c), Id(behind ? d : b), triangles);
            }
        }

        uint Id((int X, int Y, int Z) point)
        {
            if (ids.TryAdd(point, (uint)ids.Count))
            {
                builder.Positions.Add(new(point.X, point.Y, point.Z));
            }

            return ids[point];
        }
    }

    /// <summary>
    /// A disc whose rim is wrapped <paramref name="order"/> times round a triangle, so that H1 is Z/order.
    /// </summary>
    public static Mesh Moore(int order)
    {
        var builder = new Builder();
        uint ring = 3 * (uint)order;
        builder.Positions.AddRange(
            Enumerable.Range(0, (int)ring + 4).Select(i => new Point(Math.Cos(i), Math.Sin(i), i))
        );
        for (uint i = 0; i < ring; i++)
        {
            builder.Quad(i % 3, (i + 1) % 3, 4 + ((i + 1) % ring), 4 + i, triangles: true);
            builder.Face(3, 4 + i, 4 + ((i + 1) % ring));
        }

        return builder.ToMesh();
    }

    /// <summary>The mesh with some of its faces there twice. All must have one size.</summary>
    public static Mesh WithDoubles(Mesh mesh, int every)
    {
        var doubles = mesh
            .Corners.ToArray()
            .Chunk(mesh.FaceSizes.Span[0])
            .Where((_, face) => face % every == 0)
            .ToList();
        return mesh with
        {
            FaceSizes = (int[])[.. mesh.FaceSizes.Span, .. doubles.Select(face => face.Length)],
            Corners = (uint[])[.. mesh.Corners.Span, .. doubles.SelectMany(face => face)],
        };
    }

    /// <summary>The mesh without some of its faces. All must have one size.</summary>
    public static Mesh Without(Mesh mesh, Func<int, bool> gone)
    {
        uint[][] kept = [.. mesh.Corners.ToArray().Chunk(mesh.FaceSizes.Span[0]).Where((_, face) => !gone(face))];
        return mesh with
        {
            Corners = kept.SelectMany(face => face).ToArray(),
            FaceSizes = Array.ConvertAll(kept, face => face.Length),
        };
    }

    /// <summary>The meshes side by side, as separate components. They must have positions and no ids.</summary>
    public static Mesh Union(params IEnumerable<Mesh> meshes)
    {
        var builder = new Builder();
        foreach (var mesh in meshes)
        {
            uint first = (uint)builder.Positions.Count;
            builder.Positions.AddRange(mesh.Positions.Span);
            builder.Sizes.AddRange(mesh.FaceSizes.Span);
            builder.Corners.AddRange(mesh.Corners.ToArray().Select(corner => corner + first));
        }

        return builder.ToMesh();
    }

    /// <summary>
    /// The same mesh with its vertices and faces in a random order. It must have positions and no ids.
    /// </summary>
    public static Mesh Shuffled(Mesh mesh, int seed)
    {
        var random = new Random(seed);
        uint[] renamed = [.. Enumerable.Range(0, mesh.VertexCount).Select(i => (uint)i)];
        random.Shuffle(renamed);
        var builder = new Builder();
        builder.Positions.AddRange(mesh.Positions.Span);
        for (int i = 0; i < renamed.Length; i++)
        {
            builder.Positions[(int)renamed[i]] = mesh.Positions.Span[i];
        }

        int offset = 0;
        var faces = mesh.FaceSizes.ToArray().Select(size => new Range(offset, offset += size)).ToArray();
        random.Shuffle(faces);
        foreach (var face in faces)
        {
            builder.Face([.. mesh.Corners[face].ToArray().Select(corner => renamed[corner])]);
        }

        return builder.ToMesh();
    }

    internal sealed class Builder
    {
        public List<Point> Positions { get; } = [];

        public List<int> Sizes { get; } = [];

        public List<uint> Corners { get; } = [];

        public void Face(params ReadOnlySpan<uint> corners)
        {
            Sizes.Add(corners.Length);
            Corners.AddRange(corners);
        }

        public void Quad(uint a, uint b, uint c, uint d, bool triangles)
        {
            if (triangles)
            {
                Face(a, b, c);
                Face(a, c, d);
            }
            else
            {
                Face(a, b, c, d);
            }
        }

        public Mesh ToMesh() =>
            new()
            {
                VertexCount = Positions.Count,
                Positions = Positions.ToArray(),
                FaceSizes = Sizes.ToArray(),
                Corners = Corners.ToArray(),
            };
    }
}
