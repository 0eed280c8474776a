using static MorseDaemon.Tests.Solids;

namespace MorseDaemon.Tests;

/// <summary>The list depends on the mesh, and not on the edits that led to it.</summary>
public class LiveProblemTests
{
    private static readonly Mesh[] Starts =
    [
        Cube(2),
        Shapes.Slab(3, 2),
        Shapes.Klein(4, 4),
        Together(Cube(13, -6, -6, -6), Cube(7, -3, -3, -3).Flipped(), Tetrahedron(2, 1, 1, 1)),
        Shapes.Voxels(2, 2, 2, (x, y, z) => x + y + z != 1, innerWalls: true),
        Specimens.Terrain(12, (x, y) => x * y % 2).Welded(),
        Together(Specimens.Block(1).Select(face => Of(face, [0, 1, 2]))),
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 6 * Rounds * Starts.Length)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void AfterRandomEditsTheLiveListEqualsAFreshOne(int seed)
    {
        var start = Starts[seed % Starts.Length] with { Geometry = seed % 3 != 0 };
        var (document, model) = (new Document(start), Model.Of(start));
        var (onGrid, anyhow) = (new GridEdits(start, point => point, seed), new RandomEdits(model, seed));
        for (int step = 0; step < 25; step++)
        {
            var edit = seed / Starts.Length % 2 == 0 ? onGrid.Next() : anyhow.Next(undoChance: 0.3);
            model.Apply(edit);
            var summary = document.Apply(edit).Summary;

            var live = document.ListProblems(new());

            var fresh = new Document(model.ToMesh() with { Geometry = document.HasGeometry }).ListProblems(new());
            Assert.Equal(Lines(fresh), Lines(live));

            // Whatever keeps a mesh with faces in space from being a solid has a place in the list.
            bool hasFault = live.Groups.Any(group => group.Kind.Severity == Severity.Error);
            Assert.True(
                summary.Geometry is null or { Flaw: Flaw.NoFaces or Flaw.NoPositions }
                    || hasFault != summary.Geometry.Solid
            );
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void InADragTheGapsAreKeptAndTheListEqualsAFreshOne(bool geometry)
    {
        Point[] fin = [new(3, 3, 0), new(4, 3, 0), new(3.5, 3, 1)];
        var sheet = Specimens.Terrain(12, (_, _) => 0);
        var start = sheet.Concat(sheet.Moved(new(12.01, 0, 0))).Append(fin).Welded() with { Geometry = geometry };
        var (document, model, random) = (new Document(start), Model.Of(start), new Random(1));
        HashSet<CrackSearch> searches = [];
        const int Steps = 200;
        for (int step = 0; step < Steps; step++)
        {
            int vertex = random.Next(start.VertexCount);
            var shift = new Point(random.NextDouble(), random.NextDouble(), random.NextDouble()) * 0.02;
            var edit = new Edit { MoveVertices = [new((uint)vertex, start.Positions.Span[vertex] + shift)] };
            model.Apply(edit);
            document.Apply(edit);

            var fresh = new Document(model.ToMesh() with { Geometry = geometry }).ListProblems(new());
            Assert.Equal(Lines(fresh), Lines(document.ListProblems(new())));
            searches.Add(Assert.IsType<KeptGaps>(document.View().State(default).Kept).Cracks);
        }

        // About half of the vertices are far from every open edge.
        Assert.InRange(searches.Count, Steps / 4, 3 * Steps / 4);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ADragFarFromABorderCanMakeItAHole(bool geometry)
    {
        var start = Specimens.Terrain(12, (_, _) => 0).Welded() with { Geometry = geometry };
        var document = new Document(start);
        uint middle = (uint)start.Positions.Span.IndexOf(new Point(6, 6, 0));
        Assert.Equal("Not a solid: 1 open border", document.ListProblems(new()).Verdict.Text);

        document.Apply(new() { MoveVertices = [new(middle, new Point(6, 6, 200))] });

        Assert.IsType<KeptGaps>(document.View().State(default).Kept);
        Assert.Equal("Not a solid: 1 hole", document.ListProblems(new()).Verdict.Text);
    }

    /// <summary>The id of a shell's diagnostic, which its fix names, is that of a face which depends on the edits.</summary>
    private static string Lines(ProblemList list) =>
        string.Join(
            '\n',
            list.Groups.SelectMany(
                    group => group.Places,
                    (group, place) =>
                        $"{group.Kind.Name} {group.Count} {place.Message} {place.Value:G9} {place.Position?.X:F9} {place.Position?.Y:F9} {place.Position?.Z:F9} "
                        + $"{string.Join(',', place.Vertices)}; {string.Join(',', place.Edges)}; {string.Join(',', place.Faces)}; "
                        + $"{string.Join(',', place.Triangles)}; {place.Curve.Length} {place.Fixes.Length}"
                )
                .Prepend(list.Verdict.Text)
        );
}
