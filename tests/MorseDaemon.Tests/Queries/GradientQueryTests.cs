namespace MorseDaemon.Tests;

public class GradientQueryTests
{
    [Fact]
    public void TheMorseBoundaryIsFormansSumOverPaths()
    {
        foreach (var (document, model) in Zoo.Edited())
        {
            var snapshot = document.Snapshot();
            var forman = new FormanModel(model, snapshot.Matching());
            var (critical, boundary) = snapshot.MorseComplex(null);

            Assert.Equal(forman.Facets.Keys.Where(forman.IsCritical).ToHashSet(), CellsOf(critical).ToHashSet());
            var expected = critical.Faces.SelectMany(
                (face, column) =>
                    critical.Edges.Select(
                        (edge, row) =>
                            new BoundaryEntry(
                                row,
                                column,
                                forman.Paths(Element.Face(face), Element.Edge(edge)).Sum(path => path.Sign)
                            )
                    )
            );
            Assert.Equal(expected.Where(entry => entry.Value != 0), boundary);
        }
    }

    [Fact]
    public void TheMorseFunctionRisesWithDimensionExceptAlongThePairs()
    {
        foreach (var (document, model) in Zoo.Edited())
        {
            var forman = new FormanModel(model, document.View().Matching());
            var (vertices, edges, faces) = document.View().MorseFunction();
            var values = vertices
                .Select(each => (Element.Vertex(each.Id), each.Value))
                .Concat(edges.Select(each => (Element.Edge(each.Id), each.Value)))
                .Concat(faces.Select(each => (Element.Face(each.Id), each.Value)))
                .ToDictionary();

            var falling = forman.Facets.SelectMany(cell =>
                cell.Value.Where(facet => values[facet.Cell] >= values[cell.Key])
                    .Select(facet => (facet.Cell, cell.Key))
            );
            Assert.Equal(forman.Pairs, falling.ToDictionary());
        }
    }

    [Fact]
    public void APathFollowsThePairsToACriticalCellOrAnOpenEdge()
    {
        foreach (var (document, model) in Zoo.Edited().Where((_, i) => i % 3 == 0))
        {
            var (snapshot, oracle) = (document.View(), new Oracle(model));
            var forman = new FormanModel(model, snapshot.Matching());
            foreach (var start in forman.Facets.Keys)
            {
                var path = snapshot.PathFrom(start).ToList();

                Assert.Equal(start, path[0]);
                Assert.True(forman.IsCritical(path[^1]) || oracle.Degree(path[^1].EdgeId!.Value) == 1);
                Assert.All(path.Zip(path.Skip(1)), step =>
                    Assert.True(
                        step.Second.EdgeId is null
                            ? forman
                                .Facets[step.First]
                                .Concat(forman.Facets[step.Second])
                                .Any(facet => facet.Cell == step.First || facet.Cell == step.Second)
                            : forman.Pairs.Contains(new(step.First, step.Second))
                                || forman.Pairs.Contains(new(step.Second, step.First))
                    )
                );
            }
        }
    }

    [Fact]
    public void TheFrameKeepsTheLoopsOfTheSurfaceAndPrunedHasNoLooseEnds()
    {
        var snapshot = new Document(Shapes.Slab(3, 1)).View();
        foreach (bool pruned in new[] { false, true })
        {
            var frame = new Document(
                Model.Parse(string.Join(',', snapshot.Frame(pruned).Select(edge => $"{edge.A} {edge.B}"))).ToMesh()
            )
                .Latest
                .Summary;

            Assert.Equal(new(1, 6, 0), frame.Betti);
            Assert.Equal(
                pruned,
                snapshot
                    .Frame(pruned)
                    .SelectMany(edge => new[] { edge.A, edge.B })
                    .CountBy(end => end)
                    .All(end => end.Value > 1)
            );
        }
    }

    [Fact]
    public void AnyGradientIsImprovedByLegalCancellationsAndOnSurfacesEndsOptimal()
    {
        var random = new Random(1);
        foreach (var (document, model) in Zoo.Edited())
        {
            var forman = new FormanModel(model);
            forman.PairAtRandom(random, share: random.Next(4) / 3.0);
            AssertOptimised(document, model, document.View().Optimise(forman.VertexPairs, forman.FacePairs, default));

            var field = model.Vertices.Keys.ToDictionary(id => id, _ => random.NextDouble());
            var result = document.View().Optimise(field.Select(pair => (pair.Key, pair.Value)), default);
            AssertOptimised(document, model, result);
            Assert.Contains(field.MinBy(pair => pair.Value).Key, result.Result.Critical.Vertices);
            Assert.All(new FormanModel(model, result.Start).Pairs, pair =>
                Assert.Equal(Top(pair.Key), Top(pair.Value))
            );

            double Top(Element cell) =>
                cell.VertexId is { } id ? field[id] : forman.Facets[cell].Max(facet => Top(facet.Cell));
        }
    }

    [Fact]
    public void TheHeightOfATiltedTorusHasFourCriticalCellsAlready()
    {
        var snapshot = new Document(Shapes.Torus(24, 12)).View();

        var result = snapshot.Optimise(snapshot.Heights(new(1, 0.1, 0.05)), default);

        Assert.Equal((4, 0), (CellsOf(result.Start.Critical).Count(), result.Cancellations.Count()));
    }

    [Fact]
    public void OptimisingALargeMeshGivesOneAnswerOnAnyNumberOfCores()
    {
        var snapshot = new Document(Shapes.Shuffled(Shapes.Torus(140, 140), seed: 1)).Snapshot();
        var random = new Random(1);
        var field = snapshot.Heights(new(1, 0, 0)).Select(each => (each.Vertex, (double)random.Next(9))).ToList();

        var (alone, shared) = (On(cores: 1), On(cores: 4));

        Assert.True(alone.Optimal);
        Assert.True(alone.Start.FacePairs.SequenceEqual(shared.Start.FacePairs));
        Assert.True(alone.Cancellations.SequenceEqual(shared.Cancellations));
        Assert.True(alone.Result.VertexPairs.SequenceEqual(shared.Result.VertexPairs));
        Assert.True(alone.Result.FacePairs.SequenceEqual(shared.Result.FacePairs));

        Optimisation On(int cores)
        {
            Topology.Cores.Count = cores;
            return snapshot.Optimise(field, default);
        }
    }

    [Theory]
    [InlineData("0 1, 1 2, 2 0", "", "Its 3 vertices are 0, 1, 2.")]
    [InlineData("", "0 0 2, 1 0 3, 2 0 1", "Its 3 faces are 0, 1, 2.")]
    [InlineData("0 1, 0 2", "", "Vertex 0 is in two pairs.")]
    [InlineData("0 1", "0 1 0", "Edge 1-0 is in two pairs.")]
    [InlineData("", "0 0 3", "Face 0 has 0 sides on edge 0-3")]
    [InlineData("0 9", "", "Edge 0-9 is not a cell")]
    public void AMatchingThatIsNoGradientIsRefusedWithItsFault(string vertexPairs, string facePairs, string message)
    {
        var snapshot = new Document(Model.Parse("0 1 2, 0 2 3, 0 3 1, 1 3 2").ToMesh()).View();

        var refusal = Assert.Throws<RefusedException>(() =>
            snapshot.Optimise(
                Rows(vertexPairs).Select(ids => new VertexPair(ids[0], ids[1])),
                Rows(facePairs).Select(ids => new FacePair(ids[0], new(ids[1], ids[2]))),
                default
            )
        );

        Assert.Contains(message, refusal.Message, StringComparison.Ordinal);

        static IEnumerable<uint[]> Rows(string text) =>
            text.Split(", ", StringSplitOptions.RemoveEmptyEntries)
                .Select(row => row.Split(' ').Select(uint.Parse).ToArray());
    }

    [Fact]
    public void ASnapshotIsNotChangedByLaterEdits()
    {
        var document = new Document(Shapes.Torus(4, 4));
        var (snapshot, pairs) = (document.Snapshot(), document.View().Matching().FacePairs.ToList());

        document.Apply(new() { RemoveFaces = [0, 5, 9] });

        Assert.Equal(pairs, snapshot.Matching().FacePairs);
        Assert.Equal("torus", Assert.Single(snapshot.Sheets(default)).Name);
        Assert.NotSame(snapshot, document.Snapshot());
    }

    private static IEnumerable<Element> CellsOf(Cells cells) =>
        [
            .. cells.Vertices.Select(Element.Vertex),
            .. cells.Edges.Select(Element.Edge),
            .. cells.Faces.Select(Element.Face),
        ];

    private static void AssertOptimised(Document document, Model model, Optimisation result)
    {
        var (replay, oracle) = (new FormanModel(model, result.Start), new Oracle(model));
        foreach (var (edge, cell) in result.Cancellations.Select(step => (step.Edge, step.Cell)))
        {
            replay.Cancel(
                cell.FaceId is null ? Element.Edge(edge) : cell,
                cell.FaceId is null ? cell : Element.Edge(edge)
            );
        }

        Assert.Equal(replay.Pairs, new FormanModel(model, result.Result).Pairs);
        var critical = result.Result.Critical;
        Assert.Equal(
            oracle.BettiGiven(DenseAlgebra.RankModulo(oracle.Boundary, 2))
                == new ByDimension(critical.Vertices.Count(), critical.Edges.Count(), critical.Faces.Count()),
            result.Optimal
        );
        Assert.True(result.Optimal || !document.Latest.Summary.EdgeManifold);
    }
}
