namespace MorseDaemon.Tests;

/// <summary>morsed check gives a command only if that makes a solid. tests/process pastes one into a shell.</summary>
public sealed class SuggestedRepairTests : IDisposable
{
    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData("fin", 1)]
    [InlineData("open", 1)]
    [InlineData("patches", 1)]
    [InlineData("inside-out", 1)]
    [InlineData("buried", 2)]
    [InlineData("overlapping", 1)]
    [InlineData("piercing", 1)]
    [InlineData("cavity", 0)]
    public async Task EachCommandThatIsGivenWritesASolid(string name, int count)
    {
        string path = _scratch.Write("a.obj", Broken.Obj(Broken.Named(name)));

        var commands = await CommandsAsync(path);

        Assert.Equal([path], Directory.GetFileSystemEntries(_scratch.Folder));
        Assert.Equal(count, commands.Length);
        foreach (string[] command in commands)
        {
            Assert.Equal(name is "overlapping" or "piercing", command.Contains("--solid"));
            Assert.Equal(0, (await Morsed.RunAsync(command)).Status);
        }
    }

    [Fact]
    public async Task TheCommandKeepsTheWeldAndReplacesNoFile()
    {
        string path = _scratch.Write("a.obj", Broken.Obj(Broken.Named("open")));
        _scratch.Write("a-repaired.obj", "");

        var command = Assert.Single(await CommandsAsync(path, "--weld", "0.001"));

        Assert.Equal(["repair", path, "-o", _scratch.PathOf("a-repaired-2.obj"), "--weld", "0.001"], command);
    }

    [Fact]
    public async Task ARepairThatFallsShortSaysWhatItWouldLeave()
    {
        string path = _scratch.Write("a.obj", Broken.Obj([.. Broken.Named("open"), .. Broken.Cube(4, 20)[..1]]));

        Assert.EndsWith(
            "  A repair would not make it a solid. It would leave 1 open border.\n\n",
            (await Morsed.RunAsync("check", path)).Output,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task ALargeFileIsNotTried()
    {
        var cubes = Enumerable.Range(0, 16_667).SelectMany(i => Broken.Cube(1, 2 * (i % 128), 2 * (i / 128)));
        var quads = cubes.Skip(1).Select(quad => string.Concat(quad.Select(p => $"v {p.X} {p.Y} {p.Z}\n")));
        string path = _scratch.Write("a.obj", string.Concat(quads.Select(quad => quad + "f -4 -3 -2 -1\n")));

        string text = (await Morsed.RunAsync("check", path, "--weld", "exact")).Output;

        Assert.Matches("(?s)Not a solid: 1 hole\n.*more than 100,000 faces, so no repair was tried", text);
        Assert.DoesNotContain("morsed repair", text, StringComparison.Ordinal);
    }

    public void Dispose() => _scratch.Dispose();

    private static async Task<string[][]> CommandsAsync(params string[] arguments) =>
        [
            .. (await Morsed.RunAsync(["check", .. arguments]))
                .Output.Split('\n')
                .Where(line => line.StartsWith("    morsed ", StringComparison.Ordinal))
                .Select(line => line.Trim().Split(' ')[1..]),
        ];
}
