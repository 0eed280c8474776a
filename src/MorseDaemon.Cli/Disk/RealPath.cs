namespace MorseDaemon.Cli;

/// <summary>One spelling for each file, whatever links lead to it.</summary>
internal static class RealPath
{
    private const int MostLinks = 40;

    /// <summary>The usual file systems of Windows and macOS ignore case.</summary>
    public static StringComparer Comparer { get; } =
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>The file need not exist.</summary>
    public static string Of(string path)
    {
        int links = 0;
        return Follow(Path.GetFullPath(path.Length > 0 ? path : throw new UsageException("A file's name is empty.")));

        string Follow(string step)
        {
            step = Path.TrimEndingDirectorySeparator(step);
            if (Path.GetDirectoryName(step) is not { } parent)
            {
                return step;
            }

            // With no link left in the folder, a ".." after it can be resolved as text.
            string folder = Follow(parent);
            string here = Path.GetFullPath(Path.GetFileName(step), folder);
            return new FileInfo(here).LinkTarget is not { } target ? here
                : ++links <= MostLinks ? Follow(Path.Combine(folder, target))
                : throw new UsageException($"{path}: its links form a cycle.");
        }
    }
}
