using System.ComponentModel;
using System.Diagnostics;

namespace MorseDaemon.Cli;

/// <summary>Where the page is, and how a user gets to it.</summary>
internal static class WebPage
{
    private const string FolderVariable = "MORSED_PAGE";

    public static string Missing =>
        $"There is no page in {Folder}. It is built with Node.js: in the source folder run 'npm ci' and "
        + "'npm run page', then build morsed again. The packages and the Docker image have it.";

    private static string Folder =>
        Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } given
            ? given
            : Path.Combine(AppContext.BaseDirectory, "web");

    /// <summary>Its folder, or null if morsed was built without it.</summary>
    public static string? Find() => File.Exists(Path.Combine(Folder, "index.html")) ? Folder : null;

    /// <summary>A browser keeps the fragment to itself, so the token is in no proxy's log.</summary>
    public static string Url(string address, string? token) =>
        token is null ? $"{address}/" : $"{address}/#token={token}";

    /// <summary>Says so if no browser starts. It may not return until the browser is closed.</summary>
    public static async Task OpenAsync(string url, TextWriter errors)
    {
        try
        {
            using var opener = Process.Start(Opener(url));
            await (opener?.WaitForExitAsync() ?? Task.CompletedTask);
            if (opener is null or { ExitCode: 0 })
            {
                return;
            }
        }
        catch (Win32Exception)
        {
            // There is no such program.
        }

        await errors.WriteLineAsync("morsed: No browser could be started. Open that address in one.");
    }

    /// <summary>On Linux the browser is a child. Unless it is detached, Ctrl-C here would close it too.</summary>
    private static ProcessStartInfo Opener(string url)
    {
        const string Detach = "/usr/bin/setsid";
        string? chosen = Environment.GetEnvironmentVariable("BROWSER") is { Length: > 0 } given ? given : null;
        return OperatingSystem.IsLinux() && File.Exists(Detach) ? new(Detach, [chosen ?? "xdg-open", url])
            : chosen is null ? new(url) { UseShellExecute = true }
            : new(chosen, [url]);
    }
}
