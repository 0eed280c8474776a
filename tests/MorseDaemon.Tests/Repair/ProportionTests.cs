namespace MorseDaemon.Tests;

/// <summary>Thin, slender, hollow and stacked solids that lack a face or two come back, or are left and named.</summary>
public class ProportionTests
{
    private const int Seeds = 120;

    public static TheoryData<string> Kinds => [.. Proportions.Kinds];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ASolidThatLacksFacesIsNeverHarmedAndNearlyAlwaysComesBack(string kind)
    {
        List<string> left = [];
        List<string> harmed = [];
        for (int seed = 0; seed < Seeds * Solids.Rounds; seed++)
        {
            var random = new Random((100 * seed) + Array.IndexOf(Proportions.Kinds, kind));
            var faces = Proportions.Any(kind, random).Anywhere(random).ThroughStl().Triangles();
            double volume = VolumeOf(faces);
            for (int missing = random.Next(1, 3); missing > 0; missing--)
            {
                faces.Remove(random.Pick(faces));
            }

            var broken = faces.ThroughStl();
            var repair = broken.Snapshot().Repair(new());

            var saved = broken.After(repair.Fix).Triangles().ThroughStl();
            var result = saved.Summary().Geometry!;
            string story =
                $"seed {seed}, {result.Volume / volume:G4}: {string.Join(' ', repair.Steps.Select(step => step.Message).Concat(repair.Left.Select(each => each.Message)))}";
            bool isSpoilt = result.Solid
                ? Math.Abs((result.Volume!.Value / volume) - 1) > 0.01
                : repair.Left.Count == 0;
            harmed.AddRange(isSpoilt || !KeepsItsOutside(faces, saved.Triangles()) ? [story] : []);
            left.AddRange(result.Solid ? [] : [story]);
        }

        Assert.True(harmed.Count == 0, $"{harmed.Count} harmed:\n{string.Join('\n', harmed)}");
        Assert.True(left.Count <= 0.05 * Seeds * Solids.Rounds, $"{left.Count} left:\n{string.Join('\n', left)}");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void VoxelsThatTouchAtEdgesAndLackAFaceComeBackOrStayOpen(bool triangles)
    {
        var results = new List<(int Seed, double? Error)>();
        for (int seed = 0; seed < Seeds * Solids.Rounds; seed++)
        {
            var random = new Random(seed);
            bool[] full = [true, .. Enumerable.Range(1, 26).Select(_ => random.Next(2) == 0)];
            var model = Model.Of(
                Shapes.Voxels(3, 3, 3, (x, y, z) => full[x + (3 * y) + (9 * z)], innerWalls: false, triangles)
            );
            model.Faces.Remove(random.Pick(model.Faces.Keys.ToList()));

            double? volume = model.ToMesh().Snapshot().Repair(new()).Fix.Account.VolumeAfter;

            results.Add((seed, volume - full.Count(cell => cell)));
        }

        Assert.DoesNotContain(results, result => result.Error is < -0.01 or > 0.01);
        Assert.InRange(results.Count(result => result.Error is null), 0, 0.05 * results.Count);
    }

    private static double VolumeOf(List<Point[]> faces) =>
        faces.Sum(face => (face[0] - faces[0][0]).Dot((face[1] - face[0]).Cross(face[2] - face[0]))) / 6;

    /// <summary>Every corner of these shapes is on their outside or on a cavity, so each must still be there.</summary>
    private static bool KeepsItsOutside(List<Point[]> before, List<Point[]> after)
    {
        Point[] corners = [.. before.SelectMany(face => face).Distinct()];
        double near = Box.Of(corners).DiagonalTimes(1e-4);
        return corners.All(corner => after.SelectMany(face => face).Any(other => (other - corner).Norm <= near));
    }
}
