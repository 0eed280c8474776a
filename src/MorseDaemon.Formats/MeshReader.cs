namespace MorseDaemon.Formats;

/// <summary>Reads a mesh file of any supported format.</summary>
public static class MeshReader
{
    /// <exception cref="MeshFileException">The file cannot be opened or understood.</exception>
    public static MeshFile Read(string path)
    {
        try
        {
            using var stream = File.OpenRead(path);
            return Read(stream, path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new MeshFileException(error is FileNotFoundException or DirectoryNotFoundException ? "there is no such file" : error.Message);
        }
    }

    internal static MeshFile Read(Stream stream, string path)
    {
        var source = new Source(TextEncoding.Decode(stream), stream.Length);
        return Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".OBJ" => new ObjReader(source).Read(),
            ".OFF" => new OffReader(source).Read(),
            ".FACETS" => FacetsReader.Read(source),
            _ => throw new MeshFileException("it is not an OBJ, OFF or facets file"),
        };
    }
}
