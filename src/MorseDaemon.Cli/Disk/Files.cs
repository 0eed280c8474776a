using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>The files that flags name, with errors that a user can act on.</summary>
internal static class Files
{
    public static byte[] Read(string path)
    {
        try
        {
            return File.ReadAllBytes(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UsageException($"{path}: {(FileName.IsGarbled(path) ? FileName.NotUtf8 : error.Message)}");
        }
    }

    /// <summary>Bytes that are not valid in the file's encoding become U+FFFD.</summary>
    public static string ReadText(string path) =>
        new StreamReader(TextEncoding.Decode(new MemoryStream(Read(path)))).ReadToEnd();

    /// <summary>The name that the user gave for an output, unless writing would make a file of another name.</summary>
    public static string OutputName(string path) =>
        FileName.IsGarbled(RealPath.Of(path)) ? throw new UsageException($"{path}: {FileName.NotUtf8}") : path;
}
