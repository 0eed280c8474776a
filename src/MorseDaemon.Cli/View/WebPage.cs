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

    /// <summary>A browser keeps the fragment to itself, so the token is in no request line and no proxy's log.</summary>
    public static string Url(string address, string? token) =>
        token is null ? $"{address}/" : $"{address}/#token={token}";

    /// <summary>Returns false if no program could be started. The browser outlives this process.</summary>
    public static bool TryOpen(string url)
    {
        string? chosen = Environment.GetEnvironmentVariable("BROWSER");
        var start = string.IsNullOrEmpty(chosen)
            ? new ProcessStartInfo(url) { UseShellExecute = true }
            : new ProcessStartInfo(chosen, [url]);
        try
        {
            Process.Start(start)?.Dispose();
            return true;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }
}
