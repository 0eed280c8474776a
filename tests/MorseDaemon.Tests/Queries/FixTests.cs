using static MorseDaemon.Tests.Shapes;

namespace MorseDaemon.Tests;

/// <summary>Fixes by the topology alone. Where there are positions, the tests in Repair/ apply.</summary>
public class FixTests
{
    public static TheoryData<Code> Fixable =>
        [
            Code.NonManifoldEdge,
            Code.NonManifoldVertex,
            Code.DuplicateFace,
            Code.InconsistentWinding,
            Code.DegenerateFace,
            Code.WireEdge,
            Code.LooseVertex,
            Code.BoundaryEdge,
        ];

    [Theory]
    [MemberData(nameof(Fixable))]
    public void AFixRemovesItsDiagnosticBringsNoErrorAndTouchesNothingElse(Code code)
    {
        int asked = 0,
            offered = 0;
        foreach (
            var (document, model) in WithoutPositions(Zoo.Edited(rounds: 6))
                .Where(each => each.Document.Latest.Summary.Count(code) > 0)
        )
        {
            var present = document.Diagnostics(int.MaxValue, [code]).Diagnostics;
            foreach (string? id in new[] { present[^1].Id, null })
            {
                // No flipping mends a non-orientable sheet.
                var twisted = new Oracle(model)
                    .Sheets.Where(sheet => !sheet.Orientable)
                    .SelectMany(sheet => sheet.Faces)
                    .ToHashSet();
                bool hopeless =
                    code == Code.InconsistentWinding
                    && present.Where(each => id is null || each.Id == id).All(each => twisted.Overlaps(each.Faces));
                asked += hopeless ? 0 : 1;
                if (document.Snapshot().Fix(code, id, default) is not { } fix)
                {
                    Assert.True(
                        hopeless || code is not (Code.InconsistentWinding or Code.DegenerateFace or Code.WireEdge)
                    );
                    continue;
                }

                offered++;
                var report = AssertClean(model, fix);
                Assert.Equal(present.Count - fix.Fixed, report.Summary.Count(code));
                Assert.True(
                    id is null ? report.Summary.Count(code) <= fix.Left : report.Diagnostics.Resolved.Contains(id)
                );
                AssertLocal(code, model, fix, present);
            }
        }

        Assert.InRange(offered, Math.Max(10, asked / 3), asked);
    }

    [Fact]
    public void RemovingAHandleLowersTheGenusByExactlyOne()
    {
        int offered = 0;
        foreach (var (document, model) in WithoutPositions(Zoo.Edited(rounds: 6)))
        {
            var (snapshot, before) = (document.Snapshot(), document.Latest.Summary);
            foreach (var loop in snapshot.Handles(3, default))
            {
                if (snapshot.RemoveHandle(loop.Vertices, default) is { } fix)
                {
                    var after = AssertClean(model, fix).Summary;
                    Assert.Equal(
                        (before.Genus - 1, before.Faces + 2, before.Holes, before.Sheets),
                        (after.Genus, after.Faces, after.Holes, after.Sheets)
                    );
                    Assert.True(after.ConsistentlyWound || !before.ConsistentlyWound);
                    Assert.Equal(loop.Vertices.Order(), fix.Copies.Values.Order());
                    offered++;
                }
            }
        }

        Assert.InRange(offered, 50, 1000);
    }

    [Fact]
    public void ALoopThatSeparatesOrIsNoLoopRemovesNoHandle()
    {
        var snapshot = new Document(Torus(4, 4, triangles: false) with { Positions = default }).Snapshot();

        Assert.All<uint[]>(
            [
                [0, 1, 5, 4],
                [0, 2, 5],
                [0, 1],
                [],
            ],
            loop => Assert.Null(snapshot.RemoveHandle(loop, default))
        );
        Assert.Equal(1, snapshot.RemoveHandle([0, 1, 2, 3], default)?.Fixed);
    }

    [Theory]
    [InlineData(20, 20)]
    [InlineData(99, 49)]
    public void HandlesWhoseLoopsTouchAreAllRemoved(int count, int removed)
    {
        var model = Model.Of(Slab(7, 7) with { Positions = default });

        var fix = new Document(model.ToMesh()).Snapshot().RemoveShortestHandles(count, default)!;

        var summary = AssertClean(model, fix).Summary;
        Assert.Equal(
            (removed, 0, 49 - removed, 1, true),
            (fix.Fixed, fix.Left, summary.Genus, summary.Components, summary.Closed)
        );
    }

    [Fact]
    public void CubesThatTouchFaceToFaceComeApartWholeIfTheMeshCannotBeMeasured()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var cubes = Enumerable.Range(0, 18).Where(cell => cell < 2 || random.Next(2) == 0).ToList();
            var (model, ids) = (new Model(), new Dictionary<Point, uint>());
            foreach (var (cell, cube) in cubes.Select(cell => (cell, Model.Of(Slab(0, 0, triangles: seed % 2 == 0)))))
            {
                foreach (uint[] face in cube.Faces.Values)
                {
                    var corners = face.Select(corner =>
                        cube.Vertices[corner]!.Value + new Point(cell % 3, cell / 3 % 3, cell / 9)
                    );
                    model.Faces[(uint)model.Faces.Count] =
                    [
                        .. corners.Select(at =>
                            ids.TryAdd(at, (uint)ids.Count) ? ids[(model.Vertices[ids[at]] = at).Value] : ids[at]
                        ),
                    ];
                }
            }

            // The first face is on the outside of the block.
            int holes = seed % 4 == 1 && model.Faces.Remove(0) ? 1 : 0;
            (model.Vertices[997], model.Vertices[998], model.Vertices[999]) = (null, null, null);
            model.Faces[999] = [997, 998, 999];
            var document = new Document(model.ToMesh());
            document.Apply(document.Snapshot().Fix(Code.NonManifoldEdge, null, default)!.Edit);
            document.Apply(new() { RemoveFaces = [999] });

            var summary = document.Latest.Summary;
            Assert.Equal(
                (cubes.Count, holes, 0),
                (summary.Sheets, summary.BoundaryLoops, summary.Count(Code.DuplicateFace))
            );
        }
    }

    [Theory]
    [InlineData("cubes that touch along an edge", "sphere sphere")]
    [InlineData("a shell that touches itself", "sphere")]
    [InlineData("two rooms", "sphere")]
    [InlineData("a fin", "torus disc")]
    public void SeparatingKeepsClosedShellsClosed(string name, string components)
    {
        var model = Model.Of(
            name switch
            {
                "cubes that touch along an edge" => Voxels(2, 2, 1, (x, y, _) => x == y, innerWalls: false),
                "a shell that touches itself" => Voxels(
                    3,
                    3,
                    1,
                    (x, y, _) => (x, y) is not ((0, 0) or (1, 1)),
                    innerWalls: false
                ),
                "two rooms" => Voxels(2, 1, 1, (_, _, _) => true, innerWalls: true),
                _ => Torus(4, 4),
            }
        );
        if (name == "a fin")
        {
            (model.Vertices[99], model.Faces[99]) = (null, [0, 1, 99]);
        }

        var document = new Document(model.ToMesh());
        document.Apply(document.Snapshot().Fix(Code.NonManifoldEdge, null, default)!.Edit);

        Assert.Equal(
            components,
            string.Join(' ', document.View().Tables(default).Components.Select(piece => piece.Name))
        );
    }

    [Fact]
    public void AClosedSheetIsWoundOutwardEvenIfMostOfItIsInward()
    {
        var model = Model.Of(Slab(0, 0, triangles: false));
        model.Faces.Values.Skip(1).ToList().ForEach(Array.Reverse);

        Assert.Equal(
            [1u, 2, 3, 4, 5],
            new Document(model.ToMesh())
                .Snapshot()
                .Fix(Code.InconsistentWinding, null, default)!
                .Edit.RemoveFaces.Order()
                .ToArray()
        );
    }

    [Fact]
    public void HolesThatTouchAreFilledApart()
    {
        var document = new Document(Torus(5, 5, triangles: false));
        document.Apply(new() { RemoveFaces = [0, 6] });

        var report = document.Apply(document.Snapshot().Fix(Code.BoundaryEdge, "boundary-edge:0-1", default)!.Edit);

        Assert.Equal((25, 1), (report.Summary.Faces, report.Summary.Genus));
        Assert.Empty(document.Diagnostics(9).Diagnostics);
    }

    [Theory]
    [InlineData("0 1 2", Code.BoundaryEdge)]
    [InlineData("0 1 2, 1 0 3, 0 1 4", Code.BoundaryEdge)]
    [InlineData("0 1 2 0 1 2", Code.InconsistentWinding)]
    [InlineData("0 1 2 0 1 2", Code.Torsion)]
    [InlineData("7 7 7", Code.LooseVertex)]
    public void AFixThatCannotBeCleanIsNotOffered(string facets, Code code) =>
        Assert.Null(new Document(Model.Parse(facets).ToMesh()).Snapshot().Fix(code, null, default));

    private static IEnumerable<(Document Document, Model Model)> WithoutPositions(
        IEnumerable<(Document Document, Model Model)> meshes
    ) =>
        meshes
            .Select(each => each.Model.ToMesh() with { Positions = default, Unplaced = default })
            .Select(mesh => (new Document(mesh), Model.Of(mesh)));

    private static Report AssertClean(Model model, QuickFix fix)
    {
        var copy = new Document(model.ToMesh(), reportLimit: int.MaxValue);
        int twisted = copy.Latest.Summary.Count(Code.NonOrientable);
        var report = copy.Apply(fix.Edit);

        Assert.DoesNotContain(report.Diagnostics.Appeared, diagnostic =>
            diagnostic.Code.Severity() == Severity.Error && diagnostic.Code != Code.NonOrientable
        );
        Assert.InRange(report.Summary.Count(Code.NonOrientable), 0, twisted);
        Assert.Empty(fix.Edit.MoveVertices);
        Assert.All(fix.Edit.AddVertices, vertex =>
            Assert.Equal(model.Vertices[fix.Copies[vertex.Id]], vertex.Position)
        );

        // A face that stays is the same polygon in space.
        foreach (var (id, corners) in fix.Edit.AddFaces.Where(face => model.Faces.ContainsKey(face.Id)))
        {
            Assert.Equal(
                Model.Squeezed(model.Faces[id]).Order(),
                corners.ToArray().Select(corner => fix.Copies.GetValueOrDefault(corner, corner)).Order()
            );
        }

        return report;
    }

    private static void AssertLocal(Code code, Model model, QuickFix fix, IReadOnlyList<Diagnostic> present)
    {
        var edit = fix.Edit;
        var (vertices, faces) = (
            present.SelectMany(diagnostic => diagnostic.Vertices).ToHashSet(),
            present.SelectMany(diagnostic => diagnostic.Faces).ToHashSet()
        );
        var (added, changed) = (
            edit.AddFaces.Select(face => face.Id).Except(edit.RemoveFaces),
            edit.AddFaces.Select(face => face.Id).Intersect(edit.RemoveFaces)
        );

        Assert.Subset(
            code is Code.DuplicateFace or Code.DegenerateFace ? faces : [],
            edit.RemoveFaces.Except(changed).ToHashSet()
        );
        Assert.Subset(code == Code.LooseVertex ? vertices : [], edit.RemoveVertices.ToHashSet());
        Assert.Subset(
            code is Code.NonManifoldEdge or Code.NonManifoldVertex ? vertices : [],
            fix.Copies.Values.ToHashSet()
        );
        Assert.Equal(code == Code.WireEdge ? fix.Fixed : 0, edit.RemoveEdges.Count - edit.AddEdges.Count);
        Assert.Equal(code == Code.BoundaryEdge, added.Any());
        Assert.All(changed, id =>
            Assert.True(
                code == Code.InconsistentWinding
                    ? new Oracle(model).Sheets.Single(sheet => sheet.Faces.Contains(id)).Faces.Overlaps(faces)
                    : fix.Copies.Values.Intersect(model.Faces[id]).Any()
            )
        );
    }
}
