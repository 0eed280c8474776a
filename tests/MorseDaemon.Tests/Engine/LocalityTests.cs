using MorseDaemon.Topology;
using static MorseDaemon.Tests.Shapes;
using static MorseDaemon.Tests.Surgeries;

namespace MorseDaemon.Tests;

/// <summary>Edits that change topology give the true answer, and do not go over the mesh for it.</summary>
public class LocalityTests
{
    private const int Width = 10;
    private const int Height = 1500;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [InlineData(0)]
    [InlineData(400)]
    [InlineData(1499)]
    public void ARingIsCutAndClosedWhereItIs(int row)
    {
        var tube = new Watched(Torus(Width, Height));
        var across = new Watched(Torus(Height, Width));
        foreach (var (mesh, ring) in new[] { (tube, Ring(Width, row)), (across, RingAcross(Height, Width, row)) })
        {
            Assert.Equal(new(1, 1, 0), mesh.Locally(Delete(ring)).Betti);
            Assert.Equal(new(1, 2, 1), mesh.Locally(Restore(mesh.Start, ring)).Betti);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void SoItIsInAnyOrderOfTheFacesAndWithHolesElsewhere(int seed)
    {
        // A slit nearly all round the far side leaves the trees to meet at its rim.
        var start = Without(Torus(Width, Height), face => face % 4999 == 900 || face is > 20_001 and < 20_017);
        var mesh = new Watched(Shuffled(start, seed));
        double height = start.Positions.Span[Width * 150].Z;
        var row = mesh.Start.Positions.ToArray().Index().Where(each => IsInRow(each.Item)).Select(each => each.Index);
        var vertices = row.Select(vertex => (uint)vertex).ToHashSet();
        uint[] ring = [.. mesh.Model.Faces.Where(face => vertices.Overlaps(face.Value)).Select(face => face.Key)];

        Assert.Equal(1, mesh.Locally(Delete(ring)).Sheets);

        bool IsInRow(Point point) => point.Z == height && (point.X * point.X) + (point.Y * point.Y) > 9;
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ABridgeIsMadeAndUndoneWhereItIs(bool twisted)
    {
        var mesh = new Watched(Torus(Width, Height));
        var (bridge, undo) = Bridge(mesh.Start, 5000, 21_000, twisted);

        Assert.Equal(!twisted, mesh.Locally(bridge).Orientable);
        Assert.Equal(1, mesh.Locally(undo).Genus);
    }

    [Fact]
    public void ASecondCutPartsTheSheet()
    {
        var mesh = new Watched(Torus(Width, Height));
        mesh.Locally(Delete(Ring(Width, 100)));

        Assert.Equal(2, mesh.Locally(Delete(Ring(Width, 110))).Sheets);
        Assert.Equal(3, mesh.Apply(Delete(Ring(Width, 900))).Sheets);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WallsGoAndComeWithoutAnElimination(bool triangles)
    {
        var mesh = new Watched(Voxels(8, 8, 8, (_, _, _) => true, innerWalls: true, triangles));
        var random = new Random(1);
        uint[] walls = [.. mesh.Model.Faces.Keys.OrderBy(_ => random.Next()).Take(60)];
        foreach (var edit in walls.Select(id => Delete(id)).Concat(walls.Select(id => Restore(mesh.Start, id))))
        {
            mesh.Apply(edit);
        }

        Assert.Equal(1, mesh.Topology.LargeEliminations);
    }

    /// <summary>Down to a heap of scraps and back, which opens tunnels and parts the block.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void ABlockWithTorsionIsRightWhileItIsTakenApart(int seed)
    {
        var random = new Random(seed);
        var block = Voxels(4, 3, 3, (_, _, _) => true, innerWalls: true, triangles: seed % 2 == 0);
        var mesh = new Watched(block);
        mesh.Apply(WoundRound(FaceOf(block, (uint)(7 * seed)), 1000, times: 2 + (seed % 3)));
        mesh.Apply(WoundRound(FaceOf(block, (uint)(100 + seed)), 1001, times: 2));

        var faces = mesh.Model.Faces.Select(face => new NewFace(face.Key, face.Value)).ToArray();
        random.Shuffle(faces);
        faces = faces[..(faces.Length * 3 / 4)];
        foreach (var some in faces.Chunk(1 + (seed % 4)))
        {
            mesh.Apply(Delete([.. some.Select(face => face.Id)]));
        }

        random.Shuffle(faces);
        foreach (var some in faces.Chunk(1 + (seed % 3)))
        {
            mesh.Apply(new() { AddFaces = [.. some] });
        }

        static Edit WoundRound(NewFace face, uint id, int times)
        {
            uint[] corners = [.. Enumerable.Repeat(face.Corners.ToArray(), times).SelectMany(each => each)];
            return new() { AddFaces = [new(id, corners)] };
        }
    }

    /// <summary>A document that is held against a fresh analysis after each edit.</summary>
    private sealed class Watched(Mesh start)
    {
        private readonly Document _document = new(start);

        public Mesh Start => start;

        public Model Model { get; } = Model.Of(start);

        public MeshTopology Topology => _document.State.Topology;

        public Summary Apply(Edit edit)
        {
            Model.Apply(edit);
            var summary = _document.Apply(edit).Summary;
            var fresh = new Document(Model.ToMesh()).Latest.Summary;
            Assert.Equal(Figures.Of(fresh), Figures.Of(summary));
            Assert.Equal(fresh.Critical, GradientChecks.AssertAcyclicMatching(_document.View().Gradient));
            return summary;
        }

        public Summary Locally(Edit edit)
        {
            var summary = Apply(edit);
            Assert.False(_document.Rebuilt);
            Assert.InRange(Topology.Visited, 1, summary.Faces / 10);
            return summary;
        }
    }
}
