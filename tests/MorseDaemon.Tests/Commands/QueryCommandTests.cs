using System.Text.Json.Nodes;
using SharpGLTF.Schema2;

namespace MorseDaemon.Tests;

public sealed class QueryCommandTests : IAsyncLifetime, IDisposable
{
    private const string Ring =
        "v 0 0 0\nv 9 0 0\nv 0 9 0\nv 1 1 0\nv 7 1 0\nv 1 7 0\nv 0 0 1\nv 9 0 1\nv 0 9 1\nv 5 5 5\n"
        + "f 1 4 5 2\nf 2 5 6 3\nf 3 6 4 1\nf 4 7 8 5\nf 5 8 9 6\nf 6 9 7 4\nf 7 1 2 8\nf 8 2 3 9\n";

    private readonly Scratch _scratch = new();
    private TestDaemon _daemon = null!;

    [Theory]
    [InlineData(
        "homology --coefficients Z4",
        "H1 = Z/2 \\+ Z/4\nH2 = Z/2",
        "groups",
        """{"base":"Z","rank":0,"torsion":["2","4"],"text":"Z/2 + Z/4"}"""
    )]
    [InlineData("cohomology --component 3", "H\\^2 = Z/2", "groups", "\"text\":\"Z/2\"")]
    [InlineData("pieces", "9 +18 +9 +0 +0 +2 +0 +Klein bottle", "sheets", "\"crosscaps\":2")]
    [InlineData(
        "gradient",
        "(?s)vertex pairs: 8\n.*face pairs: 8\n.*critical edges: 2\n",
        "gradient",
        "\"critical\":{\"vertices\":[0],"
    )]
    [InlineData("morse-function", "(?s)vertices: 9\n  0 0\n.*edges: 18\n", "vertices", "[[0,0],")]
    [InlineData("morse-complex", "boundary: \\d\n  \\d 0 -?2\n", "critical", "\"faces\":[0]")]
    [InlineData("frame", "edges: 10\n", "edges", "[[0,")]
    [InlineData("path vertex:0", "^revision 1\nvertex 0\n$", "cells", """[{"vertex":0}]""")]
    [InlineData("generators --torsion", "^revision 1\nH1, order 2: [-+][^\n]*\n$", "generators", "\"order\":\"2\"")]
    [InlineData("optimize --height 1,0.2,0.1", "at the end: \\(1, 2, 1\\); optimal", "optimal", "true")]
    [InlineData("loops", "twist: length 15.056, 4 edges, from", "twists", "\"box\":{\"min\":[")]
    [InlineData("flipped-faces", "faces: 0", "faces", "[]")]
    [InlineData("report", "2 cross-caps", "summary", "\"betti\":[1,1,0],\"torsion\":[\"2\"]")]
    [InlineData("diagnostics torsion", "warning torsion:2#1", "diagnostics", "\"severity\":\"warning\"")]
    public async Task EachQuestionIsAnsweredReadablyAndAsJson(string question, string text, string field, string json)
    {
        Assert.Matches(text, (await RunAsync($"query klein {question}")).Output);

        var answer = Assert.Single((await RunAsync($"query klein {question} --json --revision 1 --timeout 60s")).Json);
        Assert.Equal(1, (int)answer["revision"]!);
        Assert.Contains(
            json,
            answer[field]!.ToJsonString(
                new() { Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping }
            ),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("query klein homology --coefficients Z/x", "such as Z, Z/2")]
    [InlineData("query klein homology --component 99", "Vertex 99 is not a cell")]
    [InlineData("query klein pieces --revision 7", "at revision 1")]
    [InlineData("query klein path 7", "vertex:7")]
    [InlineData("query gone pieces", "No document named 'gone'")]
    [InlineData("fix klein wire-edge:1-2", "No diagnostic with this id")]
    [InlineData("fix klein holes", "The codes are")]
    public async Task ABadQuestionIsExplained(string command, string message)
    {
        var run = await RunAsync(command);

        Assert.Equal(2, run.Status);
        Assert.Contains(message, run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AGradientCanBeFedBackFromAFile()
    {
        string path = _scratch.Write("g.json", (await RunAsync("query klein gradient --json")).Output);

        Assert.Empty(
            (await RunAsync($"query klein optimize --from {path} --json")).Json[0]["cancellations"]!.AsArray()
        );
        Assert.Contains(
            "on a cycle",
            (
                await RunAsync(
                    $"query klein optimize --from {_scratch.Write("c.json", """{"vertexPairs": [[0, 3], [3, 6], [6, 0]]}""")}"
                )
            ).Errors,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "Vertex 1 has no finite value",
            (
                await RunAsync($"query klein optimize --from {_scratch.Write("f.json", """{"field": [[0, 0.5]]}""")}")
            ).Errors,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task FixesAreAppliedUnlessItIsADryRun()
    {
        await RunAsync($"check {_scratch.Write("ring.obj", Ring)} --document ring");

        Assert.Contains(
            "It was not applied",
            (await RunAsync("fix ring boundary-edge --dry-run")).Output,
            StringComparison.Ordinal
        );
        Assert.Matches(
            "Fill holes: 4 fixed, 0 left.*\nrevision 2: 9 faces, 0 holes, genus 1",
            (await RunAsync("fix ring boundary-edge")).Output
        );
        Assert.Matches("revision 3: 11 faces, 0 holes, genus 0", (await RunAsync("fix ring handle")).Output);
        Assert.Equal(1, (await RunAsync("fix ring handle")).Status);
    }

    [Fact]
    public async Task CheckAddsHomologyLoopsAndMarkers()
    {
        string path = _scratch.Write("ring.obj", Ring),
            markers = _scratch.PathOf("out.glb");

        var json = (
            await Morsed.RunAsync("check", path, "--json", "--coefficients", "Z+Z2", "--loops", "--markers", markers)
        ).Json[0];

        Assert.Equal(
            """[{"rank":2,"torsion":["2","2"]},{"rank":2,"torsion":["2","2"]},{"rank":0,"torsion":[]}]""",
            json["homology"]!.ToJsonString()
        );
        var loop = Assert.Single(json["loops"]!.AsArray())!;
        Assert.Equal([1, 4, 7], loop["vertices"]!.AsArray().Select(id => (int)id!).Order().ToArray());
        Assert.Equal(1 + Math.Sqrt(2) + Math.Sqrt(3), (double)loop["length"]!, 12);
        Assert.Equal(4, ((JsonArray)json["holeRims"]![0]!["vertices"]!).Count);
        Assert.Equal(
            ["mesh", "hole", "loose-vertex", "handle"],
            ModelRoot.Load(markers).DefaultScene.VisualChildren.Select(node => node.Name)
        );
        Assert.Matches(
            "handles, shortest first: 1\n    length 4.1463, 3 edges",
            (await Morsed.RunAsync("check", path, "--loops")).Output
        );
    }

    [Theory]
    [InlineData("query klein pieces --timeout 100d", 0, "")]
    [InlineData("query klein pieces --timeout 0", 0, "")]
    [InlineData("query klein pieces --revision 1M", 2, "'1M' for option '--revision' as a whole number")]
    [InlineData("fix klein handles:x", 2, "'handles:N' with a whole number")]
    public async Task OddFlagsAreTakenOrExplained(string command, int status, string message)
    {
        var run = await RunAsync(command);

        Assert.Equal(status, run.Status);
        Assert.Contains(message, run.Errors, StringComparison.Ordinal);
    }

    public async Task InitializeAsync() =>
        await (_daemon = await TestDaemon.StartAsync()).OpenAsync("klein", Shapes.Klein(3, 3, triangles: false));

    public async Task DisposeAsync() => await _daemon.DisposeAsync();

    public void Dispose() => _scratch.Dispose();

    private Task<Morsed> RunAsync(string command) =>
        Morsed.RunAsync([.. command.Split(' '), "--server", _daemon.Daemon.Address]);
}
