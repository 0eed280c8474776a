using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace MorseDaemon.Server;

/// <summary>
/// Stands before every method, health and reflection too, and turns a call without the token away before its body is
/// parsed.
/// </summary>
internal sealed class Gatekeeper(DaemonOptions options, Budget budget)
{
    /// <summary>Comparing hashes takes the same time whatever was sent, its length included.</summary>
    private readonly byte[]? _expected = options.Token is null ? null : Hash($"Bearer {options.Token}");
    private readonly byte[]? _expectedOnWeb = options.Web is null ? null : Hash($"Bearer {options.Web.Token}");

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var response = context.Response;
        byte[]? expected = Listener.IsWeb(context) ? _expectedOnWeb : _expected;
        if (
            expected is not null
            && !CryptographicOperations.FixedTimeEquals(expected, Hash($"{context.Request.Headers.Authorization}"))
        )
        {
            response.ContentType = "application/grpc";
            response.Headers.GrpcStatus = $"{(int)StatusCode.Unauthenticated}";
            response.Headers.GrpcMessage =
                "The token is missing or wrong. Send the metadata 'authorization: Bearer TOKEN'.";
            return Task.CompletedTask;
        }

        // gRPC refuses an oversized unary request before any interceptor runs, in words that do not name the limit.
        response.OnStarting(() =>
        {
            if ($"{response.Headers.GrpcMessage}".StartsWith(Failure.TooLargeFromGrpc, StringComparison.Ordinal))
            {
                response.Headers.GrpcMessage = budget.EditTooLarge().Status.Detail;
            }

            return Task.CompletedTask;
        });
        return next(context);
    }

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}
