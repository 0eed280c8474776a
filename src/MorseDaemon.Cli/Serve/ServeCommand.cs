using System.CommandLine;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using MorseDaemon.Server;

namespace MorseDaemon.Cli;

/// <summary>morsed serve: runs the daemon until it is told to stop.</summary>
internal sealed class ServeCommand
{
    private readonly Option<string> _listen = Flag(
        "--listen",
        "HOST:PORT|unix:PATH",
        $"Where to listen; port 0 picks a free one. If not given, {ListenAddress.Default}."
    );
    private readonly Option<string> _stateDir = Flag(
        "--state-dir",
        "DIR",
        "Keep the documents here, so that they survive a restart."
    );
    private readonly Option<bool> _fsync = new("--fsync")
    {
        Description = "Sync each edit to the disk before answering, so that it survives a power cut too.",
    };
    private readonly Option<string> _compactAfter = Flag(
        "--compact-after",
        "SIZE",
        "Compact a journal once it is larger than this, and than a quarter of its snapshot. 4M."
    );
    private readonly Option<string> _idle = Flag(
        "--idle-timeout",
        "TIME",
        "Close a document that nobody has used for this long; 0 for never. 24h, or never with --state-dir."
    );
    private readonly Option<string> _tokenFile = Flag(
        "--token-file",
        "FILE",
        $"Every call must bear the token in this file. If not given, that in {ServerFlags.TokenVariable}, if any."
    );
    private readonly Option<string> _certificate = Flag(
        "--tls-cert",
        "FILE",
        "Speak TLS, with this PEM certificate and chain."
    );
    private readonly Option<string> _key = Flag("--tls-key", "FILE", "Its PEM key, unless that is in the same file.");
    private readonly Option<bool> _proxy = new("--tls-ended-by-proxy")
    {
        Description = "Allow an address that is not loopback without TLS, because a proxy in front has it.",
    };
    private readonly Option<int?> _faces = new("--max-faces")
    {
        Description = "In one document. 100 million.",
        HelpName = "N",
    };
    private readonly Option<string> _editSize = Flag("--max-edit-size", "SIZE", "Of one edit. 64M.");
    private readonly Option<int?> _documents = new("--max-documents") { Description = "1000.", HelpName = "N" };
    private readonly Option<string> _memory = Flag(
        "--max-memory",
        "SIZE",
        "For documents, uploads and queries together. Three quarters of what is available."
    );
    private readonly Option<int?> _streams = new("--max-streams")
    {
        Description = "Open at once. 2000.",
        HelpName = "N",
    };
    private readonly Option<string> _logFormat = Flag("--log-format", "text|json", "Of the logs on standard error.")
        .AcceptOnlyFromAmong("text", "json");
    private readonly Option<bool> _withStdin = new("--exit-with-stdin")
    {
        Description = "Stop when standard input ends, as it does when the program that started the daemon is gone.",
    };

    public static Command Create(TextWriter output, TextWriter errors) => new ServeCommand().Build(output, errors);

    private static Option<string> Flag(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static void AddLogs(ILoggingBuilder logging, bool json)
    {
        const string Time = "yyyy-MM-ddTHH:mm:ss.fffZ";
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        if (json)
        {
            logging.AddJsonConsole(format =>
            {
                format.UseUtcTimestamp = true;
                format.TimestampFormat = Time;
            });
        }
        else
        {
            logging.AddSimpleConsole(format =>
            {
                format.SingleLine = true;
                format.UseUtcTimestamp = true;
                format.TimestampFormat = $"{Time} ";
            });
        }
    }

    private Command Build(TextWriter output, TextWriter errors)
    {
        var command = new Command("serve", "Run the daemon.")
        {
            _listen,
            _stateDir,
            _fsync,
            _compactAfter,
            _idle,
            _tokenFile,
            _certificate,
            _key,
            _proxy,
            _faces,
            _editSize,
            _documents,
            _memory,
            _streams,
            _logFormat,
            _withStdin,
        };
        var web = new WebFlags(command);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var options = Options(parsed);
                options = options with { Web = web.Options(parsed, options.Token, errors) };
                await using var daemon = await Daemon.StartAsync(
                    options,
                    options.Web is null ? null : documents => new ViewService(documents, file: null)
                );
                await output.WriteLineAsync($"listening on {daemon.Address}");
                if (daemon.WebAddress is { } address)
                {
                    // A token of the user's own is never printed: the page asks for it.
                    string? made = options.Token is null ? options.Web!.Token : null;
                    await output.WriteLineAsync($"viewing on {WebPage.Url(address, made)}");
                    if (options.Web!.PageFolder is null)
                    {
                        await errors.WriteLineAsync($"morsed: The web port takes calls only. {WebPage.Missing}");
                    }
                }

                var stopped = daemon.WaitForShutdownAsync(cancellation);
                await Task.WhenAny(
                    stopped,
                    parsed.GetValue(_withStdin)
                        ? Console.OpenStandardInput().CopyToAsync(Stream.Null, cancellation)
                        : stopped
                );
            }
        );
        return command;
    }

    private DaemonOptions Options(ParseResult parsed)
    {
        var defaults = new DaemonOptions();
        string? state = parsed.GetValue(_stateDir);
        return new()
        {
            Listen = ListenAddress.Parse(parsed.GetValue(_listen) ?? ListenAddress.Default),
            StateDirectory =
                state is not null || !parsed.GetValue(_fsync)
                    ? state
                    : throw new UsageException("--fsync needs --state-dir."),
            Fsync = parsed.GetValue(_fsync),
            CompactAfter = Size(_compactAfter, long.MaxValue) ?? defaults.CompactAfter,
            IdleTimeout =
                parsed.GetValue(_idle) is { } idle ? Quantities.Time(idle, _idle.Name)
                : state is null ? defaults.IdleTimeout
                : TimeSpan.Zero,
            Token = ServerFlags.ReadToken(parsed.GetValue(_tokenFile)),
            Certificates = Certificates(parsed.GetValue(_certificate), parsed.GetValue(_key)),
            TlsEndedByProxy = parsed.GetValue(_proxy),
            Limits = new()
            {
                Faces = Count(_faces) ?? defaults.Limits.Faces,
                EditBytes = (int?)Size(_editSize, 1 << 30) ?? defaults.Limits.EditBytes,
                Documents = Count(_documents) ?? defaults.Limits.Documents,
                MemoryBytes = Size(_memory, long.MaxValue) ?? defaults.Limits.MemoryBytes,
                Streams = Count(_streams) ?? defaults.Limits.Streams,
            },
            Logging = logging => AddLogs(logging, parsed.GetValue(_logFormat) == "json"),
        };

        long? Size(Option<string> flag, long most) =>
            parsed.GetValue(flag) is { } text ? Quantities.Size(text, flag.Name, most) : null;
        int? Count(Option<int?> flag) =>
            parsed.GetValue(flag) is not <= 0 and var count
                ? count
                : throw new UsageException($"{flag.Name} must be at least 1.");
    }

    private X509Certificate2Collection? Certificates(string? file, string? keyFile)
    {
        if (file is null)
        {
            return keyFile is null ? null : throw new UsageException($"{_key.Name} needs {_certificate.Name}.");
        }

        try
        {
            string pem = Files.ReadText(file);
            var chain = new X509Certificate2Collection();
            chain.ImportFromPem(pem);

            // Windows cannot serve with a key that has only ever been in memory.
            using var own = X509Certificate2.CreateFromPem(pem, keyFile is null ? pem : Files.ReadText(keyFile));
            chain[0] = X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), null);
            return chain;
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new UsageException(
                $"{file} and its key are not a PEM certificate with its unencrypted key: {error.Message}"
            );
        }
    }
}
