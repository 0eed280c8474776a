using MorseDaemon.Topology;

namespace MorseDaemon.Tests;

/// <summary>Steps that are made to do harm, and the one check that stops them.</summary>
public class InspectionTests
{
    private static List<Point[]> Block => Box(0, 10);

    [Fact]
    public void AStepThatDeletesABodyIsStoppedAndKeepsWhatItDidRight()
    {
        Point[] fin = [new(0, 0, 0), new(0, 0, 10), new(-1, -1, 5)];
        var job = JobOn([.. Block, .. Box(0, 1).Moved(new(20, 0, 0)), fin]);

        int deleted = Delete(job, face => face.Middle().X is < 0 or > 15);

        Assert.Equal((1, 24), (deleted, job.State.Summary.Faces));
        Assert.Equal("delete a body or a wall", Assert.Single(job.Vetoes).Reason);
    }

    [Theory]
    [InlineData("the outside of a hollow box", "delete a body or a wall")]
    [InlineData("a cavity", "fill a cavity")]
    [InlineData("a lid", "can be seen")]
    [InlineData("a large fin", "can be seen")]
    [InlineData("a fin on an open sheet", "can be seen")]
    [InlineData("a sheet by itself", "can be seen")]
    public void WhatIsNoSmallFinMayNotGo(string what, string reason)
    {
        List<Point[]> cavity = [.. Box(0.01, 9.99).Select(Soup.Turned)];
        List<Point[]> terrain = Specimens.Terrain(8, (_, _) => 0);
        (List<Point[]> Staying, List<Point[]> Going) mesh = what switch
        {
            "the outside of a hollow box" => (cavity, Block[1..]),
            "a cavity" => (Block[1..], cavity),
            "a lid" => ([.. Block[2..], .. terrain.Moved(new(30, 0, 0))], Block[..2]),
            "a large fin" => (
                Block,
                [
                    [new(0, 0, 0), new(0, 0, 10), new(-9, -9, 5)],
                ]
            ),
            "a fin on an open sheet" => (
                terrain,
                [
                    [new(3, 3, 0), new(4, 3, 0), new(3, 3, 1)],
                ]
            ),
            _ => (
                Block,
                [
                    [new(30, 0, 0), new(31, 0, 0), new(30, 1, 0)],
                ]
            ),
        };
        var job = JobOn([.. mesh.Staying, .. mesh.Going]);

        Assert.Equal(0, Delete(job, face => mesh.Going.Exists(going => going.SequenceEqual(face))));

        Assert.Equal(0, job.Bench.Mark);
        Assert.Contains(reason, job.Vetoes[0].Reason);
    }

    [Fact]
    public void ACavityMayNotBeTurnedEvenIfItsBodyHasAHole()
    {
        var job = JobOn([.. Block[1..], .. Box(2, 8).Select(Soup.Turned)]);

        AssertStopped(job, "turn a cavity", draft => job.Complex.Cells.Skip(11).ToList().ForEach(draft.Flip));
    }

    [Fact]
    public void AWeldMayNotSquashAThinPlate()
    {
        var plate = Proportions.Box(default, new(100, 60, 2), new(1));
        var job = JobOn(plate.FindAll(face => face.Middle().Y > 0));

        AssertStopped(job, "squash", draft =>
            draft.Merge(
                new()
                {
                    [At(job, new(0, 0, 2))] = At(job, default),
                    [At(job, new(100, 0, 2))] = At(job, new(100, 0, 0)),
                }
            )
        );
    }

    [Fact]
    public void AVertexOfAClosedSurfaceMayNotBeWelded()
    {
        var job = JobOn([.. Specimens.Block(4), .. Specimens.Block(1).Moved(new(3.5, 0.3, 0.3))]);

        AssertStopped(job, "on no open edge", draft =>
            draft.Merge(new() { [At(job, new(0, 2, 2))] = At(job, new(0, 2, 3)) })
        );
    }

    [Fact]
    public void AVertexMayMoveOnlyAThousandthOfItsBody()
    {
        var job = JobOn(Block);

        AssertStopped(job, "a thousandth", draft =>
            draft.Move(job.Mesh.IdOf(At(job, default)), default, new(-0.1, 0, 0))
        );
    }

    [Fact]
    public void APatchMayNotBeASpike()
    {
        var job = JobOn(Block[1..]);
        var rim = Array.ConvertAll(Block[0], corner => At(job, corner));

        AssertStopped(job, "far out from its rim", draft =>
        {
            uint tip = draft.Invent(Block[0].Middle() - new Point(0, 0, 30), rim);
            for (int i = 0; i < 3; i++)
            {
                draft.AddPatch([job.Mesh.IdOf(rim[i]), job.Mesh.IdOf(rim[(i + 1) % 3]), tip], new(0));
            }
        });
    }

    private static List<Point[]> Box(double min, double max) =>
        Proportions.Box(new(min, min, min), new(max, max, max), new(1));

    private static Job JobOn(List<Point[]> faces) => new(new(faces.Welded().Snapshot(), default));

    private static Vertex At(Job job, Point point) =>
        job.Complex.LiveVertices.Single(vertex => job.Mesh.At(vertex) == point);

    private static int Delete(Job job, Func<Point[], bool> isWanted) => job.RunStep("fins", Leave.None, () =>
        {
            List<Face> faces =
            [
                .. job.Complex.Cells.Where(job.Concerns).Where(face => isWanted(job.Mesh.OutlineOf(face))),
            ];
            return job.Bench.Apply(job.Draft().Delete(faces)) ? faces.Count : 0;
        });

    private static void AssertStopped(Job job, string reason, Action<Draft> write)
    {
        int done = job.RunStep("test", Leave.None, () =>
        {
            var draft = job.Draft();
            write(draft);
            Assert.True(job.Bench.Apply(draft));
            return 1;
        });

        Assert.Equal((0, 0), (done, job.Bench.Mark));
        Assert.Contains(job.Vetoes, veto => veto.Reason.Contains(reason, StringComparison.Ordinal));
    }
}
