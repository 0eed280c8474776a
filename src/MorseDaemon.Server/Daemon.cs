using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;

namespace MorseDaemon.Server;

/// <summary>A running gRPC server with its documents.</summary>
public sealed class Daemon : IAsyncDisposable
{
    private const int FewestPoolThreads = 64;
    private const int UploadChunkBytes = 4 << 20;
    private const int EnvelopeBytes = 4096;
    private const double ShutdownSeconds = 0.5;

    private readonly WebApplication _app;

    private Daemon(WebApplication app, (string? Grpc, string? Web) addresses)
    {
        _app = app;
        Address = addresses.Grpc ?? "";
        WebAddress = addresses.Web;
    }

    /// <summary>Where it listens, with the real port if it was given port 0. Empty with only a web port.</summary>
    public string Address { get; }

    /// <summary>The same for its web port, as a URL without a path, if it has one.</summary>
    public string? WebAddress { get; }

    public TransientDocuments Transients => Services.GetRequiredService<TransientDocuments>();

    internal IServiceProvider Services => _app.Services;

    public static string Version => Release.Version;

    /// <summary>
    /// Returns once the daemon listens. Stored documents load meanwhile, and a call waits only for its own.
    /// </summary>
    /// <exception cref="StartException">
    /// The address is taken or not allowed, or the state folder cannot be used.
    /// </exception>
    /// <param name="view">Makes the service behind the page, which needs file formats that are not known here.</param>
    public static async Task<Daemon> StartAsync(
        DaemonOptions options,
        Func<TransientDocuments, V1.ViewService.ViewServiceBase>? view = null
    )
    {
        Listener.RequireSafe(options);

        // An analysis keeps its pool thread. Without spare threads, two large ones would stall every other document.
        ThreadPool.GetMinThreads(out int workers, out int completions);
        ThreadPool.SetMinThreads(Math.Max(workers, FewestPoolThreads), completions);

        _ = Task.Run(Rehearsal.Run);

        // The empty builder reads no configuration files, and so does not watch the working directory.
        var builder = WebApplication.CreateEmptyBuilder(new());
        var address = Listener.Configure(builder.WebHost, options);
        options.Logging?.Invoke(builder.Logging);
        builder
            .Logging.AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Grpc", LogLevel.Warning)
            .AddFilter("System", LogLevel.Warning)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);
        AddServices(builder.Services, options);
        AddMetricsExport(builder);
        if (view is not null)
        {
            builder.Services.AddSingleton(services => view(services.GetRequiredService<TransientDocuments>()));
        }

        var app = builder.Build();
        app.Use((context, next) => LingeringClose.RunAsync(context, next, app.Lifetime.ApplicationStopping));
        if (options.Web is { } web)
        {
            var gate = new WebGate(web, options.Certificates?[0]);
            var page = new PageFiles(web.PageFolder);
            app.UseWhen(Listener.IsWeb, port =>
                port.Use(gate.AdmitAsync).Use(page.ServeAsync).UseGrpcWeb(new() { DefaultEnabled = true })
            );
        }

        app.Use(app.Services.GetRequiredService<Gatekeeper>().AdmitAsync);
        var budget = app.Services.GetRequiredService<Budget>();
        app.Use((context, next) => ChargedBody.RunAsync(context, next, budget));
        app.MapGrpcService<DocumentService>();
        app.MapGrpcService<QueryService>();
        app.MapGrpcService<DaemonService>();
        if (view is not null)
        {
            app.MapGrpcService<V1.ViewService.ViewServiceBase>();
        }

        app.MapGrpcHealthChecksService();
        app.MapGrpcReflectionService();
        try
        {
            var documents = app.Services.GetRequiredService<DocumentRegistry>();
            documents.LockState();
            app.Services.GetRequiredService<Metrics>().Observe(() => documents.Count, () => documents.Cells, budget);
            await app.StartAsync();
            documents.BeginLoading();
        }
        catch (Exception error) when (error is IOException or SocketException or StartException)
        {
            await app.DisposeAsync();
            string place = ListenAddress.Format(options.Listen ?? options.Web!.Listen);
            throw error as StartException
                ?? new($"Cannot listen on {place}: {error.GetBaseException().Message}", error);
        }

        return new(app, address());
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
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(ShutdownSeconds));
        services
            .AddSingleton(options)
            .AddSingleton(options.Clock)
            .AddSingleton<Budget>()
            .AddSingleton<Metrics>()
            .AddSingleton<DocumentRegistry>()
            .AddSingleton(provider => new TransientDocuments(
                provider.GetRequiredService<DocumentRegistry>(),
                provider.GetRequiredService<Budget>()
            ))
            .AddHostedService<IdleSweeper>();
        services
            .AddSingleton<Gatekeeper>()
            .AddSingleton<CallScope>()
            .AddSingleton<DocumentService>()
            .AddSingleton<QueryRunner>()
            .AddSingleton<QueryService>()
            .AddSingleton<DaemonService>();
        services
            .AddRoutingCore()
            .AddGrpc(grpc =>
            {
                // However small edits must be, the chunks of an upload get through.
                grpc.MaxReceiveMessageSize = Math.Max(options.Limits.EditBytes, UploadChunkBytes) + EnvelopeBytes;
                grpc.Interceptors.Add<CallScope>();
            });
        services
            .AddGrpcHealthChecks(health =>
            {
                var served = new[]
                {
                    V1.DocumentService.Descriptor,
                    V1.QueryService.Descriptor,
                    V1.DaemonService.Descriptor,
                };
                foreach (var service in served)
                {
                    health.Services.Map(service.FullName, _ => true);
                }
            })
            .AddCheck("daemon", () => HealthCheckResult.Healthy());
        services.AddGrpcReflection();
    }

    /// <summary>Nothing is sent anywhere unless OpenTelemetry's own variables name an endpoint.</summary>
    private static void AddMetricsExport(WebApplicationBuilder builder)
    {
        var settings = Environment
            .GetEnvironmentVariables()
            .Keys.Cast<string>()
            .Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal))
            .ToDictionary(name => name, Environment.GetEnvironmentVariable);
        bool hasEndpoint = Has("OTEL_EXPORTER_OTLP_ENDPOINT") || Has("OTEL_EXPORTER_OTLP_METRICS_ENDPOINT");
        if (hasEndpoint)
        {
            // A collector that is down must not hold up a stop.
            settings.TryAdd("OTEL_EXPORTER_OTLP_TIMEOUT", "500");
            settings.TryAdd("OTEL_SERVICE_NAME", "morsed");
            builder.Configuration.AddInMemoryCollection(settings);
            builder
                .Services.AddOpenTelemetry()
                .WithMetrics(metrics => metrics.AddMeter(Metrics.Name).AddOtlpExporter());
        }

        bool Has(string name) => !string.IsNullOrEmpty(settings.GetValueOrDefault(name));
    }
}
