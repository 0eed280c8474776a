namespace MorseDaemon.Tests;

/// <summary>A failed edit leaves the document as it was, and costly eliminations are not made again.</summary>
public class RollbackTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void AfterFailedEditsTheStateIsStillTheTrueOne(int seed)
    {
        var mesh = Shapes.Union(Dense(14, 80, seed), Shapes.Klein(4, 4), Dense(13, 66, seed + 10));
        var (model, document) = (Model.Of(mesh), new Document(mesh));
        var edits = new RandomEdits(model, seed);
        Assert.NotEmpty(document.State.Topology.Solved());
        for (int step = 0; step < 25; step++)
        {
            var edit = edits.Next();
            using var stop = new CancellationTokenSource();
            document.Analyse(default);
            if (step % 2 == 0)
            {
                stop.Cancel();
            }

            Assert.ThrowsAny<OperationCanceledException>(() =>
                document.Apply(edit, _ => throw new OperationCanceledException(), stop.Token)
            );
            AssertTrue(document.State.Summary);
            model.Apply(edit);
            AssertTrue(document.Apply(edit).Summary);
            AssertTrue(document.Snapshot().State(default).Summary);
        }

        void AssertTrue(Summary summary) =>
            Assert.Equal(Figures.Of(new Document(model.ToMesh()).Latest.Summary), Figures.Of(summary));
    }

    [Fact]
    public void NeitherUndoingNorAQueryEliminatesAgain()
    {
        long taken = 0;
        WorkMemory.ChargeTo(bytes => taken += Math.Max(0, bytes));
        var document = new Document(Dense(20, 170, seed: 1));
        var before = Figures.Of(document.Latest.Summary);
        Assert.True(taken > 0);
        Assert.Throws<IOException>(() => document.Apply(new() { RemoveFaces = [0] }, _ => throw new IOException()));

        taken = 0;
        Assert.False(document.IsAnalysed);
        Assert.Throws<OperationCanceledException>(() => document.Analyse(new(canceled: true)));
        Assert.Equal(before, Figures.Of(document.State.Summary));
        Assert.Equal(before, Figures.Of(document.Snapshot().State(default).Summary));
        Assert.Equal(0, taken);
    }

    [Fact]
    public void ARememberedBlockThatHasComeApartIsNotTakenForOneOfItsParts()
    {
        var mesh = Shapes.Union(Dense(14, 80, seed: 1), Shapes.Voxels(3, 3, 3, (_, _, _) => true, innerWalls: true));
        var (model, document) = (Model.Of(mesh), new Document(mesh));

        // A pillow on an edge of each makes one block of the two, until it is removed again.
        uint[] corners = [.. model.Faces[0][..2], .. model.Faces[100][..2]];
        Edit[] edits = [new() { AddFaces = [new(900, corners), new(901, corners)] }, Surgeries.Delete(900, 901)];
        foreach (var edit in edits)
        {
            model.Apply(edit);
            document.Apply(edit);
            var fresh = Figures.Of(new Document(model.ToMesh()).Latest.Summary);
            Assert.Equal(fresh, Figures.Of(document.Snapshot().State(default).Summary));
        }

        Assert.Equal(2, document.State.Topology.LargeEliminations);
    }

    private static Mesh Dense(int vertices, int faces, int seed)
    {
        const int Corners = 8;
        var random = new Random(seed);
        return new()
        {
            VertexCount = vertices,
            Positions = new Point[vertices],
            FaceSizes = Enumerable.Repeat(Corners, faces).ToArray(),
            Corners = Enumerable.Range(0, faces * Corners).Select(_ => (uint)random.Next(vertices)).ToArray(),
        };
    }
}
