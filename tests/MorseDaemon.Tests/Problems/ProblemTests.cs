using static MorseDaemon.Tests.Specimens;

namespace MorseDaemon.Tests;

/// <summary>Problems are counted as a person would count them, each once.</summary>
public class ProblemTests
{
    private static readonly Point[] Fin = [new(0, 0, 0), new(1, 0, 0), new(0.5, -0.3, -0.3)];

    [Theory]
    [InlineData("a solid", "Solid")]
    [InlineData("a hollow solid", "Solid", "1 cavity")]
    [InlineData("a fin", "Not a solid: 1 fin", "1 fin")]
    [InlineData("two holes", "Not a solid: 2 holes", "2 hole")]
    [InlineData("a hole among cracks", "Not a solid: 1 hole and 1 crack", "1 hole", "1 crack")]
    [InlineData("a T-junction", "Not a solid: 1 T-junction", "1 t-junction")]
    [InlineData("a terrain", "Not a solid: 1 open border", "1 border")]
    [InlineData("an unwelded terrain", "Not a solid: 1 crack and 1 open border", "1 crack", "1 border")]
    [InlineData("two flipped patches", "Not a solid: 2 flipped patches", "2 flipped-faces")]
    [InlineData("an inner wall", "Not a solid: 1 non-manifold seam", "1 non-manifold-edge")]
    [InlineData("a doubled side", "Not a solid: 1 doubled patch", "1 duplicate-face")]
    [InlineData("overlapping cubes", "Not a solid: 1 crossing", "1 crossing")]
    [InlineData("bodies face to face", "Not a solid: 1 contact", "1 contact")]
    [InlineData("a flat hull", "Not a solid: 1 flat shell", "1 flat-shell")]
    [InlineData("a mirrored cube", "Not a solid: 1 inside-out shell", "1 inside-out")]
    [InlineData("a cavity in a holed wall", "Not a solid: 1 hole", "1 hole", "1 cavity")]
    [InlineData("a cavity against its wall", "Not a solid: 1 contact", "1 contact", "1 cavity")]
    [InlineData("a mirrored cube by a hole", "Not a solid: 1 hole and 1 inside-out shell", "1 hole", "1 inside-out")]
    [InlineData("a wreck", "Not a solid: 1 fin, 1 hole and more", "1 fin", "1 hole", "1 flipped-faces")]
    public void EachIsListedOnce(string name, string verdict, params string[] kinds)
    {
        var list = ListOf(Named(name));

        Assert.Equal(kinds, list.Groups.Select(group => $"{group.Count} {group.Kind.Name}"));
        Assert.Equal(verdict, list.Verdict.Text);
        Assert.Equal(verdict == "Solid", list.Verdict.Volume is not null);
        Assert.All(list.Groups.SelectMany(group => group.Places), place =>
            Assert.True(place.Position is not null && place.Edges.Length + place.Triangles.Length > 0)
        );
    }

    [Theory]
    [InlineData("a fin")]
    [InlineData("two holes")]
    [InlineData("a T-junction")]
    [InlineData("two flipped patches")]
    [InlineData("an inner wall")]
    [InlineData("a doubled side")]
    [InlineData("a mirrored cube")]
    public void AKindsFixMendsAllAndAPlacesFixMendsOne(string name)
    {
        var mesh = Named(name);
        var group = Assert.Single(ListOf(mesh).Groups);

        Assert.Equal("Solid", ListOf(mesh.After(Ask(group.Kind.Fixes[0]))).Verdict.Text);
        Assert.All(group.Places.SelectMany(place => place.Fixes), offer =>
            Assert.Equal(group.Count - 1, ListOf(mesh.After(Ask(offer))).Groups.Sum(each => each.Count))
        );

        QuickFix? Ask(FixOffer offer) =>
            offer.Step is { } step
                ? mesh.Snapshot().FixStep(step, offer.Choice, [], default)
                : mesh.Snapshot()
                    .Fix(
                        offer.Code ?? Codes.Find(offer.Diagnostic!.Split(':')[0])!.Value,
                        offer.Diagnostic,
                        offer.Choice,
                        [],
                        default
                    );
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(8)]
    public void EachPageOfABookHasABorder(int pages)
    {
        var book = Enumerable
            .Range(0, pages)
            .Select(page => new Point(Math.Cos(0.7 * page), Math.Sin(0.7 * page), 0))
            .Select(edge => new Point[] { default, edge, edge + new Point(0, 0, 1), new(0, 0, 1) });

        var list = ListOf(book.Welded());

        Assert.Equal($"Not a solid: 1 non-manifold seam and {pages} open borders", list.Verdict.Text);
        Assert.All(list.Groups[1].Places, place => Assert.Equal(3, place.Edges.Length));
    }

    [Fact]
    public void WithoutGeometryOrPositionsItSaysWhatItCan()
    {
        var closed = new Document(Block(1).Welded() with { Geometry = false }).ListProblems(new());
        var strip = new Document(
            Shapes.Grid(5, 2, Shapes.Gluing.Twisted, Shapes.Gluing.Open) with
            {
                Positions = default,
            }
        ).ListProblems(new(Handles: 9));

        Assert.Equal(
            (null, "Closed and manifold: its geometry is not checked"),
            (closed.Verdict.Solid, closed.Verdict.Text)
        );
        Assert.Equal(["non-orientable", "hole", "twist"], strip.Groups.Select(group => group.Kind.Name));
        Assert.Equal(false, strip.Verdict.Solid);
    }

    [Fact]
    public void LimitsCutThePlacesAndTheirElementsButNotTheCounts()
    {
        var shells = Enumerable
            .Range(1, 5)
            .SelectMany(size => Block(size).Moved(new(10 * size, 0, 0)))
            .Select(Soup.Turned);

        var group = Assert.Single(
            new Document(shells.Welded() with { Geometry = true }).ListProblems(new(Places: 2, Elements: 100)).Groups
        );

        Assert.Equal(5, group.Count);
        Assert.Equal([125.0, 64], group.Places.Select(place => place.Value!.Value));
        Assert.All(group.Places, place => Assert.True(place.IsCut));
        Assert.InRange(group.Places.Sum(place => place.Faces.Length), 80, 110);
    }

    [Fact]
    public void PartsHaveOneListAndEachPlaceNamesItsPart()
    {
        var parts = ((string[])["a solid", "two holes", "a wreck"])
            .Select(Named)
            .Select(mesh => (mesh.Summary(), ListOf(mesh)));

        var joint = Parts.Joint([.. parts], new());

        Assert.Equal("Not a solid: 1 fin, 3 holes and more", joint.Verdict.Text);
        Assert.Equal([1, 1, 2], joint.Groups[1].Places.Select(place => place.Part).Order());
        Assert.Equal([true, false, false], joint.PartVerdicts.Select(verdict => verdict.Solid!.Value));
    }

    private static ProblemList ListOf(Mesh mesh) => new Document(mesh with { Geometry = true }).ListProblems(new());

    private static Mesh Named(string name)
    {
        var block = Block(3);
        Point[] square = [default, new(4, 0, 0), new(4, 4, 0), new(0, 4, 0)];
        uint[][] hull =
        [
            [0, 1, 2],
            [0, 2, 3],
            [1, 0, 3],
            [1, 3, 2],
        ];
        return name switch
        {
            "a solid" => block.Welded(),
            "a hollow solid" => block.Concat(Block(1).Moved(new(1, 1, 1)).Select(Soup.Turned)).Welded(),
            "a fin" => block.Append(Fin).Welded(),
            "two holes" => block.Where(face => !IsMiddleOf(face, 0) && !IsMiddleOf(face, 3)).Welded(),
            "a hole among cracks" => Apart(Block(1).FindAll(face => face.Middle().Z > 0)),
            "a T-junction" => GapTests.WithJunction(0),
            "a terrain" => Terrain(20, (x, y) => 0.2 * Math.Sin(x + y)).Welded(),
            "an unwelded terrain" => Apart(Terrain(3, (_, _) => 0)),
            "two flipped patches" => block
                .Select(face => IsMiddleOf(face, 0) ? face.Turned() : face)
                .Concat(
                    Block(3).Select(face => IsMiddleOf(face, 3) ? face.Turned() : face).ToList().Moved(new(9, 0, 0))
                )
                .Welded(),
            "an inner wall" => Shapes.Voxels(2, 1, 1, (_, _, _) => true, innerWalls: true),
            "a doubled side" => block.Concat(block.Where(face => face.Middle().Z == 0)).Welded(),
            "overlapping cubes" => block.Concat(block.Moved(new(1.5, 1.25, 1.125))).Welded(),
            "bodies face to face" => block.Concat(Block(1).Moved(new(0.5, 0.25, 3))).Welded(),
            "a flat hull" => Solids.Of(square, hull),
            "a mirrored cube" => block.Select(Soup.Turned).Welded(),
            "a cavity in a holed wall" => HoledWithMirroredAt(new(1, 1, 1)),
            "a cavity against its wall" => block.Concat(Block(1).Moved(new(0.5, 0.25, 2)).Select(Soup.Turned)).Welded(),
            "a mirrored cube by a hole" => HoledWithMirroredAt(new(1, 1, -2)),
            _ => block
                .Where(face => !IsMiddleOf(face, 0))
                .Select(face => IsMiddleOf(face, 3) ? face.Turned() : face)
                .Append(Fin)
                .Welded(),
        };

        Mesh HoledWithMirroredAt(Point corner) =>
            block.Where(face => !IsMiddleOf(face, 0)).Concat(Block(1).Moved(corner).Select(Soup.Turned)).Welded();
        static bool IsMiddleOf(Point[] face, double z) =>
            face.Middle() is { X: > 1 and < 2, Y: > 1 and < 2 } middle && middle.Z == z;
        static Mesh Apart(List<Point[]> faces) => Solids.Together(faces.Select(face => Solids.Of(face, [0, 1, 2])));
    }
}
