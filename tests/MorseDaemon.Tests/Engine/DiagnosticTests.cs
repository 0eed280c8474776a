namespace MorseDaemon.Tests;

/// <summary>What each diagnostic and event says and where it points. Model.Parse puts vertex i at (i, i², 1).</summary>
public class DiagnosticTests
{
    private const string Tetrahedron = "0 1 2, 0 2 3, 0 3 1, 1 3 2";
    private const string ProjectivePlane = "0 1 2 0 1 2";

    [Theory]
    [InlineData(
        "0 2 1, 2 0 3, 0 2 4",
        "non-manifold-edge:0-2",
        "0 2",
        "0 1 2",
        "1 2 1",
        "3 faces meet at edge 0-2 (0, 1 and 2)"
    )]
    [InlineData("0 1 2, 2 3 4", "non-manifold-vertex:2", "2", "0 1", "2 4 1", "pinched at vertex 2")]
    [InlineData("0 2 4, 2 0 4", "duplicate-face:1", "2 0 4", "1 0", "2 6.67 1", "Face 1 is a double of face 0")]
    [InlineData(
        ProjectivePlane,
        "non-orientable:0",
        "0 1 2 0 1 2",
        "0",
        "1 1.67 1",
        "one-sided, like a Möbius strip (1 cross-cap)"
    )]
    [InlineData(
        ProjectivePlane,
        "torsion:2#1",
        "0 1 2 0 1 2",
        "0",
        "1 1.67 1",
        "Torsion Z/2 in the surface through face 0"
    )]
    [InlineData("0 2 1, 0 2 3", "inconsistent-winding:0-2", "0 2", "0 1", "1 2 1", "Faces 0 and 1 point opposite ways")]
    [InlineData("0 2 2 0", "degenerate-face:0", "0 2", "0", "1 2 1", "collapsed to a line")]
    [InlineData("2 0", "wire-edge:0-2", "0 2", "", "1 2 1", "belongs to no face")]
    [InlineData("3", "loose-vertex:3", "3", "", "3 9 1", "Vertex 3 is loose")]
    [InlineData("2 0 1", "boundary-edge:0-2", "0 2", "0", "1 2 1", "face 0 has no neighbour")]
    public void IsLocatedAndWorded(
        string facets,
        string id,
        string vertices,
        string faces,
        string position,
        string words
    )
    {
        var found = Assert.Single(Open(facets).Latest.Diagnostics.Appeared, diagnostic => diagnostic.Id == id);

        Assert.Equal((vertices, faces), (string.Join(' ', found.Vertices), string.Join(' ', found.Faces)));
        Assert.Equal(
            position,
            $"{found.Position!.Value.X:0.##} {found.Position.Value.Y:0.##} {found.Position.Value.Z:0.##}"
        );
        Assert.Contains(words, found.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ADocumentNeitherWritesToItsMeshNorReadsItOncePrepared()
    {
        Point[] points = [.. Mesh.Tetrahedron.Positions.Span, new(7, 7, 7)];
        var mesh = Mesh.Tetrahedron with { Positions = points.AsMemory(0, 4) };
        var (edited, prepared) = (new Document(mesh), new Document(mesh));
        var before = edited.Snapshot();

        edited.Apply(new() { MoveVertices = [new(1, new(5, 0, 0))], AddVertices = [new(4, null)] });
        prepared.PrepareForEdits();
        points[2] = new(9, 9, 9);

        Assert.Equal([new(1, 0, 0), new(7, 7, 7)], new[] { points[1], points[4] });
        Assert.Equal(new(1, 0, 0), before.PositionOf(1));
        Assert.Equal([new(5, 0, 0), null], new[] { edited.View().PositionOf(1), edited.View().PositionOf(4) });
        Assert.Equal(new(0, 1, 0), prepared.View().PositionOf(2));
    }

    [Fact]
    public void ExpectationsFailAndPassAsTheMeshAndTheyChange()
    {
        var document = new Document(Model.Parse(Tetrahedron).ToMesh(), new(Closed: true, Genus: 0, Components: 1));
        Assert.Empty(document.Latest.Diagnostics.Appeared);

        var opened = document.Apply(new() { RemoveFaces = [0] }).Diagnostics.Appeared[0];
        Assert.Equal(
            ("expectation-failed:closed", "Expected a closed mesh, but it has 3 open edges."),
            (opened.Id, opened.Message)
        );
        Assert.Contains(opened.Position, document.Latest.Diagnostics.Appeared.Skip(1).Select(edge => edge.Position));

        var changed = document.Apply(new() { Expectations = new(Genus: 2) }).Diagnostics;
        Assert.Equal(["expectation-failed:closed"], changed.Resolved);
        Assert.Equal("Expected genus 2, but the genus is 0.", Assert.Single(changed.Appeared).Message);
    }

    [Fact]
    public void AnEventHasItsValuesAndThePlaceOfTheEdit()
    {
        var change = Open(Tetrahedron).Apply(new() { RemoveFaces = [1] }).Events[0];

        Assert.Equal(("holes-changed", 0, 1), (change.Name, change.Before.Holes, change.After.Holes));
        Assert.Equal([0u, 2, 3], change.Place.Vertices.Order().ToArray());
        Assert.Equal(13.0 / 3, change.Place.Position!.Value.Y, 9);
    }

    [Fact]
    public void ListsAreCappedMostSevereFirstAndCountsAreNot()
    {
        var document = new Document(Model.Parse("0 1 2, 1 0 3, 4").ToMesh(), reportLimit: 1);

        var report = document.Apply(new() { AddFaces = [new(9, new uint[] { 0, 1, 4 })] });

        Assert.Equal("non-manifold-edge:0-1", Assert.Single(report.Diagnostics.Appeared).Id);
        Assert.Equal(
            (3, true, 6),
            (report.Diagnostics.AppearedCount, report.Diagnostics.Truncated, report.Summary.Count(Code.BoundaryEdge))
        );
    }

    [Fact]
    public void AMoveChangesPositionsAndNothingElse()
    {
        var document = Open("3");
        ulong checksum = document.Latest.Checksum;

        var report = document.Apply(new() { MoveVertices = [new(3, new Point(7, 8, 9))] });

        Assert.Equal((checksum, 0, 0), (report.Checksum, report.Events.Count, report.Diagnostics.UpdatedCount));
        Assert.Equal(new Point(7, 8, 9), document.Diagnostics(1).Diagnostics[0].Position);
    }

    [Fact]
    public void AReplaceIsReportedAgainstTheMeshBefore()
    {
        var document = Open("0 1, 7, 8");

        var report = document.Replace(Model.Parse($"{ProjectivePlane}, 8").ToMesh());

        Assert.Equal(["wire-edge:0-1", "loose-vertex:7"], report.Diagnostics.Resolved);
        Assert.Equal(["loose-vertex:8"], report.Diagnostics.Updated.Select(diagnostic => diagnostic.Id));
        Assert.Equal(
            ["torsion-appeared", "orientability-changed", "components-changed", "betti-changed"],
            report.Events.Select(change => change.Name)
        );
    }

    private static Document Open(string facets) => new(Model.Parse(facets).ToMesh());
}
