using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace MorseDaemon.Server;

/// <summary>
/// Runs round every call, so that it counts against the limit on streams, and ends with a clear status whatever
/// happens.
/// </summary>
internal sealed partial class CallScope(IHostApplicationLifetime lifetime, Budget budget, ILogger<CallScope> logger)
    : Interceptor
{
    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    ) => RunAsync(context, () => continuation(request, context), isStream: false);

    public override Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation
    ) => RunAsync(context, () => continuation(requestStream, context));

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation
    ) => RunAsync(context, () => Done(continuation(request, responseStream, context)));

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation
    ) => RunAsync(context, () => Done(continuation(requestStream, responseStream, context)));

    [LoggerMessage(LogLevel.Error, "{Method} failed")]
    private partial void LogFault(Exception error, string method);

    private static async Task<bool> Done(Task task)
    {
        await task;
        return true;
    }

    private async Task<T> RunAsync<T>(ServerCallContext context, Func<Task<T>> call, bool isStream = true)
    {
        using var stream = isStream ? budget.OpenStream() : null;
        using var cancellation = CancellationTokenSource.CreateLinkedTokenSource(
            context.CancellationToken,
            lifetime.ApplicationStopping
        );
        context.UserState[typeof(CallScope)] = cancellation;
        try
        {
            return await call();
        }
        catch (Exception error) when (error is Analysis.RefusedException or FormatException)
        {
            // Edits and meshes answer with a refusal themselves. What comes here is a query.
            throw Failure.Invalid(error.Message);
        }
        catch (Google.Protobuf.InvalidProtocolBufferException error)
        {
            throw Failure.Invalid($"The request is not a valid message: {error.Message}");
        }
        catch (Exception error)
            when (error is IOException
                || (
                    error is OperationCanceledException or InvalidOperationException
                    && cancellation.IsCancellationRequested
                )
            )
        {
            throw lifetime.ApplicationStopping.IsCancellationRequested
                ? Failure.Of(StatusCode.Unavailable, "The daemon is shutting down.")
                : Failure.Of(StatusCode.Cancelled, "The client has gone.");
        }
        catch (RpcException error)
            when (error.Status.Detail.StartsWith(Failure.TooLargeFromGrpc, StringComparison.Ordinal))
        {
            throw budget.EditTooLarge();
        }
        catch (OutOfMemoryException)
        {
            throw Failure.Of(
                StatusCode.ResourceExhausted,
                "The daemon has run out of memory. Its --max-memory is more than it can get."
            );
        }
        catch (Exception error) when (error is not RpcException)
        {
            LogFault(error, context.Method);
            throw Failure.Of(
                StatusCode.Internal,
                "The daemon failed on this call, and has logged why. The document is as it was."
            );
        }
    }
}

/// <summary>What every method needs of its call.</summary>
public static class CallContexts
{
    /// <summary>Cancelled when the client gives up or the daemon stops.</summary>
    public static CancellationToken Cancellation(this ServerCallContext context) =>
        ((CancellationTokenSource)context.UserState[typeof(CallScope)]).Token;

    internal static void Cancel(this ServerCallContext context) =>
        ((CancellationTokenSource)context.UserState[typeof(CallScope)]).Cancel();

    internal static async Task<T> FirstAsync<T>(this IAsyncStreamReader<T> requests, CancellationToken cancellation) =>
        await requests.MoveNext(cancellation)
            ? requests.Current
            : throw Failure.Invalid("The stream ended before its first message, which names the document.");

    internal static async Task ForEachFromCurrentAsync<T>(
        this IAsyncStreamReader<T> requests,
        Action<T> take,
        CancellationToken cancellation
    )
    {
        do
        {
            take(requests.Current);
        } while (await requests.MoveNext(cancellation));
    }
}
