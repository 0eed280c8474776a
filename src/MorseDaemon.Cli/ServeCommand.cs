using System.CommandLine;
using Microsoft.Extensions.Logging;
using MorseDaemon.Server;

namespace MorseDaemon.Cli;

/// <summary>morsed serve: runs the daemon until it is told to stop.</summary>
internal static class ServeCommand
{
    public static Command Create(TextWriter output)
    {
        var listen = new Option<string>("--listen") { Description = "Where to listen. Port 0 picks a free port.", HelpName = "HOST:PORT|unix:PATH", DefaultValueFactory = _ => ListenAddress.Default };
        var idle = new Option<string>("--idle-timeout") { Description = "Close a document that nobody has used for this long; 0 for never.", HelpName = "TIME", DefaultValueFactory = _ => "24h" };
        var withStdin = new Option<bool>("--exit-with-stdin") { Description = "Stop when standard input ends, as it does when the program that started the daemon is gone." };
        var command = new Command("serve", "Run the daemon.") { listen, idle, withStdin };
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var daemon = await Daemon.StartAsync(new()
            {
                Listen = ListenAddress.Parse(parsed.GetRequiredValue(listen)),
                IdleTimeout = Quantities.Time(parsed.GetRequiredValue(idle), idle.Name),
                Logging = logging => logging
                    .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
                    .AddSimpleConsole(format => (format.SingleLine, format.UseUtcTimestamp, format.TimestampFormat) = (true, true, "yyyy-MM-ddTHH:mm:ssZ ")),
            });
            await output.WriteLineAsync($"listening on {daemon.Address}");
            var stopped = daemon.WaitForShutdownAsync(cancellation);
            await Task.WhenAny(stopped, parsed.GetValue(withStdin) ? Console.OpenStandardInput().CopyToAsync(Stream.Null, cancellation) : stopped);
        });
        return command;
    }
}
