namespace MorseDaemon.Tests;

public sealed class CheckTests : IDisposable
{
    private const string Fin = "v 0 0 0\nv 2 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nf 1 2 3\nf 2 1 4\nf 1 2 5\n";
    private readonly Scratch _scratch = new();

    [Fact]
    public async Task TheReportGivesTheVerdictFirstAndUsesTheFilesNumbering()
    {
        var run = await Morsed.RunAsync("check", _scratch.Write("fin.obj", Fin));
        var json = (await Morsed.RunAsync("check", _scratch.PathOf("fin.obj"), "--json")).Json[0];

        Assert.Equal(1, run.Status);
        Assert.StartsWith(
            $"{_scratch.PathOf("fin.obj")}: Not a solid: 1 non-manifold seam and 3 open borders\n\n  Non-manifold seams: 1\n",
            run.Output,
            StringComparison.Ordinal
        );
        Assert.Matches(@"3 faces meet at 1 edge, through vertex 1\. At \(1, 0, 0\)", run.Output);
        Assert.Equal(
            ["non-manifold-edge 1", "border 3"],
            json["problems"]!.AsArray().Select(kind => $"{kind!["kind"]} {kind["count"]}")
        );
        Assert.Equal((6, 3), ((int)json["counts"]!["boundary-edge"]!, (int)json["holes"]!));
    }

    [Fact]
    public async Task JsonHasALineForEachFileAndABadFileStopsNoOther()
    {
        var run = await Morsed.RunAsync(
            "check",
            "--json",
            _scratch.PathOf("gone.obj"),
            _scratch.Write("plane.facets", "1 2 3 1 2 3\n7 9\n")
        );

        Assert.Equal(2, run.Status);
        Assert.Equal("there is no such file", (string?)run.Json[0]["error"]);
        Assert.Contains(
            """
            "vertices":5,"edges":4,"faces":1,"euler":2,"betti":[2,0,0],"torsion":["2"],"critical":[2,1,1]
            """,
            run.Output,
            StringComparison.Ordinal
        );
        Assert.Equal(
            """{"non-orientable":1,"torsion":1,"inconsistent-winding":3,"wire-edge":1}""",
            run.Json[1]["counts"]!.ToJsonString()
        );
    }

    [Fact]
    public void TheRehearsalsReachTheirEnds()
    {
        Assert.All([true, false], json => Assert.NotNull(Cli.FileChecker.Rehearse(json)));
        Assert.Equal([3u, 4, 5, 4], Server.Rehearsal.Run().Select(report => report.Summary.Faces));
    }

    [Fact]
    public async Task WarningsAloneExitWithZero() =>
        Assert.Equal(0, (await Morsed.RunAsync("check", _scratch.Write("loose.facets", "1 2 3\n4"))).Status);

    [Fact]
    public async Task AFileWithoutFacesGetsANote() =>
        Assert.Contains(
            "The file has no faces",
            (await Morsed.RunAsync("check", _scratch.Write("cut.obj", "v 0 0 0\n"), "--expect", "closed")).Output,
            StringComparison.Ordinal
        );

    [Fact]
    public async Task MarkersAreDrawnBeyondTheRangeOfAFloat() =>
        Assert.Equal(
            0,
            (
                await Morsed.RunAsync(
                    "check",
                    _scratch.Write("h.obj", "v 0 0 0\nv 1e45 0 0\nv 0 1e300 0\nf 1 2 3\n"),
                    "--markers",
                    _scratch.PathOf("h.glb")
                )
            ).Status
        );

    [Fact]
    public async Task AFolderIsSearchedAndReportedInOrder()
    {
        _scratch.Write("b/deep/fin.OBJ", Fin);
        _scratch.Write("a.stl", Samples.All["plain.stl"]);
        _scratch.Write("c.ply", "ply\n");
        _scratch.Write("notes.txt", "no mesh");
        Directory.CreateSymbolicLink(_scratch.PathOf("b/loop"), _scratch.Folder);

        var run = await Morsed.RunAsync("check", _scratch.Folder, "--sheets");

        Assert.Equal(2, run.Status);
        Assert.Matches(
            "(?s)a.stl: Solid\n.*welded within 1e-12.* sphere .*fin.OBJ: Not a solid: 1 non-manifold seam"
                + ".*3 files: 1 solid, 1 not solid, 1 not read\n$",
            run.Output
        );
        Assert.Matches("^[^\n]*c.ply: line 1: the file ends[^\n]*\n$", run.Errors);
    }

    [Theory]
    [InlineData("closed,genus=0,components=1", 0)]
    [InlineData("Closed, genus = 1", 1)]
    [InlineData("components=2", 1)]
    [InlineData("watertight", 2)]
    [InlineData("genus=-1", 2)]
    public async Task ExpectationsMakeAGate(string expectations, int status) =>
        Assert.Equal(
            status,
            (
                await Morsed.RunAsync(
                    "check",
                    _scratch.Write("t.off", Samples.All["plain.off"]),
                    "--expect",
                    expectations
                )
            ).Status
        );

    [Fact]
    public async Task DiagnosticsNameTheirPartInItsOwnNumbersAndNamesArePlainText()
    {
        string flipped = Samples.Mesh3mf.Replace("v2=\"3\" v3=\"2\"", "v2=\"2\" v3=\"3\"");
        string path = _scratch.Write(
            "p.3mf",
            Samples.ThreeMf(
                $"""<object id="1">{Samples.Mesh3mf}</object><object id="2" name="[red]lid&#x9B;2J">{flipped}</object>"""
            )
        );

        Assert.Contains(
            @"In '[red]lid\u009b2J': Face 3 points the other way",
            (await Morsed.RunAsync("check", path)).Output,
            StringComparison.Ordinal
        );
        Assert.Contains(
            (await Morsed.RunAsync("check", path, "--json")).Json[0]["diagnostics"]!.AsArray(),
            diagnostic =>
                $"{diagnostic!["part"]} {diagnostic["vertices"]!.ToJsonString()} {diagnostic["faces"]!.ToJsonString()}"
                == @"[red]lid\u009b2J [0,2] [0,3]"
        );
    }

    [Theory]
    [InlineData("1", "exact")]
    [InlineData("1.0000001", "1E-06")]
    public async Task OpenEdgesThatCoincideGetAWeldThatClosesThem(string x, string rule)
    {
        string path = _scratch.Write(
            "seam.obj",
            $"v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 0\nv {x} 0 0\nv 0 -1 0\nf 1 2 3\nf 5 4 6\n"
        );

        Assert.Contains(
            $"2 of the 6 open edges coincide in space with another. Welding would close them: try --weld {rule}.",
            (await Morsed.RunAsync("check", path)).Output,
            StringComparison.Ordinal
        );
        Assert.Matches(
            "Open borders: 1\n.*\n.*: 4 open edges",
            (await Morsed.RunAsync("check", path, "--weld", rule)).Output
        );
    }

    [Fact]
    public async Task WithAServerTheMeshStaysOpenUnderItsOwnNumbers()
    {
        await using var daemon = await TestDaemon.StartAsync();
        string path = _scratch.Write("fin.obj", Fin + "l 3 4");

        var run = await Morsed.RunAsync(
            "check",
            path,
            "--json",
            "--server",
            daemon.Daemon.Address,
            "--expect",
            "closed"
        );

        var report = (await daemon.Documents.AttachAsync(new() { Document = (string)run.Json[0]["document"]! })).Report;
        Assert.Equal(
            run.Json[0]["diagnostics"]!.AsArray().Select(diagnostic => (string?)diagnostic!["message"]),
            report.Diagnostics.Appeared.Select(diagnostic => diagnostic.Message)
        );
    }

    [Theory]
    [InlineData("check a.obj --jsno", "no flag --jsno")]
    [InlineData("check a.obj --weld near", "a distance such as")]
    [InlineData("check a.obj --expect solid --no-geometry", "needs geometry")]
    [InlineData("check a.obj --each-part", "needs --server")]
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
