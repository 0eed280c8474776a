using System.Net;
using MorseDaemon.Server;

namespace MorseDaemon.Cli;

/// <summary>
/// The token of a web port whose daemon has none. That of a fixed port is kept in a file that only the user can read,
/// so that a page which is open carries on after a restart.
/// </summary>
internal static class WebToken
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public static string For(IPEndPoint listen, TextWriter errors)
    {
        string fresh = WebOptions.NewToken();
        if (listen.Port == 0)
        {
            // No page can find the next daemon's port.
            return fresh;
        }

        try
        {
            return KeptOr(fresh, PathFor(listen.Port));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            errors.WriteLine($"morsed: The web port's token cannot be kept, so a restart changes it: {error.Message}");
            return fresh;
        }
    }

    private static string PathFor(int port)
    {
        string data = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return data.Length > 0
            ? Path.Combine(data, "morsed", $"web-token-{port}")
            : throw new IOException("There is no home folder.");
    }

    /// <summary>A file that is damaged, or that others could have read, gives way to the fresh token.</summary>
    private static string KeptOr(string fresh, string path)
    {
        bool isPrivate = File.Exists(path) && (OperatingSystem.IsWindows() || File.GetUnixFileMode(path) == OwnerOnly);
        string kept = isPrivate ? File.ReadAllText(path) : "";
        if (kept.Length == fresh.Length && kept.All(char.IsAsciiHexDigitLower))
        {
            return kept;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.Delete(path);
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = OwnerOnly;
        }

        using var writer = new StreamWriter(path, options);
        writer.Write(fresh);
        return fresh;
    }
}
