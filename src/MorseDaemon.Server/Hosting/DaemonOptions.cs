using System.Net;
using Microsoft.Extensions.Logging;

namespace MorseDaemon.Server;

/// <summary>How a daemon runs. docs/command-line.md describes each as a flag of <c>morsed serve</c>.</summary>
public sealed record DaemonOptions
{
    public EndPoint Listen { get; init; } = ListenAddress.Parse(ListenAddress.Default);

    /// <summary>A document that nobody uses for this long is closed. Zero keeps it for ever.</summary>
    public TimeSpan IdleTimeout { get; init; } = TimeSpan.FromHours(24);

    /// <summary>Where logs go. If not set, nowhere.</summary>
    public Action<ILoggingBuilder>? Logging { get; init; }

    internal TimeProvider Clock { get; init; } = TimeProvider.System;
}
