namespace MorseDaemon.Tests;

public sealed class ReplayTests : IDisposable
{
    private static readonly string Story = Path.Combine(AppContext.BaseDirectory, "examples", "story.jsonl");
    private readonly Scratch _scratch = new();

    [Fact]
    public async Task TheStoryPlaysOnItsOwnDaemon()
    {
        var run = await Morsed.RunAsync("replay", Story);

        Assert.Equal((0, ""), (run.Status, run.Errors));
        Assert.Matches(
            "(?s)Genus 0 → 1.*pushed the surface through itself.*resolved self-intersection"
                + ".*error +non-manifold-edge: 3 faces meet at edge 0-4"
                + ".*resolved non-manifold-edge.*torsion-appeared.*error +non-orientable",
            run.Output
        );
    }

    [Fact]
    public async Task OnAGivenDaemonTheDocumentStaysOpen()
    {
        await using var daemon = await TestDaemon.StartAsync();

        var run = await Morsed.RunAsync(
            "replay",
            Story,
            "--server",
            daemon.Daemon.Address,
            "--document",
            "story",
            "--json"
        );

        Assert.Equal([0, 1, 1, 1, 1, 1, 0], run.Json.Select(line => (int)line["report"]!["summary"]!["genus"]!));
        Assert.Equal(2u, (await daemon.Documents.AttachAsync(new() { Document = "story" })).Report.Summary.Crosscaps);
    }

    [Fact]
    public async Task GeometryIsOffUnlessTheScriptOrTheFlagAsks()
    {
        string script = _scratch.Write("s.jsonl", File.ReadLines(Story).First().Replace("\"geometry\": true, ", ""));

        Assert.DoesNotMatch("solid", (await Morsed.RunAsync("replay", script)).Output);
        Assert.Matches(" Solid; volume 64, area 96", (await Morsed.RunAsync("replay", script, "--geometry")).Output);
    }

    [Fact]
    public async Task ARefusedEditIsShownAndTheRestIsPlayed()
    {
        var run = await Morsed.RunAsync(
            "replay",
            _scratch.Write("s.jsonl", "\uFEFF{\"removeFaces\": [3]}\r\n\r\n# next\r\n{\"add_vertices\": [{\"id\": 5}]}")
        );

        Assert.Equal(1, run.Status);
        Assert.Matches(
            "(?s)Line 1\n +refused +Face 3 cannot be removed.*Line 4 \\(revision 2\\).*Vertex 5 is loose",
            run.Output
        );
    }

    [Theory]
    [InlineData("{}\n{\"removeFace\": [3]}", "line 2", "removeFace")]
    [InlineData("{\"removeFaces\": [-3]}", "line 1", "-3")]
    [InlineData("{\"label\": \"caf\uFFFD\"}", "line 1", "UTF-8")]
    [InlineData("{}\n\n{", "line 3", "JSON")]
    public async Task ABadLineIsNamedAndNothingIsPlayed(string script, string line, string cause)
    {
        var run = await Morsed.RunAsync("replay", _scratch.Write("s.jsonl", script));

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Matches($"{line}: .*{cause}", run.Errors);
    }

    public void Dispose() => _scratch.Dispose();
}
