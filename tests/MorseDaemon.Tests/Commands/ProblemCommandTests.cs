using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using MorseDaemon.Cli;
using MorseDaemon.Formats;
using SharpGLTF.Schema2;

namespace MorseDaemon.Tests;

/// <summary>The list of problems, as the command line shows it.</summary>
public sealed class ProblemCommandTests : IDisposable
{
    private const string FlatShell = "v 0 0 0\nv 3 0 0\nv 3 3 0\nv 0 3 0\nf 1 2 3\nf 1 3 4\nf 2 1 4\nf 2 4 3\n";

    private const string TwoFarSheets =
        "v 600000.25 7000000.125 0\nv 600000.5 7000000.125 0\nv 600000.5 7000000.375 0\nv 600000.25 7000000.375 0\n"
        + "v 600000.25 7000000.5 0\nv 600000.5 7000000.5 0\nv 600000.5 7000000.75 0\nv 600000.25 7000000.75 0\n"
        + "f 1 2 3 4\nf 5 6 7 8\n";

    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData("fin", "Not a solid: 1 fin", "fin 1")]
    [InlineData("unwelded", "Not a solid: 1 hole and 1 crack", "hole 1, crack 1")]
    [InlineData("flat", "Not a solid: 1 flat shell", "flat-shell 1")]
    [InlineData("face to face", "Not a solid: 1 contact", "contact 1")]
    [InlineData("overlapping", "Not a solid: 1 crossing", "crossing 1")]
    [InlineData("far sheets", "Not a solid: 2 open borders", "border 2")]
    [InlineData("cavity", "Solid", "cavity 1")]
    public async Task TheTextTheJsonAndTheDaemonHaveOneList(string name, string verdict, string kinds)
    {
        await using var daemon = await TestDaemon.StartAsync();
        string path = Write(name);

        string text = (await Morsed.RunAsync("check", path)).Output;
        var json = await SameList.AssertAsync(daemon, path);
        string asked = (await Morsed.RunAsync("query", path, "problems", "--server", daemon.Daemon.Address)).Output;

        Assert.Equal(verdict, (string?)json["verdict"]);
        Assert.Equal(kinds, KindsOf(json));
        Assert.StartsWith($"{path}: {asked["revision 1\n".Length..]}", text, StringComparison.Ordinal);
        Assert.StartsWith($"{path}: {verdict}\n", text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task APlaceHasItsMessagePositionAndValueAndCountsStayExact()
    {
        var json = (await Morsed.RunAsync("check", Write("far sheets"), "--json", "--max-diagnostics", "1")).Json[0];

        Assert.Equal(
            """[{"kind":"border","title":"Open borders","count":2,"places":[{"message":"The border of an open sheet """
                + """0.3536 across: 4 open edges, through vertex 1.","position":[600000.375,7000000.25,0],"""
                + "\"value\":0.3535533905932738}]}]",
            json["problems"]!.ToJsonString()
        );
    }

    [Fact]
    public async Task PositionsKeepTheDigitsThatTellThemApart() =>
        Assert.Matches(
            @"At \(600000.375, 7000000.25, 0\).*\n.*At \(600000.375, 7000000.625, 0\)",
            (await Morsed.RunAsync("check", Write("far sheets"))).Output
        );

    [Fact]
    public async Task TheSumOfShellsThatCrossIsNotCalledTheVolume()
    {
        string text = (await Morsed.RunAsync("check", Write("overlapping"))).Output;

        Assert.Contains("signed sum of its shells 128", text, StringComparison.Ordinal);
        Assert.Equal(["volume before none"], Regex.Matches(text, "volume[^,]*").Select(match => match.Value));
    }

    [Theory]
    [InlineData("surface", true)]
    [InlineData("other", true)]
    [InlineData("model", false)]
    public async Task AnObjectOfATypeThatSlicersRefuseIsSolidWithANote(string type, bool noted)
    {
        byte[] package = Samples.ThreeMf(
            $"""<object id="1" type="{type}">{Samples.Mesh3mf}</object>""" + Second(Samples.Mesh3mf)
        );

        string text = (await Morsed.RunAsync("check", _scratch.Write("a.3mf", package))).Output;

        Assert.Contains("a.3mf: Solid\n", text, StringComparison.Ordinal);
        Assert.Equal(noted, text.Contains($"has the type '{type}'. Slicers refuse", StringComparison.Ordinal));
    }

    [Fact]
    public async Task PartsAreListedTogetherAndAnExpectationOnce()
    {
        await using var daemon = await TestDaemon.StartAsync();
        string inverted = Samples.Mesh3mf.Replace("1.5", "-3");
        string path = _scratch.Write(
            "a.3mf",
            Samples.ThreeMf($"""<object id="1">{inverted}</object>""" + Second(inverted))
        );

        var plain = await SameList.AssertAsync(daemon, path);
        var gated = (await Morsed.RunAsync("check", path, "--json", "--expect", "solid,genus=1")).Json[0];

        Assert.Equal("lid", (string?)plain["problems"]![0]!["places"]![1]!["part"]);
        Assert.Equal("inside-out 2, expectation-failed 2", KindsOf(gated));
    }

    [Fact]
    public async Task ThePartsThatAreLinesAreWiresAndNotLooseVertices()
    {
        await using var daemon = await TestDaemon.StartAsync();
        float[] triangle = [0, 0, 0, 1, 0, 0, 0, 1, 0];
        string data = Convert.ToBase64String([.. triangle.SelectMany(BitConverter.GetBytes)]);
        string gltf = $$$"""
            {"asset": {"version": "2.0"},
             "buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64,{{{data}}}"}],
             "bufferViews": [{"buffer": 0, "byteLength": 36}],
             "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
             "meshes": [{"name": "a", "primitives": [{"attributes": {"POSITION": 0}}]},
                        {"name": "b", "primitives": [{"attributes": {"POSITION": 0}, "mode": 3}]},
                        {"name": "c", "primitives": [{"attributes": {"POSITION": 0}, "mode": 6}]}]}
            """;

        string path = _scratch.Write("lines.gltf", gltf);

        var json = await SameList.AssertAsync(daemon, path);
        var onPage = FileParts.Analyse(MeshReader.Read(path), default);

        Assert.Equal("border 2, wire-edge 1", KindsOf(json));
        Assert.EndsWith(
            "A wire of 2 edges, through vertex 0.",
            (string?)json["problems"]![1]!["places"]![0]!["message"],
            StringComparison.Ordinal
        );
        Assert.Equal(
            ["a border", "b wire-edge", "c border"],
            onPage.Select(each => $"{each.Part!.Name} {each.Document.ListProblems(new()).Groups.Single().Kind.Name}")
        );
    }

    [Fact]
    public async Task TheTableOfSheetsIsBehindItsFlag()
    {
        Assert.DoesNotMatch("sphere", (await Morsed.RunAsync("check", Write("cavity"))).Output);
        Assert.Matches(
            "(?s)closed, edge-manifold.*2 sheets, Euler characteristic 4.* sphere .* sphere ",
            (await Morsed.RunAsync("check", Write("cavity"), "--sheets")).Output
        );
    }

    [Fact]
    public async Task MarkersHaveANodeForEachKindOfTheList()
    {
        await Morsed.RunAsync(
            "check",
            Write("unwelded"),
            "--markers",
            _scratch.PathOf("m.glb"),
            "--max-diagnostics",
            "0"
        );

        var nodes = ModelRoot.Load(_scratch.PathOf("m.glb")).DefaultScene.VisualChildren;
        Assert.Equal(["mesh", "hole", "crack"], nodes.Select(node => node.Name));
    }

    public void Dispose() => _scratch.Dispose();

    private static string Second(string mesh) => $"""<object id="2" name="lid">{mesh}</object>""";

    private static string KindsOf(JsonNode json) =>
        string.Join(", ", json["problems"]!.AsArray().Select(kind => $"{kind!["kind"]} {kind["count"]}"));

    private static string Unwelded(IEnumerable<Point[]> quads) =>
        string.Concat(
            quads.Select(quad => string.Concat(quad.Select(p => $"v {p.X} {p.Y} {p.Z}\n")) + "f -4 -3 -2 -1\n")
        );

    private string Write(string name) =>
        _scratch.Write(
            "mesh.obj",
            name switch
            {
                "flat" => FlatShell,
                "far sheets" => TwoFarSheets,
                "unwelded" => Unwelded(Broken.Named("open")),
                "face to face" => Broken.Obj([.. Broken.Cube(4), .. Broken.Cube(2, 4, 1, 1)]),
                _ => Broken.Obj(Broken.Named(name)),
            }
        );
}
