using System.Text.Json.Nodes;
using MorseDaemon.Formats;

namespace MorseDaemon.Tests;

/// <summary>
/// Public meshes with known answers, from the folder that MORSE_CORPUS names. It holds them, expected.jsonl and
/// geometry.jsonl.
/// </summary>
public class CorpusTests
{
    private static readonly string? Folder = Environment.GetEnvironmentVariable("MORSE_CORPUS");

    public static TheoryData<string> Files => [.. Expected.Keys];

    public static TheoryData<string> FilesWithGeometry => [.. Answers("geometry.jsonl").Keys];

    private static Dictionary<string, JsonObject> Expected => Answers("expected.jsonl");

    private static Dictionary<string, JsonObject> Answers(string list) =>
        File.ReadLines(Path.Combine(Folder!, list))
            .Select(line => JsonNode.Parse(line)!.AsObject())
            .ToDictionary(line => (string)line["file"]!);

    [CorpusTheory]
    [MemberData(nameof(Files))]
    public async Task CheckGivesTheExpectedAnswer(string file)
    {
        var actual = Assert.Single(
            (await Morsed.RunAsync("check", "--json", "--max-diagnostics", "3", Path.Combine(Folder!, file))).Json
        );

        Assert.Null(actual["error"]);
        foreach (var (field, value) in Expected[file].Where(pair => pair.Key is not ("file" or "counts")))
        {
            Assert.Equal((field, value!.ToJsonString()), (field, actual[field]!.ToJsonString()));
        }

        foreach (var (code, count) in Expected[file]["counts"]!.AsObject())
        {
            Assert.Equal((code, (int)count!), (code, (int?)actual["counts"]![code] ?? 0));
        }
    }

    [CorpusTheory]
    [MemberData(nameof(Files))]
    public async Task TheCommandLineAndTheDaemonGiveTheSameList(string file)
    {
        await using var daemon = await TestDaemon.StartAsync();

        await SameList.AssertAsync(daemon, Path.Combine(Folder!, file));
    }

    [CorpusTheory]
    [MemberData(nameof(FilesWithGeometry))]
    public async Task CheckGivesTheExpectedGeometry(string file)
    {
        var expected = Answers("geometry.jsonl")[file];

        var run = await Morsed.RunAsync("check", "--json", "--max-diagnostics", "3", Path.Combine(Folder!, file));

        var actual = Assert.Single(run.Json)["geometry"]!;
        Assert.False((bool)actual["incomplete"]!);
        Assert.Equal((bool)expected["solid"]!, (bool)actual["solid"]!);
        Assert.Equal((double?)expected["volume"], (double?)actual["volume"]);
        foreach (var (code, count) in expected["counts"]!.AsObject())
        {
            Assert.Equal((code, (int)count!), (code, (int?)actual["counts"]![code] ?? 0));
        }
    }

    [CorpusTheory]
    [MemberData(nameof(Files))]
    public void TheSameMeshBuiltByEditsInAnotherOrderAndWindingHasTheSameFigures(string file)
    {
        var mesh = MeshReader.Read(Path.Combine(Folder!, file)).Mesh;
        var (model, random) = (Model.Of(mesh), new Random(1));
        NewFace[] faces =
        [
            .. model.Faces.Select(face => new NewFace(
                ~face.Key,
                random.Next(2) == 0 ? face.Value : [.. face.Value.Reverse()]
            )),
        ];
        random.Shuffle(faces);
        var document = new Document(
            mesh with
            {
                FaceSizes = default,
                Corners = default,
                FaceIds = default,
            },
            reportLimit: 0
        );

        // The last few go in one at a time, so that they are repaired and not rebuilt.
        int bulk = Math.Max(0, faces.Length - 300);
        document.Apply(new() { AddFaces = [.. faces[..bulk]] });
        Array.ForEach(faces[bulk..], face => document.Apply(new() { AddFaces = [face] }));

        Assert.Equal(Figures.Of(new Document(mesh).Latest.Summary), Figures.Of(document.Latest.Summary));
    }

    [CorpusTheory]
    [MemberData(nameof(FilesWithGeometry))]
    public void ARepairBringsNoErrorNoFlatShellAndNoSheetThatCrossesItself(string file)
    {
        var read = MeshReader.Read(Path.Combine(Folder!, file));
        var (crossedBefore, crossedAfter) = (0, 0);
        foreach (var mesh in read.HasSeveralParts() ? read.MeshOfEachPart() : [read.Mesh])
        {
            var document = new Document(mesh with { Geometry = true });
            var before = document.Latest.Summary;
            int flat = FlatShells(document);
            crossedBefore += CrossingTheirSheets(document);
            var repair = document.Snapshot().Repair(new());

            var after = document.Apply(repair.Fix.Edit).Summary;

            Assert.Equal(repair.After.Geometry!.Flaw, after.Geometry!.Flaw);
            Assert.Equal(after.Geometry.Solid, repair.Left.Count == 0);
            Assert.All(Codes.All.Where(code => code.Severity() == Severity.Error), code =>
                Assert.InRange(after.Count(code), 0, before.Count(code))
            );
            Assert.InRange(FlatShells(document), 0, flat);
            Assert.InRange(CrossingTheirSheets(document), 0, before.Count(Code.SelfIntersection));
            crossedAfter += CrossingTheirSheets(document);
            Assert.Empty(document.Snapshot().Repair(new()).Steps);
        }

        Assert.True(crossedBefore > 0 || crossedAfter == 0);
    }

    /// <summary>A repair that changed nothing would miss the floor, and one that kept nothing would lose the outside.</summary>
    [CorpusFact]
    public void ARepairMendsItsShareOfTheBrokenMeshesAndKeepsWhatCanBeSeen()
    {
        const int FewestMended = 20;
        var (mended, harmed) = (0, new List<string>());
        foreach (string file in Expected.Keys)
        {
            var read = MeshReader.Read(Path.Combine(Folder!, file));
            if (read.Mesh.Positions.IsEmpty || read.Mesh.FaceSizes.IsEmpty)
            {
                continue;
            }

            var parts = (read.HasSeveralParts() ? read.MeshOfEachPart() : [read.Mesh])
                .Where(mesh => !mesh.Summary().Geometry!.Solid)
                .ToList();
            var results = parts.ConvertAll(mesh => mesh.After(mesh.Snapshot().Repair(new()).Fix));
            bool isHarmed = parts
                .Zip(results)
                .Any(pair => Looks.Lost(pair.First.Triangles(), pair.Second.Triangles()) > 0.02);
            harmed.AddRange(isHarmed ? [file] : []);
            mended += parts.Count > 0 && results.TrueForAll(mesh => mesh.Summary().Geometry!.Solid) ? 1 : 0;
        }

        Assert.Empty(harmed);
        Assert.InRange(mended, FewestMended, int.MaxValue);
    }

    private static int FlatShells(Document document) =>
        document
            .View()
            .Sheets(default)
            .Count(sheet =>
                sheet.Shell is { } shell && Math.Abs(shell.Volume) <= Math.Pow(sheet.Box.DiagonalTimes(1e-3), 3)
            );

    private static int CrossingTheirSheets(Document document)
    {
        var (geometry, topology) = (document.State.Geometry!, document.State.Topology);
        return geometry.FacesInContact.Count(face =>
            geometry
                .ContactsOf(face, default)
                .Exists(contact =>
                    contact.Kind == ContactKind.Crossing && topology.SheetOf(contact.Other) == topology.SheetOf(face)
                )
        );
    }

    private sealed class CorpusFactAttribute : FactAttribute
    {
        public CorpusFactAttribute() => Skip = new CorpusTheoryAttribute().Skip;
    }

    private sealed class CorpusTheoryAttribute : TheoryAttribute
    {
        public CorpusTheoryAttribute() => Skip = string.IsNullOrEmpty(Folder) ? "MORSE_CORPUS is not set." : null;
    }
}
