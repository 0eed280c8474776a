using static MorseDaemon.Tests.Specimens;

namespace MorseDaemon.Tests;

/// <summary>The fixes of open edges and doubled faces give the result that a modeller would.</summary>
public class HarmlessFixTests
{
    [Fact]
    public void ACrackIsWeldedAndNeverCapped()
    {
        var mesh = GapTests.Lidded(1e-4);
        var reasons = new List<string>();

        var fix = Close(mesh);

        Assert.Equal(48, AssertSolid(mesh.After(fix), genus: 0, volume: 8, tolerance: 1e-3).Faces);
        Assert.Equal(1e-4, fix!.Width, tolerance: 1e-12);
        Assert.Null(mesh.Snapshot().FixStep("holes", "", reasons, default));
        Assert.Contains("never capped", Assert.Single(reasons));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-4)]
    public void AnUnweldedTorusKeepsItsVolume(double noise)
    {
        var random = new Random(2);
        var mesh = Solids.Together(Torus().Select(face => Solids.Of(Damage.Shaken(face, noise, random), [0, 1, 2])));

        foreach (var fix in new[] { Close(mesh), Step(mesh, "cracks") })
        {
            Assert.Equal(Torus().Count, AssertSolid(mesh.After(fix), genus: 1, VolumeOf(Torus()), 0.01).Faces);
        }
    }

    [Fact]
    public void ATJunctionsLongEdgeIsSplit()
    {
        var mesh = GapTests.WithJunction(0);

        foreach (var fix in new[] { Close(mesh), Step(mesh, "t-junctions") })
        {
            Assert.Equal(14, AssertSolid(mesh.After(fix), genus: 0, volume: 1).Faces);
            Assert.Empty(fix!.Edit.MoveVertices);
        }
    }

    [Fact]
    public void AFlatHoleGetsOnePolygon()
    {
        var mesh = Block(4).Where(face => face.Middle() is not { Z: 4, X: > 1 and < 3, Y: > 1 and < 3 }).Welded();

        var fix = Close(mesh);

        Assert.Equal(8, Assert.Single(fix!.Edit.AddFaces).Corners.Length);
        AssertSolid(mesh.After(fix), genus: 0, volume: 64);
    }

    [Fact]
    public void APipesEndGetsOneRing()
    {
        var mesh = Pipe().Where(face => face.Middle().Z is > 0 and < 10).Welded();

        AssertSolid(mesh.After(Close(mesh)), genus: 1, VolumeOf(Pipe()));
    }

    [Fact]
    public void AMissingBandGetsOneStrip()
    {
        var whole = Lathe(16, (0, 0), (2, 0), (2, 3), (2, 4), (2, 7), (0, 7));
        var mesh = whole.Where(face => face.Middle().Z is < 3 or > 4).Welded();

        Assert.Equal(whole.Count, AssertSolid(mesh.After(Close(mesh)), genus: 0, VolumeOf(whole)).Faces);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnIslandInAHoleIsJoined(bool flipped)
    {
        var faces = Block(5);
        var island = faces.FindAll(face => face.Middle() is { Z: 5, X: > 2 and < 3, Y: > 2 and < 3 });
        faces.RemoveAll(face => face.Middle() is { Z: 5, X: > 1 and < 4, Y: > 1 and < 4 });
        var mesh = faces.Concat(flipped ? island.Select(Soup.Turned) : island).Welded();

        AssertSolid(mesh.After(flipped ? mesh.Snapshot().Repair(new()).Fix : Close(mesh)), genus: 0, volume: 125);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    [InlineData(1)]
    public void ATerrainsHoleIsFilledAndItsBorderIsNot(double relief)
    {
        var mesh = Terrain(8, (x, y) => relief * Math.Sin(x) * Math.Cos(y), (x, y) => (x, y) == (3, 4)).Welded();

        var repair = mesh.Snapshot().Repair(new());

        Assert.Equal(32, repair.After.Count(Code.BoundaryEdge));
        Assert.Contains("border of an open sheet", Assert.Single(repair.Left).Message);
        Assert.Equal(32, mesh.After(Close(mesh)).Summary().Count(Code.BoundaryEdge));
        Assert.Null(Close(mesh.After(repair.Fix)));
    }

    [Fact]
    public void APatchNeverCrossesItsOwnSheet()
    {
        // A spike rises from the floor of a cup, far out through its mouth.
        var mesh = Lathe(12, (0, 30), (0.5, 0), (2, 0), (2, 4)).Welded();
        var reasons = new List<string>();

        Assert.Null(mesh.Snapshot().Fix(Code.BoundaryEdge, null, "", reasons, default));
        Assert.Contains("crosses the surface", Assert.Single(reasons));
    }

    [Fact]
    public void APatchMayCrossAnotherPart()
    {
        var cup = Lathe(12, (0, 0), (2, 0), (2, 4));
        var mesh = cup.Concat(Lathe(12, (0, 2), (1, 2), (1, 9), (0, 9))).Welded();

        Assert.True(mesh.After(Close(mesh)).Summary().Closed);
    }

    [Fact]
    public void BothFacesOfAFlapGo()
    {
        Point[] flap = [new(0, 0, 0), new(1, 0, 0), new(0, -0.5, -0.5)];
        var mesh = Block(1).Concat([flap, flap.Turned()]).Welded();

        Assert.Equal(8, AssertSolid(mesh.After(Undouble(mesh)), genus: 0, volume: 1).Vertices);
    }

    [Fact]
    public void BothFacesOfAWallGo()
    {
        var mesh = Block(1).Concat(Block(1).Moved(new(1, 0, 0))).Welded();

        Assert.Equal(20, AssertSolid(mesh.After(Undouble(mesh)), genus: 0, volume: 2).Faces);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void TheCopyThatTheSurfaceNeedsStays(int count)
    {
        var mesh = Block(1).Take(count).Select(Soup.Turned).Concat(Block(1)).Welded();

        Assert.Equal(12, AssertSolid(mesh.After(Undouble(mesh)), genus: 0, volume: 1).Faces);
    }

    [Fact]
    public void AHoleAboveTheLargestStays()
    {
        var faces = Block(4);
        faces.RemoveAll(face => face.Middle() is { Z: 0, X: > 1 and < 2, Y: > 1 and < 2 } or { Z: 4 });
        var snapshot = faces.Welded().Snapshot();

        var repair = snapshot.Repair(new() { LargestHole = 15 });

        Assert.Equal(16, repair.After.Count(Code.BoundaryEdge));
        Assert.Contains("largest hole", Assert.Single(repair.Left).Message);
        Assert.True(snapshot.Repair(new() { LargestHole = 16 }).After.Geometry!.Solid);
    }

    [Fact]
    public void TheWidestCrackWeldsWhatWouldStayApart()
    {
        var mesh = GapTests.Lidded(0.2);

        var repair = mesh.Snapshot().Repair(new() { WidestCrack = 0.25 });

        Assert.Equal("cracks", Assert.Single(repair.Steps).Name);

        // The middle of the lid stays where it is, a fifth above its rim.
        AssertSolid(mesh.After(repair.Fix), genus: 0, volume: 8.2);
        Assert.Null(Step(mesh, "cracks"));
    }

    [Fact]
    public void ACrackAboveTheWidestIsNeitherWeldedNorCapped()
    {
        var random = new Random(3);
        var halves = Ball(3).ToLookup(face => face.Middle().Z > 0);
        var mesh = halves[false].Concat(halves[true].ToList().Moved(random.GridPoint(9) * 1e-4)).Welded();

        var repair = mesh.Snapshot().Repair(new() { WidestCrack = 1e-6 });

        Assert.True(repair.Fix.Edit.IsEmpty);
        Assert.Contains("cracks", repair.Left[0].Message);
    }

    private static QuickFix? Close(Mesh mesh) => mesh.Snapshot().Fix(Code.BoundaryEdge, null, default);

    private static QuickFix? Undouble(Mesh mesh) => mesh.Snapshot().Fix(Code.DuplicateFace, null, default);

    private static QuickFix? Step(Mesh mesh, string name) => mesh.Snapshot().FixStep(name, "", [], default);

    private static double VolumeOf(List<Point[]> faces) => faces.Welded().Summary().Geometry!.Volume!.Value;

    private static Summary AssertSolid(Mesh mesh, int genus, double volume, double tolerance = 1e-9)
    {
        var summary = mesh.Summary();
        Assert.Equal(Flaw.None, summary.Geometry!.Flaw);
        Assert.Equal((genus, 1), (summary.Genus, summary.Components));
        Assert.Equal(volume, summary.Geometry.Volume!.Value, tolerance);
        return summary;
    }
}
