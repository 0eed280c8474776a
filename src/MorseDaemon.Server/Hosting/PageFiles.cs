using Microsoft.AspNetCore.Http;

namespace MorseDaemon.Server;

/// <summary>
/// Serves the page, which holds no secret and so needs no token. Its files are read once, so that no path in a request
/// ever reaches the disk.
/// </summary>
internal sealed class PageFiles(string? folder)
{
    private const string PlainText = "text/plain; charset=utf-8";

    private readonly Dictionary<string, byte[]> _files = Read(folder);

    public Task ServeAsync(HttpContext context, RequestDelegate next)
    {
        var response = context.Response;
        if (!HttpMethods.IsGet(context.Request.Method) && !HttpMethods.IsHead(context.Request.Method))
        {
            return next(context);
        }

        string name = context.Request.Path.Value is ['/', _, ..] path ? path[1..] : "index.html";
        if (!_files.TryGetValue(name, out byte[]? content))
        {
            response.StatusCode = StatusCodes.Status404NotFound;
            response.ContentType = PlainText;
            return response.WriteAsync(
                folder is null ? "This morsed was built without the page.\n" : "There is nothing at this address.\n"
            );
        }

        response.ContentType = TypeOf(name);
        response.ContentLength = content.Length;
        return response.Body.WriteAsync(content).AsTask();
    }

    private static Dictionary<string, byte[]> Read(string? folder)
    {
        try
        {
            return (folder is null ? [] : Directory.GetFiles(folder)).ToDictionary(
                path => Path.GetFileName(path),
                File.ReadAllBytes
            );
        }
        catch (Exception error) when (Disk.IsFault(error))
        {
            throw new StartException($"Cannot read the page in {folder}: {error.Message}", error);
        }
    }

    private static string TypeOf(string name) =>
        Path.GetExtension(name) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".js" => "text/javascript; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            ".svg" => "image/svg+xml",
            _ => PlainText,
        };
}
