namespace MorseDaemon.Formats;

/// <summary>
/// A name on Unix is any bytes. .NET reads it as UTF-8 and puts U+FFFD for what is not, so such a file cannot be
/// opened, and a new one would get another name than was asked for.
/// </summary>
public static class FileName
{
    public const string NotUtf8 =
        "its name, or that of a folder above it, is not UTF-8: give it another, as 'convmv -t utf8' does";

    private const char Replacement = '\uFFFD';

    /// <summary>
    /// Whether bytes of the path were replaced. A name that exists with U+FFFD in it is taken at its word.
    /// </summary>
    public static bool IsGarbled(string path)
    {
        string full = Path.Combine(Path.IsPathRooted(path) ? "" : Environment.CurrentDirectory, path);
        int mark = full.LastIndexOf(Replacement);
        if (mark < 0 || OperatingSystem.IsWindows())
        {
            return false;
        }

        int endOfName = full.IndexOf(Path.DirectorySeparatorChar, mark);
        return !Path.Exists(endOfName < 0 ? full : full[..endOfName]);
    }
}
