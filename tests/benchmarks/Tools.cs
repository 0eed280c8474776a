using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace MorseDaemon.Benchmarks;

/// <summary>The programs that tests/benchmarks/run has built, and the files that they read.</summary>
internal static class Tools
{
    public static string Morsed => Named("MORSED");

    public static string Cgal => Named("CGAL");

    public static string ScratchFile(string name) => Path.Combine(Path.GetDirectoryName(Cgal)!, name);

    public static Process Start(string program, params string[] arguments) =>
        Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;

    public static async Task<string> RunAsync(string program, params string[] arguments)
    {
        using var process = Start(program, arguments);
        string[] texts = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return process.ExitCode == 0 ? texts[0] : throw new InvalidOperationException($"{program} exited with {process.ExitCode}: {texts[1]}");
    }

    public static string WritePly(Mesh mesh)
    {
        string path = ScratchFile("mesh.ply");
        using var file = new BinaryWriter(new BufferedStream(File.Create(path)));
        file.Write(Encoding.ASCII.GetBytes(
            $"ply\nformat binary_little_endian 1.0\nelement vertex {mesh.VertexCount}\nproperty float x\nproperty float y\nproperty float z\n"
            + $"element face {mesh.FaceSizes.Length}\nproperty list uchar int vertex_indices\nend_header\n"));
        foreach (double coordinate in MemoryMarshal.Cast<Point, double>(mesh.Positions.Span))
        {
            file.Write((float)coordinate);
        }

        for (int face = 0, offset = 0; face < mesh.FaceSizes.Length; offset += mesh.FaceSizes.Span[face++])
        {
            file.Write((byte)mesh.FaceSizes.Span[face]);
            file.Write(MemoryMarshal.AsBytes(mesh.Corners.Span.Slice(offset, mesh.FaceSizes.Span[face])));
        }

        return path;
    }

    private static string Named(string variable) => Environment.GetEnvironmentVariable(variable) ?? throw new InvalidOperationException("Start this with tests/benchmarks/run.");
}
