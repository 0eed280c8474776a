using Microsoft.AspNetCore.Http;

namespace MorseDaemon.Server;

/// <summary>
/// Sends the status of a call that ends while its client is still sending, then gives the client a moment to stop.
/// Kestrel would reset the stream at once, and HAProxy would pass on that reset and drop the status
/// (https://github.com/haproxy/haproxy/issues/1219).
/// </summary>
internal static class LingeringClose
{
    private static readonly TimeSpan _longest = TimeSpan.FromSeconds(2);

    public static async Task RunAsync(HttpContext context, RequestDelegate next, CancellationToken stopping)
    {
        await next(context);
        var body = context.Request.BodyReader;
        try
        {
            if (body.TryRead(out var read))
            {
                body.AdvanceTo(read.Buffer.End);
            }

            if (read.IsCompleted)
            {
                return;
            }

            using var patience = CancellationTokenSource.CreateLinkedTokenSource(stopping);
            patience.CancelAfter(_longest);
            await context.Response.CompleteAsync();
            while (!read.IsCompleted)
            {
                read = await body.ReadAsync(patience.Token);
                body.AdvanceTo(read.Buffer.End);
            }
        }
        catch (Exception error) when (error is IOException or OperationCanceledException or InvalidOperationException)
        {
            // The stream is gone or time is up. Either way Kestrel ends it.
        }
    }
}
