using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace MorseDaemon.Server;

/// <summary>The daemon could not start, for a reason that its user can mend.</summary>
public sealed class StartException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>A running gRPC server with its documents.</summary>
public sealed class Daemon : IAsyncDisposable
{
    private const int MaxMessageBytes = 64 << 20;

    private readonly WebApplication _app;

    private Daemon(WebApplication app, string address) => (_app, Address) = (app, address);

    /// <summary>Where it listens, with the real port if it was given port 0.</summary>
    public string Address { get; }

    internal IServiceProvider Services => _app.Services;

    /// <exception cref="StartException">The address is taken or not allowed.</exception>
    public static async Task<Daemon> StartAsync(DaemonOptions options)
    {
        if (options.Listen is IPEndPoint { Address: var ip } && !IPAddress.IsLoopback(ip))
        {
            throw new StartException($"{ip} is not a loopback address, and the daemon has no way to tell who is calling.");
        }

        // An analysis keeps its pool thread. Without spare threads, two large ones would stall every other document.
        ThreadPool.GetMinThreads(out int workers, out int completions);
        ThreadPool.SetMinThreads(Math.Max(workers, 64), completions);

        // The empty builder reads no configuration files, and so does not watch the working directory.
        var builder = WebApplication.CreateEmptyBuilder(new());
        ListenOptions? listener = null;
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Limits.MaxRequestBodySize = null;
            kestrel.Limits.Http2.InitialStreamWindowSize = 4 << 20;
            kestrel.Limits.Http2.InitialConnectionWindowSize = 16 << 20;
            kestrel.Listen(options.Listen, listen => (listener = listen).Protocols = HttpProtocols.Http2);
        });
        options.Logging?.Invoke(builder.Logging);
        builder.Logging.AddFilter("Microsoft", LogLevel.Warning).AddFilter("Grpc", LogLevel.Warning).AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);
        AddServices(builder.Services, options);

        var app = builder.Build();
        app.MapGrpcService<DocumentService>();
        app.MapGrpcService<QueryService>();
        app.MapGrpcHealthChecksService();
        app.MapGrpcReflectionService();
        try
        {
            await app.StartAsync();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await app.DisposeAsync();
            throw new StartException($"Cannot listen on {ListenAddress.Format(options.Listen)}: {error.GetBaseException().Message}", error);
        }

        return new(app, ListenAddress.Format(listener!.EndPoint));
    }

    /// <summary>Returns once the process has been told to stop and the daemon has stopped.</summary>
    public Task WaitForShutdownAsync(CancellationToken cancellation) => _app.WaitForShutdownAsync(cancellation);

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        await _app.DisposeAsync();
    }

    private static void AddServices(IServiceCollection services, DaemonOptions options)
    {
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(1));
        services.AddSingleton(options).AddSingleton(options.Clock).AddSingleton<DocumentRegistry>().AddSingleton<CallScope>();
        services.AddSingleton<DocumentService>().AddSingleton<QueryService>().AddHostedService<IdleSweeper>();
        services.AddRoutingCore().AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = MaxMessageBytes;
            grpc.Interceptors.Add<CallScope>();
        });
        services.AddGrpcHealthChecks(health =>
        {
            health.Services.Map(V1.DocumentService.Descriptor.FullName, _ => true);
            health.Services.Map(V1.QueryService.Descriptor.FullName, _ => true);
        }).AddCheck("daemon", () => HealthCheckResult.Healthy());
        services.AddGrpcReflection();
    }
}
