namespace MorseDaemon.Tests;

public sealed class CheckTests : IDisposable
{
    private const string Fin = "v 0 0 0\nv 2 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nf 1 2 3\nf 2 1 4\nf 1 2 5\n";
    private readonly Scratch _scratch = new();

    [Fact]
    public async Task TheReportGivesTheVerdictFirstAndUsesTheFilesNumbering()
    {
        var run = await Morsed.RunAsync("check", _scratch.Write("fin.obj", Fin));

        Assert.Equal(1, run.Status);
        Assert.StartsWith($"{_scratch.PathOf("fin.obj")}: 1 error\n", run.Output, StringComparison.Ordinal);
        Assert.Matches(@"3 faces meet at edge 1-2 \(1, 2 and 3\).* At \(1, 0, 0\)", run.Output);
        Assert.Contains("boundary-edge: 6, round 3 holes", run.Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task JsonHasALineForEachFileAndABadFileStopsNoOther()
    {
        var run = await Morsed.RunAsync("check", "--json", _scratch.PathOf("gone.obj"), _scratch.Write("plane.facets", "1 2 3 1 2 3\n7 9\n"));

        Assert.Equal(2, run.Status);
        Assert.Equal("there is no such file", (string?)run.Json[0]["error"]);
        Assert.Contains(
            """
            "vertices":5,"edges":4,"faces":1,"euler":2,"betti":[2,0,0],"torsion":["2"],"critical":[2,1,1]
            """,
            run.Output,
            StringComparison.Ordinal);
        Assert.Equal("""{"non-orientable":1,"torsion":1,"inconsistent-winding":3,"wire-edge":1}""", run.Json[1]["counts"]!.ToJsonString());
    }

    [Fact]
    public async Task WarningsAloneExitWithZero() => Assert.Equal(0, (await Morsed.RunAsync("check", _scratch.Write("loose.facets", "1 2 3\n4"))).Status);

    [Theory]
    [InlineData("check", "FILE|argument")]
    [InlineData("chekc x", "morsed --help")]
    [InlineData("serve --listen 8080", "such as 127.0.0.1:50061")]
    [InlineData("serve --idle-timeout soon", "such as 90s")]
    public async Task BadUsageExitsWithTwo(string arguments, string hint)
    {
        var run = await Morsed.RunAsync(arguments.Split(' '));

        Assert.Equal(2, run.Status);
        Assert.Matches(hint, run.Errors);
    }

    public void Dispose() => _scratch.Dispose();
}
