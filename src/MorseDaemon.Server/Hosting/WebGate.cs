using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Http;

namespace MorseDaemon.Server;

/// <summary>
/// Stands before the web port, and turns away requests that a browser makes for another site. The token is checked
/// after it.
/// </summary>
internal sealed class WebGate(WebOptions options, X509Certificate2? certificate)
{
    private const string RequestHeaders =
        "authorization, content-type, grpc-timeout, morse-document, x-grpc-web, x-user-agent";
    private const string StatusHeaders = "grpc-status, grpc-message, grpc-status-details-bin";
    private const string PreflightSeconds = "600";

    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "no-referrer";
        headers["Cross-Origin-Opener-Policy"] = "same-origin";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        if (!IsOwnName(request.Host.Host, context.Connection.LocalIpAddress))
        {
            return RefuseAsync(context, "The Host header is not a name of this daemon. --web-host adds one.");
        }

        string origin = $"{request.Headers.Origin}";
        if (origin.Length == 0 || IsOwnOrigin(origin, request))
        {
            return next(context);
        }

        if (!options.Origins.Contains(origin, StringComparer.OrdinalIgnoreCase))
        {
            return RefuseAsync(context, "Pages of that origin may not call this daemon. --web-origin allows one.");
        }

        headers.AccessControlAllowOrigin = origin;
        headers.AccessControlExposeHeaders = StatusHeaders;
        headers.Vary = "Origin";
        if (!HttpMethods.IsOptions(request.Method))
        {
            return next(context);
        }

        headers.AccessControlAllowMethods = HttpMethods.Post;
        headers.AccessControlAllowHeaders = RequestHeaders;
        headers.AccessControlMaxAge = PreflightSeconds;
        context.Response.StatusCode = StatusCodes.Status204NoContent;
        return Task.CompletedTask;
    }

    /// <summary>A proxy that ends TLS hides the scheme, so https counts on a plain port too.</summary>
    private static bool IsOwnOrigin(string origin, HttpRequest request) =>
        origin.Equals($"https://{request.Host}", StringComparison.OrdinalIgnoreCase)
        || (!request.IsHttps && origin.Equals($"http://{request.Host}", StringComparison.OrdinalIgnoreCase));

    private static Task RefuseAsync(HttpContext context, string cause)
    {
        context.Response.StatusCode = StatusCodes.Status403Forbidden;
        context.Response.ContentType = "text/plain; charset=utf-8";
        return context.Response.WriteAsync($"{cause}\n");
    }

    /// <summary>
    /// A site can point a name of its own at this machine, and its pages then count as the same origin. The port is not
    /// compared, since tunnels and containers change it.
    /// </summary>
    private bool IsOwnName(string host, IPAddress? local)
    {
        if (IPAddress.TryParse(host, out var address))
        {
            bool isLocal = address.MapToIPv6().Equals(local?.MapToIPv6()) || address.Equals(options.Listen.Address);
            if (isLocal || IPAddress.IsLoopback(address))
            {
                return true;
            }
        }

        return options.Hosts.Append("localhost").Contains(host, StringComparer.OrdinalIgnoreCase)
            || (Uri.CheckHostName(host) != UriHostNameType.Unknown && certificate?.MatchesHostname(host) == true);
    }
}
