using System.Net.Sockets;
using Grpc.Core;
using Grpc.Net.Client;

namespace MorseDaemon.Cli;

/// <summary>The way to a daemon.</summary>
internal static class Connection
{
    public static GrpcChannel Open(string address)
    {
        var handler = new SocketsHttpHandler { UseProxy = false };
        if (address.StartsWith("unix:", StringComparison.Ordinal))
        {
            var endPoint = Server.ListenAddress.Parse(address);
            handler.ConnectCallback = async (_, cancellation) =>
            {
                var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
                await socket.ConnectAsync(endPoint, cancellation);
                return new NetworkStream(socket, ownsSocket: true);
            };
            address = "localhost";
        }

        return Uri.TryCreate($"http://{address}", UriKind.Absolute, out var uri)
            ? GrpcChannel.ForAddress(uri, new() { HttpHandler = handler, DisposeHttpClient = true })
            : throw new UsageException($"'{address}' is not a daemon's address. Write HOST:PORT or unix:PATH.");
    }

    public static string Explain(RpcException error) => error.Status.DebugException is { } cause
        ? $"Cannot reach the daemon: {cause.GetBaseException().Message}"
        : error.Status.Detail;
}
