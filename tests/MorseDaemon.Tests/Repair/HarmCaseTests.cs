namespace MorseDaemon.Tests;

/// <summary>Models that look like defects to a step that trusts its own threshold. They must come out right.</summary>
public class HarmCaseTests
{
    [Theory]
    [InlineData("two blocks that share a face", 4400)]
    [InlineData("a hollow box", 1000 - (9.8 * 9.8 * 9.8))]
    [InlineData("a plate without a narrow side", 8000)]
    [InlineData("a wire", 2000)]
    [InlineData("a foil without a narrow side", 40)]
    [InlineData("a double-sided box, cut along other diagonals", 400)]
    [InlineData("a hair-thin hollow box, inside out", 1000 - (9.999 * 9.999 * 9.999))]
    [InlineData("a double-sided bar against a block", 4400)]
    public void TheModelComesBackWithItsVolume(string name, double volume)
    {
        var (small, large) = (Box(default, new(10, 10, 4)), Box(new(0, 0, 4), new(10, 10, 44)));
        List<Point[]> faces = name switch
        {
            "two blocks that share a face" => [.. small.Where((_, i) => i != 5), .. large],
            "a hollow box" =>
            [
                .. Box(default, new(10, 10, 10))[1..],
                .. Box(new(0.1, 0.1, 0.1), new(9.9, 9.9, 9.9)).Select(Soup.Turned),
            ],
            "a plate without a narrow side" => Box(default, new(100, 80, 1)).FindAll(face => face.Middle().Y > 0),
            "a foil without a narrow side" => Box(default, new(100, 80, 0.005)).FindAll(face => face.Middle().Y > 0),
            "a double-sided box, cut along other diagonals" =>
            [
                .. small,
                .. Proportions.Box(default, new(10, 10, 4), new(2)).Select(Soup.Turned),
            ],
            "a hair-thin hollow box, inside out" =>
            [
                .. Box(default, new(10, 10, 10)).Select(Soup.Turned),
                .. Box(default, new(9.999, 9.999, 9.999)).Moved(new(5e-4, 5e-4, 5e-4)),
            ],
            "a wire" => [.. Specimens.Lathe(4, (0, 0), (1, 0), (1, 1000), (0, 1000)).Where((_, i) => i != 6)],
            _ => [.. small, .. large, .. large.Select(Soup.Turned)],
        };

        var repair = faces.Welded().Snapshot().Repair(new());

        Assert.Empty(repair.Left);
        Assert.Equal(volume, repair.Fix.Account.VolumeAfter!.Value, 1e-6);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CubesAtMapCoordinatesArePartedOnlyIfTheFormatCanHoldThat(bool inFloats)
    {
        var cube = Box(default, new(3, 3, 3)).Moved(new(400_000, 6_000_000, 0));

        var repair = cube.Concat(cube.Moved(new(3, 3, 0))).Welded().Snapshot().Repair(new() { InFloats = inFloats });

        Assert.Equal(!inFloats, repair.After.Geometry!.Solid);
        Assert.Equal(inFloats, repair.Left.Any(left => left.Message.Contains("floats", StringComparison.Ordinal)));
        Assert.InRange(repair.Fix.Width, 0, inFloats ? 0 : 0.003);
    }

    [Fact]
    public void PartedCubesStayApartInFloatsAHundredSizesAway()
    {
        var mesh = Box(default, new(1, 1, 1)).Concat(Box(new(1, 1, 0), new(2, 2, 1))).Welded();

        var parted = mesh.After(mesh.Snapshot().Repair(new()).Fix).Triangles();

        Assert.True(parted.Moved(new(200, -200, 200)).ThroughStl().Summary().Geometry!.Solid);
    }

    [Fact]
    public void ACavityJustBehindAHoleThatStaysIsKept()
    {
        List<Point[]> faces =
        [
            .. Box(default, new(10, 10, 10))[2..],
            .. Box(new(4, 4, 0.3), new(6, 6, 3)).Select(Soup.Turned),
        ];

        Assert.True(faces.Welded().Snapshot().Repair(new() { LargestHole = 1 }).Fix.Edit.IsEmpty);
    }

    [Fact]
    public void AFlatRingKeepsItsOpening() =>
        Assert.True(Specimens.Lathe(12, (5, 0), (4, 0)).Welded().Snapshot().Repair(new()).Fix.Edit.IsEmpty);

    [Fact]
    public void ALargeFinIsLeftAndNamed()
    {
        Point[] fin = [new(0, 0, 0), new(1, 0, 0), new(0, -1, -1)];

        var repair = Specimens.Block(1).Append(fin).Welded().Snapshot().Repair(new());

        Assert.True(repair.Fix.Edit.IsEmpty);
        Assert.Contains(repair.Left, left => left.Message.Contains("no small fin", StringComparison.Ordinal));
    }

    [Fact]
    public void ASheetThatStaysOpenIsNotLeftWoundInward()
    {
        var mesh = Specimens.Block(3).Skip(1).Select(Soup.Turned).Welded();

        var turned = mesh.After(mesh.Snapshot().Repair(new() { Skip = ["holes"] }).Fix);

        Assert.Equal(27, turned.After(turned.Snapshot().FixStep("holes", "", [], default)).Summary().Geometry!.Volume);
    }

    [Fact]
    public void TheAccountAndTheSourcesFollowAFaceThroughSeveralSteps()
    {
        // A flipped face has a T-junction on it, another is missing, and there is a fin.
        Point[] at = [default, new(4, 0, 0), new(0, 4, 0), new(0, 0, 4), new(1, 0, 0), new(-1, -1, 2)];
        var mesh = Solids.Of(at, [0, 1, 2], [0, 4, 3], [4, 1, 3], [0, 3, 2], [0, 3, 5]);

        var fix = mesh.Snapshot().Repair(new()).Fix;

        Assert.Equal(2 * Math.Sqrt(2), fix.Account.RemovedArea, 1e-12);
        Assert.Equal(8 * Math.Sqrt(3), fix.Account.AddedArea, 1e-12);
        Assert.Equal((0, null, 64 / 6.0), (fix.Account.Moved, fix.Account.VolumeBefore, fix.Account.VolumeAfter));
        var pieces = fix.Faces.Values.Where(source => !source.IsPatch).ToList();
        Assert.Equal([(0u, true), (0u, true)], pieces.Select(piece => (piece.Face, piece.IsFlipped)));
        Assert.All(pieces, piece => Assert.Equal([new Share(0, 0.75), new(1, 0.25)], piece.PlaceOf(4)));
    }

    [Fact]
    public void AWeldThatClosesANeedleOfAPolygonLeavesNoCornerTwice()
    {
        Point[] at = [default, new(1e-6, 0, 0), new(-1, -1, 0), new(2, 0, 0), new(2, 2, 0), new(0, 2, 0)];
        var job = new Job(new(Solids.Of(at, [0, 2, 1, 3, 4, 5]).Snapshot(), default));

        var draft = job.Draft().Merge(new() { [new(1)] = new(0) });

        Assert.Equal([0u, 3, 4, 5], Assert.Single(draft.Edit.AddFaces).Corners.ToArray());
    }

    private static List<Point[]> Box(Point min, Point max) => Proportions.Box(min, max, new(1));
}
