using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace MorseDaemon.Server;

/// <summary>The daemon's sockets, and the rules for where they may be.</summary>
internal static class Listener
{
    private const int ShortestToken = 16;
    private const int SmallestWindowBytes = 64 << 10;
    private const int LargestWindowBytes = 1 << 20;
    private const long SpareStreams = 100;
    private const int KeepAliveMinutes = 2;

    public static void RequireSafe(DaemonOptions options)
    {
        RequireSafe(options.Listen, options);
        RequireSafe(options.Web?.Listen, options);
    }

    /// <summary>Whether a request came to the web port. Nothing that a client sends can say so.</summary>
    public static bool IsWeb(HttpContext context) => context.Features.Get<WebConnection>() is not null;

    private static void RequireSafe(EndPoint? listen, DaemonOptions options)
    {
        if (listen is not IPEndPoint { Address: var ip } || IPAddress.IsLoopback(ip))
        {
            return;
        }

        if (options.Token is not { Length: >= ShortestToken })
        {
            throw new StartException(
                $"Other machines can reach {ip}, so it needs a token of at least {ShortestToken} characters: "
                    + "give --token-file, or set MORSED_TOKEN."
            );
        }

        if (options.Certificates is null && !options.TlsEndedByProxy)
        {
            throw new StartException(
                $"Other machines can reach {ip}, so it needs TLS: "
                    + "give --tls-cert and --tls-key, or --tls-ended-by-proxy."
            );
        }
    }

    /// <summary>The result gives the addresses as clients write them, once the daemon has started.</summary>
    public static Func<(string? Grpc, string? Web)> Configure(IWebHostBuilder host, DaemonOptions options)
    {
        ListenOptions? grpc = null;
        ListenOptions? web = null;
        host.UseKestrelCore()
            .UseSockets(sockets => sockets.CreateBoundListenSocket = Bind)
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Limits.MaxRequestBodySize = null;

                // A proxy that ends TLS passes the scheme https on.
                kestrel.AllowAlternateSchemes = true;
                var http2 = kestrel.Limits.Http2;
                SetWindows(http2, options.Limits);

                // One over the limit gets a clear refusal, where HTTP/2's own limit would make it wait unseen.
                http2.MaxStreamsPerConnection = (int)Math.Min(int.MaxValue, options.Limits.Streams + SpareStreams);

                // A client that vanishes must not hold its streams and uploads for ever.
                http2.KeepAlivePingDelay = TimeSpan.FromMinutes(KeepAliveMinutes);
                http2.KeepAlivePingTimeout = TimeSpan.FromMinutes(KeepAliveMinutes);
                if (options.Listen is not null)
                {
                    kestrel.Listen(options.Listen, listen => grpc = Speak(listen, HttpProtocols.Http2, options));
                }

                if (options.Web is not null)
                {
                    // Browsers speak HTTP/2 only over TLS.
                    var protocols = options.Certificates is null ? HttpProtocols.Http1 : HttpProtocols.Http1AndHttp2;
                    kestrel.Listen(options.Web.Listen, listen => web = Speak(listen, protocols, options));
                    web!.Use(MarkAsWeb);
                }
            });
        return () => (AddressOf(grpc, plainScheme: ""), AddressOf(web, plainScheme: "http://"));

        string? AddressOf(ListenOptions? listener, string plainScheme) =>
            listener is null
                ? null
                : (options.Certificates is null ? plainScheme : "https://") + ListenAddress.Format(listener.EndPoint);
    }

    private static ListenOptions Speak(ListenOptions listen, HttpProtocols protocols, DaemonOptions options)
    {
        listen.Protocols = protocols;
        if (options.Certificates is { } chain)
        {
            listen.UseHttps(
                new Microsoft.AspNetCore.Server.Kestrel.Https.HttpsConnectionAdapterOptions
                {
                    ServerCertificate = chain[0],
                    ServerCertificateChain = chain,
                }
            );
        }

        return listen;
    }

    private static ConnectionDelegate MarkAsWeb(ConnectionDelegate next) =>
        connection =>
        {
            connection.Features.Set(new WebConnection());
            return next(connection);
        };

    /// <summary>
    /// A stream that waits for its document fills its window. The connection's has room for all of them at once, so
    /// that no stream can stall another.
    /// </summary>
    private static void SetWindows(Http2Limits http2, Limits limits)
    {
        long streams = limits.Streams + SpareStreams;
        long share = Math.Min(int.MaxValue, limits.MemoryBytes / 8) / streams;
        http2.InitialStreamWindowSize = (int)Math.Clamp(share, SmallestWindowBytes, LargestWindowBytes);
        http2.InitialConnectionWindowSize = (int)Math.Min(int.MaxValue, streams * http2.InitialStreamWindowSize);
    }

    /// <summary>A Unix socket is made private between binding and listening, so nobody else can ever connect.</summary>
    private static Socket Bind(EndPoint endPoint)
    {
        if (endPoint is not UnixDomainSocketEndPoint)
        {
            try
            {
                return SocketTransportOptions.CreateDefaultBoundListenSocket(endPoint);
            }
            catch (SocketException error)
            {
                // Only here is it known which of two ports is at fault.
                throw new StartException($"Cannot listen on {endPoint}: {error.Message}", error);
            }
        }

        string path = $"{endPoint}";
        string? folder = Path.GetDirectoryName(Path.GetFullPath(path));
        if (!Directory.Exists(folder))
        {
            throw new DirectoryNotFoundException($"the folder {folder} does not exist");
        }

        if (IsStale(path, endPoint))
        {
            File.Delete(path);
        }

        var socket = SocketTransportOptions.CreateDefaultBoundListenSocket(endPoint);
        if (OperatingSystem.IsWindows())
        {
            WindowsSocketFile.MakeOwnerOnly(path);
        }
        else
        {
            File.SetUnixFileMode(path, Disk.OwnerOnly);
        }

        return socket;
    }

    /// <summary>
    /// A socket that nobody listens on. An ordinary file refuses connections too, but unlike a socket it can be opened.
    /// </summary>
    private static bool IsStale(string path, EndPoint endPoint)
    {
        using var probe = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            probe.Connect(endPoint);
            return false;
        }
        catch (SocketException refused) when (refused.SocketErrorCode == SocketError.ConnectionRefused)
        {
            if (OperatingSystem.IsWindows())
            {
                return WindowsSocketFile.Exists(path);
            }

            const int NoSuchDevice = 6;
            const int NotSupportedOnMacOS = 102;
            try
            {
                File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();
                return false;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                return error.HResult is NoSuchDevice or NotSupportedOnMacOS;
            }
        }
        catch (SocketException)
        {
            return false;
        }
    }

    private sealed class WebConnection;
}
