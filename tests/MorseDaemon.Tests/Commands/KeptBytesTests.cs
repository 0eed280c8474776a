using System.IO.Compression;
using System.Text;
using MorseDaemon.Cli;
using MorseDaemon.Formats;

namespace MorseDaemon.Tests;

/// <summary>A file that needs nothing keeps its bytes, and with them all that is not read.</summary>
public sealed class KeptBytesTests : IDisposable
{
    private static readonly DateTime LongAgo = new(2001, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private static readonly string Obj = $"# by hand\nvt 0 0\nusemtl red\n{Broken.Obj(Broken.Cube(1))}";

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Names => ["a.obj", "a.stl", "a.3mf", "a.off"];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task ElsewhereItIsCopied(string name)
    {
        string output = _scratch.PathOf($"copy-of-{name}");
        byte[] bytes = Sound(name);

        var json = (await Morsed.RunAsync("repair", _scratch.Write(name, bytes), "-o", output, "--json")).Json[0];

        Assert.Equal(bytes, File.ReadAllBytes(output));
        Assert.True((bool)json["bytesKept"]! && (bool)json["solid"]!);
        Assert.Empty(json["dropped"]!.AsArray());
    }

    [Fact]
    public async Task InPlaceNothingIsWritten()
    {
        string[] names = ["a.3mf", "a.obj", "a.off", "a.stl", "b.stl.gz", "c.gltf"];
        string[] paths = Array.ConvertAll(names, name => _scratch.Write(name, Sound(name)));
        Array.ForEach(paths, path => File.SetLastWriteTimeUtc(path, LongAgo));
        File.SetAttributes(paths[0], FileAttributes.ReadOnly);

        var run = await Morsed.RunAsync("repair", _scratch.Folder, "-o", _scratch.Folder, "--overwrite", "--json");

        File.SetAttributes(paths[0], FileAttributes.Normal);
        Assert.Equal(0, run.Status);
        Assert.Equal(paths, run.Json.Select(json => (string)json["output"]!));
        Assert.Equal(paths, Directory.GetFiles(_scratch.Folder).Order(StringComparer.Ordinal));
        Assert.All(paths, path => Assert.Equal(LongAgo, File.GetLastWriteTimeUtc(path)));
    }

    [Fact]
    public async Task InAnotherFolderAPackedFileIsUnpackedAndAGltfBecomesGlb()
    {
        _scratch.Write("in/b.stl.gz", Sound("b.stl.gz"));
        _scratch.Write("in/c.gltf", Sound("c.gltf"));

        var run = await Morsed.RunAsync("repair", _scratch.PathOf("in"), "-o", _scratch.PathOf("out"), "--json");

        Assert.Equal([true, false], run.Json.Select(json => (bool)json["bytesKept"]!));
        Assert.Equal(Sound("b.stl"), File.ReadAllBytes(_scratch.PathOf("out/b.stl")));
        Assert.Equal("glTF"u8.ToArray(), File.ReadAllBytes(_scratch.PathOf("out/c.glb"))[..4]);
    }

    [Fact]
    public async Task TheFormatIsThatOfTheContentAndNotOfTheName()
    {
        string output = _scratch.PathOf("out.stl");

        await Morsed.RunAsync("repair", _scratch.Write("obj.stl", Obj), "-o", output);

        Assert.Equal("STL", MeshReader.Read(output).Format);
    }

    [Theory]
    [InlineData("soup.obj")]
    [InlineData("out.obj")]
    public async Task AWeldThatDoesSomethingIsWritten(string name)
    {
        var faces = Broken.Cube(1);
        string soup = string.Concat(
            faces.Select(face => string.Concat(face.Select(p => $"v {p.X} {p.Y} {p.Z}\n")) + "f -4 -3 -2 -1\n")
        );
        string output = _scratch.PathOf(name);

        var run = await Morsed.RunAsync(
            "repair",
            _scratch.Write("soup.obj", soup),
            "-o",
            output,
            "--weld",
            "exact",
            "--overwrite"
        );

        Assert.Equal((0, 8), (run.Status, MeshReader.Read(output).Mesh.VertexCount));
    }

    [Fact]
    public async Task AWeldThatDoesNothingKeepsThem()
    {
        await Morsed.RunAsync("repair", _scratch.Write("a.obj", Obj), "-o", _scratch.PathOf("b.obj"), "--weld", "0.01");

        Assert.Equal(Obj, File.ReadAllText(_scratch.PathOf("b.obj")));
    }

    [Fact]
    public void ThePagesDownloadKeepsThemUntilTheFileChanges()
    {
        var preview = new Preview(MeshReader.Read(_scratch.Write("a.obj", Obj)), "a", new(), _ => { }, default);
        string written = $"o a\n{Broken.Obj(Broken.Cube(1))}";

        Assert.Equal(Obj, Download());
        _scratch.Write("a.obj", Broken.Obj(Broken.Cube(2)));
        Assert.Equal(written, Download());
        File.Delete(_scratch.PathOf("a.obj"));
        Assert.Equal(written, Download());

        string Download() => Encoding.UTF8.GetString(preview.Download("obj").Bytes);
    }

    public void Dispose() => _scratch.Dispose();

    /// <summary>A solid, in bytes that no writer here would make.</summary>
    private static byte[] Sound(string name)
    {
        Point[] corners = [new(0, 0, 0), new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];
        Point[][] faces = [.. Samples.Triangles.Select(face => Array.ConvertAll(face, at => corners[at]))];
        return Path.GetExtension(name) switch
        {
            ".gz" => Packed(Sound(name[..^3])),
            ".3mf" => Packages.Package(Packages.Tetrahedra(1, 6), Packages.Items(1), ("Metadata/plate.png", "picture")),
            ".stl" => Encoding.UTF8.GetBytes(TextStl(faces)),
            ".gltf" => Encoding.UTF8.GetBytes(Gltf(faces)),
            ".off" =>
                "OFF\n# by hand\n4 4 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 0 3 2\n"u8.ToArray(),
            _ => Encoding.UTF8.GetBytes(Obj),
        };
    }

    private static string TextStl(Point[][] faces)
    {
        var loops = faces.Select(face => string.Concat(face.Select(p => $"vertex {p.X} {p.Y} {p.Z}\n")));
        var facets = loops.Select(loop => $"facet normal 0 0 0\nouter loop\n{loop}endloop\nendfacet\n");
        return $"solid a\n{string.Concat(facets)}endsolid a\n";
    }

    private static string Gltf(Point[][] faces)
    {
        var numbers = faces.SelectMany(face => face).SelectMany(p => new[] { p.X, p.Y, p.Z });
        string data = Convert.ToBase64String([.. numbers.SelectMany(number => BitConverter.GetBytes((float)number))]);
        return $$$"""
            {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
             "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
             "accessors": [{"bufferView": 0, "componentType": 5126, "count": 12, "type": "VEC3"}],
             "bufferViews": [{"buffer": 0, "byteLength": 144}],
             "buffers": [{"byteLength": 144, "uri": "data:application/octet-stream;base64,{{{data}}}"}]}
            """;
    }

    private static byte[] Packed(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }
}
