using MorseDaemon.Topology;

namespace MorseDaemon.Tests;

/// <summary>A copy that is made while edits go on is of the revision at which it was begun.</summary>
public class SnapshotTests
{
    [Fact]
    public void CopiesThatOverlapRandomEditsAreEachOfTheirOwnRevision()
    {
        foreach (var (seed, mesh) in Zoo.All.Index())
        {
            var (document, model) = (new Document(mesh), Model.Of(mesh));
            var edits = new RandomEdits(model, seed);
            var random = new Random(seed);
            var begun = new Queue<(Func<Snapshot> Copy, string Expected)>();
            for (int step = 0; step < 60; step++)
            {
                begun.Enqueue((document.BeginSnapshot(), Contents(document.View())));
                var edit = edits.Next(undoChance: 0.3);
                if (step % 7 == 0)
                {
                    Assert.Throws<IOException>(() => document.Apply(edit, _ => throw new IOException()));
                }

                model.Apply(edit);
                document.Apply(edit);
                while (begun.Count > random.Next(8))
                {
                    var (copy, expected) = begun.Dequeue();
                    Assert.Equal(expected, Contents(copy()));
                }
            }
        }
    }

    [Fact]
    public async Task ACopyThatIsMadeOnAnotherThreadSeesNoEdit()
    {
        var mesh = Shapes.Torus(24, 24);
        var document = new Document(mesh);
        var random = new Random(1);
        for (int round = 0; round < 10; round++)
        {
            var expected = Contents(document.View());
            var copy = Task.Run(document.BeginSnapshot());
            do
            {
                int face = random.Next(mesh.FaceSizes.Length);
                document.Apply(new() { RemoveFaces = [(uint)face] });
                document.Apply(new() { AddFaces = [new((uint)face, mesh.Corners.Slice(3 * face, 3))] });
            } while (!copy.IsCompleted);

            Assert.Equal(expected, Contents(await copy));
        }
    }

    [Fact]
    public void WritesAreKeptOnlyWhileACopyIsUnderWay()
    {
        var (log, items) = (new WriteLog<int>(), new[] { 1, 2 });
        log.Copy(items, new());
        log.Keep(0);
        Assert.False(log.IsFollowed);

        var late = new LateCopy();
        int[] copy = log.Copy(items, late);
        late.Begin();
        log.Keep(0);
        items[0] = 3;
        Assert.True(log.IsFollowed);

        late.Make();
        log.Keep(1);
        Assert.False(log.IsFollowed);
        Assert.Equal([1, 2], copy);
    }

    /// <summary>All that can be read, in the order in which it is stored.</summary>
    private static string Contents(Snapshot snapshot)
    {
        var (mesh, complex) = (snapshot.Mesh, snapshot.Mesh.Complex);
        List<object?> all = [mesh.Checksum, complex.VertexCount, complex.EdgeCount, complex.FaceCount];
        foreach (var vertex in complex.LiveVertices)
        {
            all.Add((vertex, mesh.IdOf(vertex), mesh.FindVertex(mesh.IdOf(vertex))));
            all.Add((mesh.PositionOf(vertex), mesh.DegenerateUses(vertex), snapshot.Gradient[vertex]));
            foreach (var edge in complex.Edges(vertex))
            {
                all.Add(edge);
            }
        }

        foreach (var edge in complex.LiveEdges)
        {
            all.Add((edge, complex.Ends(edge), complex.IsDeclared(edge), complex.IsMiswound(edge)));
            all.AddRange(mesh.SidesOn(edge).Select(side => (object)(side, complex.FaceOf(side), complex.Tail(side))));
        }

        foreach (var face in complex.Cells.Concat(mesh.DegenerateFaces))
        {
            all.Add((face, mesh.IdOf(face), mesh.FindFace(mesh.IdOf(face)), snapshot.Gradient[face]));
            all.Add(string.Join(' ', mesh.Corners(face)));
        }

        all.AddRange(
            Enumerable.Range(0, 200).Select(id => (object)(mesh.FindVertex((uint)id), mesh.FindFace((uint)id)))
        );
        return string.Join('\n', all);
    }
}
