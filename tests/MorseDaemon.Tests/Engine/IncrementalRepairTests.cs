using static MorseDaemon.Tests.Shapes;

namespace MorseDaemon.Tests;

/// <summary>The central promise: after any edit, the repaired state is the true one.</summary>
public class IncrementalRepairTests
{
    private static readonly Mesh[] SmallStarts =
    [
        new(),
        Torus(5, 4),
        Klein(5, 4, triangles: false),
        Grid(5, 3, Gluing.Twisted, Gluing.Open),
        Grid(4, 4, Gluing.Open, Gluing.Open, triangles: false),
        Slab(2, 1, triangles: false),
        Voxels(2, 2, 2, (_, _, _) => true, innerWalls: true),
        Union(Moore(3), Klein(3, 3), Moore(4)),
        WithDoubles(Torus(6, 6), every: 7),
        WithDoubles(Klein(7, 7, triangles: false), every: 5),
        Voxels(3, 2, 2, (_, _, _) => true, innerWalls: true, triangles: true),
        Union(Torus(3, 3), Voxels(2, 2, 1, (x, y, _) => x == y, innerWalls: false)),
    ];

    // Large enough that the searches stop long before they have seen a whole sheet or rim.
    private static readonly Mesh[] LargeStarts =
    [
        Torus(11, 30),
        Klein(10, 50, triangles: false),
        Grid(9, 60, Gluing.Straight, Gluing.Open, triangles: false),
        Grid(150, 3, Gluing.Twisted, Gluing.Open, triangles: false),
        Shuffled(Slab(6, 6, triangles: false), seed: 1),
        Union(Klein(8, 20, triangles: false), Torus(8, 20, triangles: false), Moore(30)),
        Torus(4, 150),
        Without(Torus(6, 120), face => face % 37 == 5),
        Voxels(5, 5, 4, (_, _, _) => true, innerWalls: true),
        Shuffled(Voxels(5, 5, 3, (x, y, _) => (x, y) != (2, 2), innerWalls: true, triangles: true), seed: 2),
    ];

    /// <summary>MORSE_TEST_ROUNDS runs more seeds, for a long hunt.</summary>
    private static int Rounds =>
        int.TryParse(Environment.GetEnvironmentVariable("MORSE_TEST_ROUNDS"), out int rounds) ? rounds : 1;

    public static TheoryData<int> SmallSeeds => [.. Enumerable.Range(0, 4 * Rounds * SmallStarts.Length)];

    public static TheoryData<int> LargeSeeds => [.. Enumerable.Range(0, 2 * Rounds * LargeStarts.Length)];

    [Theory]
    [MemberData(nameof(SmallSeeds))]
    public void EqualsAFreshAnalysisAndTheOracle(int seed) =>
        Run(SmallStarts[seed % SmallStarts.Length], seed, steps: 120, withOracle: true);

    [Theory]
    [MemberData(nameof(LargeSeeds))]
    public void EqualsAFreshAnalysisOnLargerMeshes(int seed) =>
        Run(LargeStarts[seed % LargeStarts.Length], seed, steps: 150, withOracle: false);

    [Fact]
    public void AnEditLargeEnoughForARebuildIsReportedLikeAnyOther()
    {
        var mesh = Union(Klein(4, 4), Torus(30, 30), Klein(5, 5));
        var (model, document) = (Model.Of(mesh), new Document(mesh, reportLimit: int.MaxValue));
        var known = document.Latest.Diagnostics.Appeared.ToDictionary(diagnostic => diagnostic.Id, Details);
        var repaired = document.State.Topology;

        var report = Step(
            new() { RemoveFaces = [.. model.Faces.Keys.Skip(100).Where(id => id % 3 == 0)] },
            model,
            document,
            known,
            withOracle: false
        );

        Assert.NotSame(repaired, document.State.Topology);
        Assert.DoesNotContain("non-orientable:0", report.Diagnostics.Resolved);
        var edits = new RandomEdits(model, seed: 1);
        for (int i = 0; i < 10; i++)
        {
            Step(edits.Next(), model, document, known, withOracle: false);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AMeshLargeEnoughForBothCoresIsTheSumOfItsParts(bool shuffled)
    {
        const int Copies = 100;
        var part = Union(SmallStarts.Skip(1));
        var mesh = Union(Enumerable.Repeat(part, Copies));
        mesh = shuffled ? Shuffled(mesh, seed: 1) : mesh;
        var (model, document) = (Model.Of(mesh), new Document(mesh, reportLimit: int.MaxValue));

        Assert.True(document.Latest.Summary.Faces > Topology.Cores.WorthAThread);
        Assert.Equal(
            Figures(new Document(part).Latest.Summary).Select(figure => Copies * figure),
            Figures(document.Latest.Summary)
        );
        var known = document.Latest.Diagnostics.Appeared.ToDictionary(diagnostic => diagnostic.Id, Details);
        Step(
            new() { RemoveFaces = [.. model.Faces.Keys.Where(id => id % 4001 == 0)] },
            model,
            document,
            known,
            withOracle: false
        );

        static int[] Figures(Summary summary) =>
            [
                summary.Edges,
                summary.Betti.D0,
                summary.Betti.D1,
                summary.Betti.D2,
                summary.Sheets,
                summary.Genus,
                summary.Crosscaps,
                summary.BoundaryLoops,
                summary.Holes,
                .. Codes.All.Select(summary.Count),
            ];
    }

    private static void Run(Mesh start, int seed, int steps, bool withOracle)
    {
        var model = Model.Of(start);
        var document = new Document(
            start,
            new(Closed: seed % 2 == 0, Genus: seed % 3 == 0 ? 1 : null, Components: seed % 5 == 0 ? 1 : null),
            int.MaxValue
        );
        var known = document.Latest.Diagnostics.Appeared.ToDictionary(diagnostic => diagnostic.Id, Details);
        var edits = new RandomEdits(model, seed);
        for (int step = 0; step < steps; step++)
        {
            Step(edits.Next(undoChance: 0.35 + (0.05 * (seed % 5))), model, document, known, withOracle);
        }
    }

    private static Report Step(
        Edit edit,
        Model model,
        Document document,
        Dictionary<string, string> known,
        bool withOracle
    )
    {
        var before = document.Latest.Summary;
        model.Apply(edit);
        var report = document.Apply(edit);
        var summary = report.Summary;
        var present = document.Diagnostics(int.MaxValue).Diagnostics;

        var fresh = new Document(model.ToMesh(), report.Expectations, int.MaxValue).Latest;
        Assert.Equal(Figures.Of(fresh.Summary), Figures.Of(summary));
        Assert.Equal((fresh.Checksum, fresh.Summary.Critical), (report.Checksum, summary.Critical));
        Assert.Equal(Codes.All.Select(fresh.Summary.Count), Codes.All.Select(summary.Count));
        Assert.Equal(
            Codes.All.Select(summary.Count),
            Codes.All.Select(code => present.Count(diagnostic => diagnostic.Code == code))
        );
        Assert.Equal(LocalIds(fresh.Diagnostics.Appeared), LocalIds(present));
        Assert.Equal(summary.Critical, GradientChecks.AssertAcyclicMatching(document.View().Gradient));
        Assert.Equal(summary.Count(Code.BoundaryEdge), document.View().Holes(default).Sum(hole => hole.OpenEdges));

        // A client that applies each report's changes has the present list.
        Assert.All(report.Diagnostics.Resolved, id => Assert.True(known.Remove(id), id));
        Assert.All(report.Diagnostics.Updated, diagnostic =>
            Assert.True(known.Remove(diagnostic.Id) && known.TryAdd(diagnostic.Id, Details(diagnostic)), diagnostic.Id)
        );
        Assert.All(report.Diagnostics.Appeared, diagnostic =>
            Assert.True(known.TryAdd(diagnostic.Id, Details(diagnostic)), diagnostic.Id)
        );
        Assert.Equal(present.ToDictionary(diagnostic => diagnostic.Id, Details), known);
        AssertEvents(before, report);

        if (withOracle)
        {
            var oracle = new Oracle(model);
            Assert.Equal(oracle.Figures(), Figures.Of(summary));
            Assert.Equal(oracle.LocalDiagnostics, LocalIds(present));
            Assert.All(oracle.Sheets, sheet =>
                Assert.Equal(
                    sheet.Orientable ? 0 : 1,
                    present.Count(diagnostic =>
                        diagnostic.Code == Code.NonOrientable && sheet.Faces.Contains(diagnostic.Faces[0])
                    )
                )
            );
            if (summary.EdgeManifold)
            {
                Assert.Equal(oracle.BettiGiven(DenseAlgebra.RankModulo(oracle.Boundary, 2)), summary.Critical);
            }
        }

        return report;
    }

    private static void AssertEvents(Summary before, Report report)
    {
        var after = report.Summary;
        var (old, now) = (Figures.Expand(before.Torsion).ToList(), Figures.Expand(after.Torsion).ToList());
        now.RemoveAll(old.Remove);
        (string Name, bool Due)[] events =
        [
            ("genus-changed", before.Genus != after.Genus),
            ("torsion-appeared", now.Count > 0),
            ("torsion-vanished", old.Count > 0),
            ("orientability-changed", before.Orientable != after.Orientable),
            ("components-changed", before.Betti.D0 != after.Betti.D0),
            ("holes-changed", before.Holes != after.Holes),
            ("betti-changed", before.Betti != after.Betti),
        ];
        Assert.Equal(events.Where(e => e.Due).Select(e => e.Name), report.Events.Select(e => e.Name));
    }

    private static string Details(Diagnostic diagnostic) =>
        $"{diagnostic.Message} {string.Join(' ', diagnostic.Vertices)}; {string.Join(' ', diagnostic.Faces)}";

    private static IEnumerable<string> LocalIds(IEnumerable<Diagnostic> diagnostics) =>
        diagnostics
            .Where(diagnostic => diagnostic.Code is not (Code.NonOrientable or Code.Torsion or Code.ExpectationFailed))
            .Select(diagnostic => diagnostic.Id)
            .Order();
}
