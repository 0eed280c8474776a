using System.Net;
using System.Security.Cryptography;

namespace MorseDaemon.Server;

/// <summary>The port for browsers, which speaks gRPC-Web and serves the page.</summary>
/// <param name="Token">Never optional, since any site that the user visits can send requests to loopback.</param>
public sealed record WebOptions(IPEndPoint Listen, string Token)
{
    private const int TokenLetters = 32;

    /// <summary>Holds the page's files. If not set, the port takes calls only.</summary>
    public string? PageFolder { get; init; }

    /// <summary>Other sites whose pages may call, each as a browser writes its origin.</summary>
    public IReadOnlyCollection<string> Origins { get; init; } = [];

    /// <summary>Names for this port beyond localhost, its own addresses and those in its certificate.</summary>
    public IReadOnlyCollection<string> Hosts { get; init; } = [];

    public static string NewToken() => RandomNumberGenerator.GetHexString(TokenLetters, lowercase: true);

    /// <summary>A record would print the token.</summary>
    public override string ToString() => nameof(WebOptions);
}
