using System.Text.Json.Nodes;
using MorseDaemon.Cli;
using MorseDaemon.Formats;
using static MorseDaemon.Tests.Packages;

namespace MorseDaemon.Tests;

/// <summary>What the command line says that a repair did, and left.</summary>
public sealed class RepairAccountTests : IDisposable
{
    /// <summary>Two cubes that are a billionth apart along an edge, which floats cannot tell.</summary>
    private static readonly string NearlyTouching = Broken.Obj([.. Broken.Cube(4), .. Broken.Cube(4, 4 + 1e-9, 4)]);

    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData("open", """{"removedArea":0,"addedArea":16,"moved":0,"volumeBefore":null,"volumeAfter":64}""", 1.0 / 6)]
    [InlineData("cavity", """{"removedArea":0,"addedArea":0,"moved":0,"volumeBefore":56,"volumeAfter":56}""", 0)]
    [InlineData("inside-out", """{"removedArea":0,"addedArea":0,"moved":0,"volumeBefore":-64,"volumeAfter":64}""", 0)]
    [InlineData(
        "buried",
        """{"removedArea":0,"addedArea":0,"moved":0,"volumeBefore":72,"volumeAfter":56}""",
        16.0 / 72
    )]
    public async Task TheJsonHasTheAccountAndTheChange(string name, string account, double change)
    {
        var json = (await RepairAsync(Broken.Obj(Broken.Named(name)), "out.stl", "--json", "--buried", "cavity")).Json[
            0
        ];

        Assert.Equal(account, json["account"]!.ToJsonString());
        Assert.Equal(change, (double)json["change"]!, precision: 12);
    }

    [Fact]
    public async Task TheTextHasTheAccount() =>
        Assert.Contains(
            "  Area removed 0, added 16; furthest move 0; volume before none, after 64.",
            (await RepairAsync(Broken.Obj(Broken.Named("open")), "out.stl")).Output
        );

    [Fact]
    public async Task PartsAreSummedAndTheVolumeAfterIsThatOfTheSavedFile()
    {
        string objects = (Tetrahedra(1, 6) + Tetrahedra(2, 12)).Replace("<triangle v1='0' v2='2' v3='1'/>", "");
        const string Doubled = "<item objectid='2' transform='2 0 0 0 2 0 0 0 2 5 0 0'/>";
        string path = _scratch.Write("a.3mf", Package(objects, Items(1) + Doubled));

        var account = (await Morsed.RunAsync("repair", path, "-o", _scratch.PathOf("a.stl"), "--json")).Json[0][
            "account"
        ]!;

        Assert.Equal((0.5 + 0.5, 1 + (8 * 2)), ((double)account["addedArea"]!, (double)account["volumeAfter"]!));
    }

    [Fact]
    public async Task AFolderEndsWithTheTenFilesThatChangedMostForTheirSize()
    {
        // Each lacks a face of the same area, so the shorter it is, the more that matters.
        for (int length = 1; length <= 12; length++)
        {
            var bar = Broken.Cube(1)[1..].Select(face => Array.ConvertAll(face, p => p with { Z = p.Z * length }));
            _scratch.Write($"in/{length}.obj", Broken.Obj([.. bar]));
        }

        _scratch.Write("in/sound.obj", Broken.Obj(Broken.Cube(1)));

        var run = await Morsed.RunAsync("repair", _scratch.PathOf("in"), "-o", _scratch.PathOf("out"));

        string[] end = run.Output.TrimEnd().Split(Environment.NewLine)[^11..];
        Assert.Equal("Changed most for their size (10 of 12):", end[0]);
        Assert.StartsWith("   16.7%  ", end[1]);
        Assert.All(Enumerable.Range(1, 10), rank =>
            Assert.Contains($"{_scratch.PathOf("in")}{Path.DirectorySeparatorChar}{rank}.obj: Area", end[rank])
        );
    }

    [Fact]
    public async Task WhatSavingBringsIsListed()
    {
        var json = (await RepairAsync(NearlyTouching, "out.stl", "--json")).Json[0];
        var text = await RepairAsync(NearlyTouching, "out.stl");
        var check = (await Morsed.RunAsync("check", _scratch.PathOf("out.stl"), "--json")).Json[0];
        var preview = new Preview(MeshReader.Read(_scratch.PathOf("in.obj")), "in", new(), _ => { }, default);

        const string Line = "left 1 non-manifold-edge: The repaired mesh had none: they came with saving it as STL.";
        Assert.Equal((1, 1), ((int)check["counts"]!["non-manifold-edge"]!, Left(json, "non-manifold-edge")));
        Assert.Contains(Line, text.Output);
        Assert.Contains(preview.Download("stl").Verdict.Notes, note => note.Contains(Line, StringComparison.Ordinal));
        Assert.Empty(preview.Download("ply").Verdict.Notes);
    }

    [Fact]
    public async Task WhatSavingTakesAwayIsNotListed()
    {
        string patches = Broken.Obj([
            .. Broken
                .Cube(4, 8, 8, 8)
                .Select((face, i) => Array.ConvertAll(face, p => p with { X = p.X + (i * 1e-9) })),
        ]);
        string[] flags = ["--json", "--skip", string.Join(',', RepairOptions.StepNames)];

        var exact = (await RepairAsync(patches, "out.ply", flags)).Json[0];
        var rounded = (await RepairAsync(patches, "out.stl", flags)).Json[0];

        Assert.Equal(24, Left(exact, "boundary-edge"));
        Assert.Empty(rounded["left"]!.AsArray());
    }

    [Fact]
    public async Task AFixHasItsAccount()
    {
        await using var daemon = await TestDaemon.StartAsync();
        string[] server = ["--server", daemon.Channel.Target];
        await Morsed.RunAsync([
            "check",
            _scratch.Write("a.obj", Broken.Obj(Broken.Named("open"))),
            "--document",
            "a",
            .. server,
        ]);

        var json = await Morsed.RunAsync(["fix", "a", "boundary-edge", "--dry-run", "--json", .. server]);
        var text = await Morsed.RunAsync(["fix", "a", "boundary-edge", .. server]);

        Assert.Equal(
            (16, 64),
            ((double)json.Json[0]["account"]!["addedArea"]!, (double)json.Json[0]["account"]!["volumeAfter"]!)
        );
        Assert.Contains("Area removed 0, added 16; furthest move 0; volume before none, after 64.", text.Output);
    }

    public void Dispose() => _scratch.Dispose();

    private static int Left(JsonNode json, string code) =>
        json["left"]!.AsArray().Where(left => (string?)left!["code"] == code).Sum(left => (int)left!["count"]!);

    private Task<Morsed> RepairAsync(string obj, string output, params string[] flags) =>
        Morsed.RunAsync(["repair", _scratch.Write("in.obj", obj), "-o", _scratch.PathOf(output), .. flags]);
}
