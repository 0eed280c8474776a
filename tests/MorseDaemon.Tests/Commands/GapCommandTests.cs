using System.Globalization;
using System.Text;

namespace MorseDaemon.Tests;

public sealed class GapCommandTests : IDisposable
{
    private const string Corners = "v 0 0 0\nv 8 0 0\nv 0 8 0\nv 0 0 8\n";
    private const string Junction = Corners + "v 3 0 0\nf 1 3 2\nf 1 5 4\nf 5 2 4\nf 2 3 4\nf 1 4 3\n";
    private const string Crack = Corners + "v 0 0 8.003\nf 1 3 2\nf 1 2 4\nf 2 3 5\nf 1 4 3\n";
    private readonly Scratch _scratch = new();

    [Fact]
    public async Task ATJunctionIsPlacedAndNotCalledAHole()
    {
        string path = _scratch.Write("junction.obj", Junction);

        string text = (await Morsed.RunAsync("check", path)).Output;
        var json = (await Morsed.RunAsync("check", path, "--json")).Json[0];

        Assert.Matches(@"Vertex 5 is 0 from the inside of edge 1-2\. At \(3, 0, 0\)", text);
        Assert.DoesNotMatch("hole", text);
        Assert.Matches("morsed repair", text);
        Assert.Equal(1, (int)json["holes"]!);
        Assert.Equal("""{"t-junction":1}""", json["geometry"]!["gapCounts"]!.ToJsonString());
        Assert.Equal(5, (int)json["geometry"]!["gaps"]![0]!["vertex"]!);
    }

    [Fact]
    public async Task TheHintIsTheMeasuredWidthRoundedUpAndClosesTheCrack()
    {
        string path = _scratch.Write("crack.obj", Crack);

        var json = (await Morsed.RunAsync("check", path, "--json")).Json[0];
        string welded = (await Morsed.RunAsync("check", path, "--weld", "0.005")).Output;

        Assert.Equal(0.003, (double)json["geometry"]!["gaps"]![0]!["width"]!, 9);
        Assert.Equal("0.005", (string?)json["weldHint"]);
        Assert.Matches(": Solid\n", welded);
        Assert.DoesNotMatch("morsed repair", welded);
    }

    [Fact]
    public async Task AHintThatWouldMergeOtherVerticesSaysSo()
    {
        const string Speck = "v 20 0 0\nv 20.001 0 0\nv 20 1 0\nv 20 0 1\nf 6 8 7\nf 6 7 9\nf 7 8 9\nf 6 9 8\n";

        var run = await Morsed.RunAsync("check", _scratch.Write("speck.obj", Crack + Speck));

        Assert.Matches("would also merge 2 vertices on no open edge", run.Output);
    }

    [Theory]
    [InlineData(12, true)]
    [InlineData(160, false)]
    public async Task RoundingToSixDigitsGetsAWeldThatClosesItEvenIfThereIsTooMuchToMeasure(int size, bool measured)
    {
        string path = _scratch.Write("soup.obj", RingOfLooseQuads(size));

        var json = (await Morsed.RunAsync("check", path, "--json")).Json[0];
        var welded = await Morsed.RunAsync("check", path, "--weld", (string)json["weldHint"]!, "--loops");

        Assert.Equal(measured, json["geometry"]!["gaps"] is not null);
        Assert.Equal(!measured, json["notes"]!.ToJsonString().Contains("not told from", StringComparison.Ordinal));
        Assert.Matches(": Solid\n", welded.Output);
        Assert.Matches("round a bridge, length", welded.Output);
    }

    [Fact]
    public async Task OnlyTheDefectsThatTheWeldMadeAreBlamedOnIt()
    {
        const string Two =
            Corners
            + "v 0 -0.01 0\nv 8 -0.01 0\nv 0 -8 0\nv 0 0 -8\n"
            + "f 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\nf 5 7 6\nf 5 6 8\nf 6 7 8\nf 5 8 7\nf 3 3 4\n";
        string path = _scratch.Write("near.obj", Two);

        var wide = await Morsed.RunAsync("check", path, "--weld", "0.1", "--json");
        var narrow = await Morsed.RunAsync("check", path, "--weld", "0.001", "--json");

        Assert.Equal("""{"non-manifold-edge":1}""", wide.Json[0]["madeByWeld"]!.ToJsonString());
        Assert.Matches("The weld made 1 non-manifold edge: without --weld 0.1 the file has none", wide.Output);
        Assert.Null(narrow.Json[0]["madeByWeld"]);
    }

    [Fact]
    public async Task PartsAreNotMatchedAgainstEachOther()
    {
        float[] triangle = [0, 0, 0, 1, 0, 0, 0, 1, 0];
        string data = Convert.ToBase64String([.. triangle.SelectMany(BitConverter.GetBytes)]);
        string gltf = $$$"""
            {"asset": {"version": "2.0"},
             "buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64,{{{data}}}"}],
             "bufferViews": [{"buffer": 0, "byteLength": 36}],
             "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
             "meshes": [{"name": "a", "primitives": [{"attributes": {"POSITION": 0}}]},
                        {"name": "b", "primitives": [{"attributes": {"POSITION": 0}, "mode": 6}]}]}
            """;

        var json = (await Morsed.RunAsync("check", _scratch.Write("two.gltf", gltf), "--json")).Json[0];

        Assert.Equal("""{"border":2}""", json["geometry"]!["gapCounts"]!.ToJsonString());
        Assert.Null(json["weldHint"]);
    }

    [Fact]
    public async Task ADaemonsGapsAreListedAndFixedByStep()
    {
        await using var daemon = await TestDaemon.StartAsync();
        string[] server = ["--server", daemon.Daemon.Address];
        await Morsed.RunAsync(["check", _scratch.Write("crack.obj", Crack), "--document", "m", .. server]);

        var gaps = await Morsed.RunAsync(["query", "m", "gaps", .. server]);
        var narrow = await Morsed.RunAsync(["query", "m", "gaps", "--widest", "0.001", "--json", .. server]);
        var fix = await Morsed.RunAsync(["fix", "m", "step:cracks", .. server]);
        var again = await Morsed.RunAsync(["fix", "m", "step:cracks", .. server]);
        var unknown = await Morsed.RunAsync(["fix", "m", "buried-shell", "--choice", "polish", .. server]);

        Assert.Matches("A crack 0.003 wide, with 4 open edges", gaps.Output);
        Assert.DoesNotMatch("crack", narrow.Output);
        Assert.Matches(
            @"furthest move 0\.00\d+; volume before none, after 85\.\d+\.\nrevision 2: 4 faces, 0 holes",
            fix.Output
        );
        Assert.Equal([0, 0, 1, 2], [narrow.Status, fix.Status, again.Status, unknown.Status]);
    }

    [Fact]
    public async Task ADaemonsHandlesHaveKindsAndGoUpToALength()
    {
        await using var daemon = await TestDaemon.StartAsync();
        string[] server = ["--server", daemon.Daemon.Address];
        string path = _scratch.Write("ring.obj", RingOfLooseQuads(12));
        await Morsed.RunAsync(["check", path, "--weld", "0.01", "--no-geometry", "--document", "m", .. server]);

        var loops = await Morsed.RunAsync(["query", "m", "loops", "--kinds", .. server]);
        var tooShort = await Morsed.RunAsync(["fix", "m", "handles-up-to:6", .. server]);
        var enough = await Morsed.RunAsync(["fix", "m", "handles-up-to:6.5", .. server]);

        Assert.Matches("handle: round a bridge", loops.Output);
        Assert.Equal(1, tooShort.Status);
        Assert.Matches("0 holes, genus 0", enough.Output);
    }

    public void Dispose() => _scratch.Dispose();

    /// <summary>A torus away from the origin. Every other quad is printed to six digits, the rest in full.</summary>
    private static string RingOfLooseQuads(int size)
    {
        var text = new StringBuilder();
        for (int quad = 0; quad < size * size; quad++)
        {
            foreach (var (i, j) in new[] { (0, 0), (1, 0), (1, 1), (0, 1) })
            {
                double u = Math.Tau * (((quad % size) + i) % size) / size;
                double v = Math.Tau * (((quad / size) + j) % size) / size;
                double radius = 3 + Math.Cos(v);
                double[] point = [50 + (radius * Math.Cos(u)), radius * Math.Sin(u), Math.Sin(v)];
                string format = quad % 2 == 0 ? "G6" : "R";
                var printed = point.Select(value => value.ToString(format, CultureInfo.InvariantCulture));
                text.Append("v ").AppendJoin(' ', printed).Append('\n');
            }

            text.Append("f -4 -3 -2 -1\n");
        }

        return text.ToString();
    }
}
