using Grpc.Core;

namespace MorseDaemon.Server;

/// <summary>The statuses with which calls fail.</summary>
internal static class Failure
{
    public static RpcException Of(StatusCode code, string message) => new(new Status(code, message));

    public static RpcException Invalid(string message) => Of(StatusCode.InvalidArgument, message);

    public static RpcException NotOpen(string name) => Of(StatusCode.NotFound, $"No document named '{name}' is open.");
}
