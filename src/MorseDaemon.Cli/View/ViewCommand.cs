using System.CommandLine;
using System.Net;
using Microsoft.Extensions.Logging;
using MorseDaemon.Formats;
using MorseDaemon.Server;

namespace MorseDaemon.Cli;

/// <summary>morsed view: a daemon with only a web port, which shows one file.</summary>
internal static class ViewCommand
{
    public static Command Create(TextWriter output, TextWriter errors)
    {
        var path = new Argument<string>("FILE") { Description = "A mesh file. It is only ever read." };
        var noBrowser = new Option<bool>("--no-browser") { Description = "Only print the address." };
        var port = new Option<ushort>("--port")
        {
            Description = "The port on loopback, as for a tunnel. By default a free one.",
            HelpName = "N",
        };
        var weld = new Option<string>("--weld")
        {
            Description = "Which vertices are the same, as in check.",
            HelpName = "none|exact|DISTANCE",
        };
        var command = new Command("view", "Show a mesh file and its problems in the browser, and follow each save.")
        {
            path,
            noBrowser,
            port,
            weld,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var file = new FollowedFile(
                    parsed.GetRequiredValue(path),
                    parsed.GetValue(weld) is { } rule ? WeldRule.Parse(rule) : null
                );
                var web = new WebOptions(new(IPAddress.Loopback, parsed.GetValue(port)), WebOptions.NewToken())
                {
                    PageFolder = WebPage.Find() ?? throw new UsageException(WebPage.Missing),
                };
                await RunAsync(file, web, !parsed.GetValue(noBrowser), output, errors, cancellation);
            }
        );
        return command;
    }

    private static void LogFaults(ILoggingBuilder logging) =>
        logging
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
            .SetMinimumLevel(LogLevel.Error);

    /// <summary>The file is read while the daemon starts, and analysed while the browser does.</summary>
    private static async Task RunAsync(
        FollowedFile file,
        WebOptions web,
        bool openBrowser,
        TextWriter output,
        TextWriter errors,
        CancellationToken cancellation
    )
    {
        var shown = new ShownFile(file, output);
        var reading = Task.Run(file.ReadFirst, cancellation);
        await using var daemon = await Daemon.StartAsync(
            new()
            {
                Listen = null,
                Web = web,
                Logging = LogFaults,
            },
            documents => new ViewService(documents, shown)
        );
        var stopped = daemon.WaitForShutdownAsync(cancellation);
        if (await Task.WhenAny(reading, stopped) == stopped)
        {
            return;
        }

        var first = await reading;
        string url = WebPage.Url(daemon.WebAddress!, web.Token);
        await output.WriteLineAsync($"viewing on {url}");
        using var stopping = new CancellationTokenSource();
        var following = Task.Run(() => shown.FollowAsync(first, daemon.Transients, stopping.Token), cancellation);
        _ = openBrowser ? WebPage.OpenAsync(url, errors) : Task.CompletedTask;
        await await Task.WhenAny(stopped, following);
        await stopping.CancelAsync();
    }
}
