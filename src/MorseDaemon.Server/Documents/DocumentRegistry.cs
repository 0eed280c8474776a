using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using MorseDaemon.Analysis;

namespace MorseDaemon.Server;

/// <summary>The open documents, by name.</summary>
internal sealed partial class DocumentRegistry(TimeProvider clock, ILogger<DocumentRegistry> logger)
{
    private const int MaxNameLength = 256;

    private readonly ConcurrentDictionary<string, HostedDocument> _documents = new(StringComparer.Ordinal);

    public IEnumerable<HostedDocument> All => _documents.Values.OrderBy(document => document.Name, StringComparer.Ordinal);

    /// <summary>Fails the call if the name is not a valid one.</summary>
    public HostedDocument? Find(string name)
    {
        if (name.Length is 0 or > MaxNameLength || name.Any(char.IsControl))
        {
            throw Failure.Invalid($"A document's name must have 1 to {MaxNameLength} characters, and no control character.");
        }

        var document = _documents.GetValueOrDefault(name);
        document?.Touch();
        return document;
    }

    public HostedDocument Get(string name) => Find(name) ?? throw Failure.NotOpen(name);

    /// <summary>Returns the document's first report, or null if the name is taken.</summary>
    public V1.Report? TryAdd(string name, Document document)
    {
        var hosted = new HostedDocument(name, document, clock);
        var first = hosted.Latest;
        if (!_documents.TryAdd(name, hosted))
        {
            return null;
        }

        LogOpened(name, first.Summary.Faces);
        return first;
    }

    public async Task CloseAsync(HostedDocument document, string cause, CancellationToken cancellation)
    {
        await document.CloseAsync(cancellation);
        _documents.TryRemove(new(document.Name, document));
        LogClosed(document.Name, cause);
    }

    [LoggerMessage(LogLevel.Information, "Opened '{Document}' with {Faces} faces")]
    private partial void LogOpened(string document, uint faces);

    [LoggerMessage(LogLevel.Information, "Closed '{Document}': {Cause}")]
    private partial void LogClosed(string document, string cause);
}
