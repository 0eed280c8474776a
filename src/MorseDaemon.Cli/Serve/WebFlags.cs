using System.CommandLine;
using System.Net;
using MorseDaemon.Server;

namespace MorseDaemon.Cli;

/// <summary>The flags of morsed serve that open a port for browsers.</summary>
internal sealed class WebFlags
{
    private readonly Option<string> _listen = new("--web")
    {
        Description = "Also serve browsers here: gRPC-Web, and a page that shows the documents. It needs a token.",
        HelpName = "HOST:PORT",
    };
    private readonly Option<string[]> _origins = new("--web-origin")
    {
        Description = "Let pages of this origin call the web port, such as https://editor.example. May be repeated.",
        HelpName = "ORIGIN",
    };
    private readonly Option<string[]> _hosts = new("--web-host")
    {
        Description = "Another name by which browsers reach the web port, such as a proxy's. May be repeated.",
        HelpName = "NAME",
    };

    public WebFlags(Command command)
    {
        command.Add(_listen);
        command.Add(_origins);
        command.Add(_hosts);
    }

    /// <param name="token">The daemon's. Without one, the web port gets its own.</param>
    public WebOptions? Options(ParseResult parsed, string? token, TextWriter errors)
    {
        string[] origins = parsed.GetValue(_origins) ?? [];
        string[] hosts = parsed.GetValue(_hosts) ?? [];
        if (parsed.GetValue(_listen) is not { } address)
        {
            return origins.Length + hosts.Length == 0
                ? null
                : throw new UsageException($"{_origins.Name} and {_hosts.Name} need {_listen.Name}.");
        }

        var listen =
            ListenAddress.Parse(address) as IPEndPoint
            ?? throw new UsageException($"{_listen.Name} takes HOST:PORT, since a browser cannot reach a Unix socket.");
        return new(listen, token ?? WebToken.For(listen, errors))
        {
            PageFolder = WebPage.Find(),
            Origins = Array.ConvertAll(origins, Origin),
            Hosts = Array.ConvertAll(hosts, Host),
        };
    }

    /// <summary>As a browser sends it: without a default port or a final slash.</summary>
    private string Origin(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url)
        && url is { Host.Length: > 0, PathAndQuery: "/", UserInfo: "", Fragment: "" }
            ? url.GetLeftPart(UriPartial.Authority)
            : throw new UsageException(
                $"{_origins.Name} takes one site's scheme, host and port, such as http://localhost:5173, not '{text}'."
            );

    private string Host(string text) =>
        Uri.CheckHostName(text) != UriHostNameType.Unknown
            ? text
            : throw new UsageException(
                $"{_hosts.Name} takes a name without a scheme or a port, such as mesh.example, not '{text}'."
            );
}
