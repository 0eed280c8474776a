using MorseDaemon.Topology;

namespace MorseDaemon.Tests;

/// <summary>Heaps of boxes on a grid, made solid, against a count of their voxels.</summary>
public class HeapTests
{
    private const int Size = 6;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 30 * Solids.Rounds)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void AHeapBecomesASolidWithTheVolumeOfItsVoxels(int seed) => Check(seed, isTilted: false);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void SoDoesOneThatIsTiltedAndRoundedToFloats(int seed) => Check(seed, isTilted: true);

    private static void Check(int seed, bool isTilted)
    {
        var (mesh, voxels) = Heap(seed, isTilted);

        var repair = mesh.Snapshot().Repair(new() { Solid = true, InFloats = true });

        var saved = mesh.After(repair.Fix).Triangles().ThroughStl();
        var result = saved.Summary().Geometry!;
        string story = string.Join(
            ' ',
            repair.Steps.Select(step => step.Message).Concat(repair.Left.Select(left => left.Message))
        );
        Assert.True(result.Solid, $"{result.Flaw}: {story}");

        // Only parting, and rounding a tilted heap, move the surface.
        double allowed = (repair.Fix.Width > 1e-6 || isTilted ? repair.Fix.Width + 1e-5 : 0) * result.Area;
        Assert.True(Math.Abs(result.Volume!.Value - voxels) <= allowed, $"{result.Volume} for {voxels}: {story}");
        Assert.InRange(repair.Fix.Width, 0, 0.01);
        Assert.True(saved.Snapshot().Repair(new() { Solid = true, InFloats = true }).Fix.Edit.IsEmpty);
    }

    [Fact]
    public void TheResultIsTheSameOnAnyNumberOfCores()
    {
        var mesh = Specimens
            .Ball(3)
            .Concat(Specimens.Ball(3).Moved(new(1, 0.3, 0.2)))
            .Concat(Specimens.Torus())
            .Welded();

        var results = ((int[])[1, 2, 7]).Select(cores =>
        {
            Cores.Count = cores;
            var edit = mesh.Snapshot().Repair(new() { Solid = true }).Fix.Edit;
            return string.Join(' ', edit.AddVertices)
                + string.Join(' ', edit.AddFaces.SelectMany(face => face.Corners.ToArray()));
        });

        Assert.NotEmpty(Assert.Single(results.Distinct()));
    }

    /// <summary>Every other heap is welded, as an STL file is. No box lies within the others, where it could be a cavity.</summary>
    private static (Mesh Mesh, int Voxels) Heap(int seed, bool isTilted)
    {
        var random = new Random(seed);
        var voxels = new HashSet<Point>();
        var boxes = new List<List<Point[]>>();
        var cells = new List<HashSet<Point>>();
        for (int count = random.Next(2, 9); count > 0; count--)
        {
            var min = new Point(random.Next(Size - 1), random.Next(Size - 1), random.Next(Size - 1));
            var size = new Point(random.Next(1, 4), random.Next(1, 4), random.Next(1, 4));
            cells.Add([
                .. from x in Steps(size.X)
                from y in Steps(size.Y)
                from z in Steps(size.Z)
                select min + new Point(x, y, z),
            ]);
            boxes.Add(Proportions.Box(min, min + size, random));
            voxels.UnionWith(cells[^1]);
        }

        foreach (var (index, faces) in boxes.Index())
        {
            bool isHidden = cells[index].IsSubsetOf(cells.Where((_, other) => other != index).SelectMany(each => each));
            switch (random.Next(6))
            {
                case 0:
                    faces.AddRange([.. faces]);
                    break;
                case 1 when !isHidden:
                    faces.ForEach(Array.Reverse);
                    break;
                case 2:
                    faces.RemoveRange(2 * random.Next(6), random.Next(1, 3));
                    break;
            }
        }

        var placed = boxes.ConvertAll(faces =>
            faces.ConvertAll(face => Array.ConvertAll(face, point => isTilted ? Tilted(point) : point))
        );
        return (
            seed % 2 == 0 ? placed.SelectMany(faces => faces).Welded() : Solids.Together(placed.Select(Soup.Welded)),
            voxels.Count
        );

        static IEnumerable<int> Steps(double length) => Enumerable.Range(0, (int)length);
    }

    private static Point Tilted(Point point)
    {
        var turned =
            (new Point(2, 3, 6) * (point.X / 7))
            + (new Point(3, -6, 2) * (point.Y / 7))
            + (new Point(6, 2, -3) * (point.Z / 7));
        return new((float)(turned.X + 0.1), (float)(turned.Y - 0.7), (float)(turned.Z + 0.3));
    }
}
