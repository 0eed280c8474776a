namespace MorseDaemon.Benchmarks;

/// <summary>The list of problems after an edit, beside opening the same mesh with its geometry.</summary>
internal static class ProblemBenchmark
{
    private const int Faces = 1_000_000;

    /// <summary>Vertices to drag. Only a move near an open edge has the gaps searched for again.</summary>
    private const uint Inner = 123_456;
    private const uint OnBorder = 100;

    public static Task RunAsync()
    {
        var torus = Specimens.Torus(Faces);
        var small = Solids.Placed(Solids.Cubes(12), point =>
            (point * 0.01) + torus.Positions.Span[0] - new Point(0.004, 0.004, 0.004)
        );
        (string Name, Mesh Mesh, Edit Damage, uint Dragged, string Kinds)[] cases =
        [
            (
                "a torus with holes, a fin, a flipped face and a crossing",
                Shapes.Union(torus, small),
                Damage(torus),
                Inner,
                "fin hole flipped-faces crossing"
            ),
            ("a terrain", Terrain(), new(), Inner, "border"),
            ("a terrain, dragged at its border", Terrain(), new(), OnBorder, "border"),
        ];
        Table.Head("1M faces", "opening, ms", "the list after an edit, ms", "list ÷ opening");
        foreach (var (name, bare, damage, dragged, kinds) in cases)
        {
            var mesh = bare with { Geometry = true };
            double opening = Timing.MedianOf(3, () => Specimens.Open(mesh));
            var document = Specimens.Open(mesh);
            document.Apply(damage);
            double listing = Enumerable
                .Range(0, 200)
                .Select(step => ListAfterMove(document, mesh, dragged, step))
                .ToList()[100..]
                .Median();
            Table.Agree(
                kinds,
                string.Join(' ', document.ListProblems(new()).Groups.Select(group => group.Kind.Name)),
                name
            );
            Table.Row(name, opening, listing, Table.AtMost(listing / opening, 0.02));
        }

        return Task.CompletedTask;
    }

    private static double ListAfterMove(Document document, Mesh mesh, uint dragged, int step)
    {
        document.Apply(
            new() { MoveVertices = [new(dragged, mesh.Positions.Span[(int)dragged] + new Point(0, 0, 1e-7 * step))] }
        );
        return Timing.Of(() => document.ListProblems(new()));
    }

    private static Edit Damage(Mesh torus)
    {
        const uint Free = 5_000_000;
        var (flipped, finned) = (Corners(400_000), Corners(600_000));
        return new()
        {
            RemoveFaces = [100_000, 200_000, 300_000, 400_000],
            AddVertices = [new(Free, torus.Positions.Span[(int)finned[0]] * 1.001)],
            AddFaces =
            [
                new(400_000, new[] { flipped[2], flipped[1], flipped[0] }),
                new(Free, new[] { finned[0], finned[1], Free }),
            ],
        };

        uint[] Corners(int face) => torus.Corners.Slice(3 * face, 3).ToArray();
    }

    private static Mesh Terrain()
    {
        const uint Side = 708;
        var builder = new Shapes.Builder();
        for (uint i = 0; i < Side * Side; i++)
        {
            builder.Positions.Add(new(i % Side, i / Side, 0.2 * Math.Sin(i)));
            if (i % Side > 0 && i > Side)
            {
                builder.Face(i - Side - 1, i - Side, i);
                builder.Face(i - Side - 1, i, i - 1);
            }
        }

        return builder.ToMesh();
    }
}
