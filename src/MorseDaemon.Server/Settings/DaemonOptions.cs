using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;

namespace MorseDaemon.Server;

/// <summary>How a daemon runs. docs/operating.md describes each as a flag of <c>morsed serve</c>.</summary>
public sealed record DaemonOptions
{
    /// <summary>Null for a daemon that has only its web port.</summary>
    public EndPoint? Listen { get; init; } = ListenAddress.Parse(ListenAddress.Default);

    /// <summary>If set, the daemon has a second port, for browsers.</summary>
    public WebOptions? Web { get; init; }

    /// <summary>A document that nobody uses for this long is closed. Zero keeps it for ever.</summary>
    public TimeSpan IdleTimeout { get; init; } = TimeSpan.FromHours(24);

    /// <summary>If set, documents survive a restart.</summary>
    public string? StateDirectory { get; init; }

    /// <summary>Whether each edit reaches the disk itself before it is answered.</summary>
    public bool Fsync { get; init; }

    /// <summary>A journal is compacted once it is larger than this, and than a quarter of its snapshot.</summary>
    public long CompactAfter { get; init; } = 4 << 20;

    /// <summary>If set, every call must bear it.</summary>
    public string? Token { get; init; }

    /// <summary>If set, the daemon speaks TLS. The first has the key, and the rest are its chain.</summary>
    public X509Certificate2Collection? Certificates { get; init; }

    public bool TlsEndedByProxy { get; init; }

    public Limits Limits { get; init; } = new();

    /// <summary>Where logs go. If not set, nowhere.</summary>
    public Action<ILoggingBuilder>? Logging { get; init; }

    internal TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>A record would print the token.</summary>
    public override string ToString() => nameof(DaemonOptions);
}

/// <summary>The most that a daemon takes on.</summary>
public sealed record Limits
{
    /// <summary>In one document.</summary>
    public int Faces { get; init; } = 100_000_000;

    public int EditBytes { get; init; } = 64 << 20;

    public int Documents { get; init; } = 1000;

    public long MemoryBytes { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 * 3;

    public int Streams { get; init; } = 2000;
}
