using static MorseDaemon.Tests.Solids;

namespace MorseDaemon.Tests;

/// <summary>What a modeller is told, and where it points.</summary>
public class GeometryReportTests
{
    [Fact]
    public void AnOpenMeshHasCrossingsOnlyWhileItsFacesMeet()
    {
        Point[] corners = [new(0, 0, 0), new(4, 0, 0), new(0, 4, 0), new(1, 1, 1), new(1, 1, 2), new(2, 1, 2)];
        var mesh = Model.Parse("0 1 2, 3 4 5").ToMesh() with { Positions = corners, Geometry = true };
        var document = new Document(mesh);

        int[] heights = [1, 0, -1];
        var groups = heights.Select(height =>
        {
            document.Apply(new() { MoveVertices = [new(3, new(1, 1, height))] });
            return string.Concat(document.Snapshot().Crossings(default)!.Select(group => group.CrossingFaces));
        });

        Assert.Equal(["", "0", "2"], groups);
    }

    private const string Floor = "0 0 0, 4 0 0, 0 4 0, ";

    [Theory]
    [InlineData("1 1 -1, 1 1 1, 2 1 1", "self-intersection:0", "passes through or lies on face 1. A slicer", 1.25, 1)]
    [InlineData("1 1 0, 1 1 1, 2 1 1", "touching-faces:0", "touches face 1 without being joined there.", 1, 1)]
    [InlineData("1 1 0, 2 1 0, 2 1 1", "touching-faces:0", "touches face 1 without being joined there.", 1.5, 1)]
    public void AContactNamesTheOtherFaceAndWhereTheyMeet(string other, string id, string words, double x, double y)
    {
        var found = Find(Of(Outline(Floor + other), [0, 1, 2], [3, 4, 5]), id);

        Assert.StartsWith($"Face 0 {words}", found.Message);
        Assert.Equal([0u, 1], found.Faces);
        Assert.Equal(new(x, y, 0), found.Position);
    }

    [Theory]
    [InlineData(2, "face 1 and 1 other.")]
    [InlineData(3, "face 1 and 2 others.")]
    public void AContactCountsTheFurtherFaces(int count, string words)
    {
        var face = Of(Outline("0 0, 1 0, 0 1"), [0, 1, 2]);

        Assert.Contains(words, Find(Together(Enumerable.Repeat(face, count + 1)), "self-intersection:0").Message);
    }

    [Fact]
    public void AFaceOnALineHasZeroArea()
    {
        var found = Find(Of(Outline("0 0 0, 1 1 1, 5 5 5"), [0, 1, 2]), "zero-area-face:0");

        Assert.Equal("Face 0 has no area: its corners are all on one line, so it has no normal.", found.Message);
        Assert.Equal(new(2, 2, 2), found.Position);
    }

    [Theory]
    [InlineData(20, true, Code.InsideOut, Flaw.InsideOut, "is inside out, or lies within one that is")]
    [InlineData(2, false, Code.BuriedShell, Flaw.Buried, "is buried in another.")]
    [InlineData(2, true, Code.Cavity, Flaw.None, "bounds a sealed cavity.")]
    public void AShellIsNamedAfterOneOfItsFaces(int x, bool flipped, Code code, Flaw flaw, string words)
    {
        var small = Cube(1, x, 2, 2);
        var report = new Document(Together(Cube(5), flipped ? small.Flipped() : small)).Latest;
        var found = Assert.Single(report.Diagnostics.Appeared);

        Assert.Equal((code, flaw), (found.Code, report.Summary.Geometry!.Flaw));
        Assert.InRange(found.Faces[0], 6u, 11u);
        Assert.StartsWith($"The closed surface through face {found.Faces[0]} {words}", found.Message);
        Assert.Equal(0.5, (found.Position!.Value - new Point(x + 0.5, 2.5, 2.5)).Length);
    }

    [Fact]
    public void EachSheetHasItsVolumeDepthAndWhatEnclosesIt()
    {
        var mesh = Together(Cube(1, 2, 2, 2), Cube(5), Cube(3, 1, 1, 1).Flipped(), Cube(2, 9));
        var document = new Document(mesh);

        Assert.Equal(
            [(0, 1, 0, 12), (6, 125, 0, null), (12, -27, 1, 6), (18, 8, 0, null)],
            document
                .Snapshot()
                .Sheets(default)
                .Select(piece => (piece.Id, piece.Shell!.Value.Volume, piece.Shell.Value.Depth, piece.EnclosedBy))
        );
        Assert.Equal(new(Flaw.None, new Dyadic(6 * 107, 0), 6 * 39), document.Latest.Summary.Geometry);
    }

    [Theory]
    [InlineData(1, "This edit pushed the surface through itself.")]
    [InlineData(2, "This edit made the surface touch itself.")]
    [InlineData(6, "The mesh is no longer a solid: a shell is inside out.")]
    public void TheEventSaysWhatTheEditDidAndWhere(int z, string message)
    {
        var spike = Of(Outline("0 0 5, 0 3 5, 3 0 5, 1 1 3"), [0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]);
        var document = new Document(Together(spike, Cube(2)));

        var broken = Assert.Single(document.Apply(new() { MoveVertices = [new(3, new(1, 1, z))] }).Events);
        var mended = Assert.Single(document.Apply(new() { MoveVertices = [new(3, new(1, 1, 3))] }).Events);

        Assert.Equal(("solid-changed", message), (broken.Name, broken.Message));
        Assert.Equal([3u], broken.Place.Vertices);
        Assert.Equal(new(1, 1, z), broken.Place.Position);
        Assert.Equal("The mesh is a solid now.", mended.Message);
    }

    [Fact]
    public void PlaceholderPositionsAreNotJudged()
    {
        var report = new Document(Cube(0)).Latest;

        Assert.Equal(new(Flaw.NoPositions, null, 0), report.Summary.Geometry);
        Assert.Empty(report.Diagnostics.Appeared);
    }

    private static Diagnostic Find(Mesh mesh, string id) =>
        Assert.Single(new Document(mesh).Latest.Diagnostics.Appeared, diagnostic => diagnostic.Id == id);
}
