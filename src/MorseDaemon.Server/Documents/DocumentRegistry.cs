using System.Collections.Concurrent;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using MorseDaemon.Analysis;

namespace MorseDaemon.Server;

/// <summary>The open documents, by name. With a state folder, it starts with those that are stored there.</summary>
internal sealed partial class DocumentRegistry(
    DaemonOptions options,
    Budget budget,
    Metrics metrics,
    IHostApplicationLifetime lifetime,
    ILogger<DocumentRegistry> logger
) : IDisposable
{
    private const int MaxNameLength = 256;
    private const int RememberedOpens = 4096;

    private readonly ConcurrentDictionary<string, HostedDocument> _documents = new(StringComparer.Ordinal);
    private readonly ConcurrentDictionary<string, HostedDocument> _transient = new(StringComparer.Ordinal);
    private readonly Lock _adding = new();

    /// <summary>
    /// The latest opens that had ids. A retry must not bring back a document that has been closed since.
    /// </summary>
    private readonly Queue<(string Name, string RequestId)> _opens = new();
    private StateFolder? _state;
    private volatile string? _openFault;

    public DocumentLoader Loader { get; } = new(options, budget, logger, lifetime.ApplicationStopping);

    /// <summary>What cannot be read from the state folder, or written to it.</summary>
    public IEnumerable<string> Problems =>
        Loader.Problems.Concat(All.Select(document => document.Problem).Append(_openFault).OfType<string>());

    public int Count => _documents.Count;

    public long Cells =>
        _documents
            .Values.Select(document => document.Latest.Summary)
            .Sum(summary => (long)summary.Vertices + summary.Edges + summary.Faces);

    public IEnumerable<HostedDocument> All =>
        _documents.Values.OrderBy(document => document.Name, StringComparer.Ordinal);

    /// <summary>
    /// Fails the call if the name is not a valid one. Waits if the document is stored and not yet read.
    /// </summary>
    public async ValueTask<HostedDocument?> FindAsync(string name, CancellationToken cancellation)
    {
        if (name.Length is 0 or > MaxNameLength || name.Any(char.IsControl))
        {
            throw Failure.Invalid(
                $"A document's name must have 1 to {MaxNameLength} characters, and no control character."
            );
        }

        await Loader.ReadAsync(name, cancellation);
        var document = _documents.GetValueOrDefault(name) ?? _transient.GetValueOrDefault(name);
        document?.Touch();
        return document;
    }

    /// <summary>
    /// Fails the call if there is no such document, or if an epoch other than 0 is given and it has another.
    /// </summary>
    public async ValueTask<HostedDocument> GetAsync(string name, ulong epoch, CancellationToken cancellation)
    {
        var document = await FindAsync(name, cancellation) ?? throw Failure.NotOpen(name);
        return epoch == 0 || epoch == document.Latest.Epoch
            ? document
            : throw Failure.Of(
                StatusCode.Aborted,
                "This was meant for an earlier document of the same name. Attach again, or refresh."
            );
    }

    /// <exception cref="StartException">The state folder cannot be used.</exception>
    public void LockState()
    {
        _state = options.StateDirectory is null ? null : new(options.StateDirectory);
        Loader.Survey(_state?.Documents ?? []);
    }

    public void BeginLoading() =>
        Loader.Begin(
            (name, stored) =>
            {
                var keeper = KeeperOf(name, stored.Store);
                keeper.TidyAfterCrash();
                return _documents[name] = new(
                    name,
                    stored.Document,
                    stored.Latest,
                    stored.Recent,
                    keeper,
                    budget,
                    metrics,
                    options.Clock
                );
            }
        );

    public void RequireRoom()
    {
        if (Count + Loader.Unread >= options.Limits.Documents)
        {
            throw Failure.OverLimit("There would be more documents than", "--max-documents", options.Limits.Documents);
        }
    }

    /// <summary>Whether a request has opened a document, which may have been closed since.</summary>
    public bool HasOpened(string name, string requestId)
    {
        lock (_adding)
        {
            return requestId.Length > 0 && _opens.Contains((name, requestId));
        }
    }

    /// <summary>
    /// Returns the document's first report, or null if the name is taken or the request has been carried out.
    /// </summary>
    public V1.Report? TryAdd(string name, Document document, string requestId, CancellationToken cancellation)
    {
        var first = document.Latest.ToWire();
        first.RequestId = requestId;
        DocumentStore? store = null;
        bool added = false;
        try
        {
            if (_state is not null)
            {
                store = DocumentStore.Prepare(
                    new(name, document.View(), document.ReportLimit, [first.ToByteArray()]),
                    options,
                    cancellation
                );
            }

            added = TryPublish(name, document, first, store);
            return added ? first : null;
        }
        catch (Exception fault) when (Disk.IsFault(fault))
        {
            _openFault = $"'{name}' could not be stored, and was not opened: {fault.Message}";
            LogNotStored(name, fault.Message);
            throw Disk.Refuse(fault);
        }
        finally
        {
            if (!added)
            {
                store?.Discard();
            }
        }
    }

    /// <summary>Adds a document under a name of its own. It is not listed, stored or closed for being idle.</summary>
    public HostedDocument AddTransient(Document document)
    {
        string name = $"transient-{Guid.NewGuid():N}";
        var recent = new RecentEdits(budget.AnswerBytes);
        return _transient[name] = new(
            name,
            document,
            document.Latest.ToWire(),
            recent,
            keeper: null,
            budget,
            metrics,
            options.Clock
        );
    }

    public Task CloseTransientAsync(string name) =>
        _transient.TryRemove(name, out var document) ? document.CloseAsync(() => { }) : Task.CompletedTask;

    public async Task CloseAsync(HostedDocument document, string cause)
    {
        if (_transient.ContainsKey(document.Name))
        {
            await CloseTransientAsync(document.Name);
            return;
        }

        await document.CloseAsync(() => _documents.TryRemove(new(document.Name, document)));
        LogClosed(document.Name, cause);
    }

    public void Dispose()
    {
        Parallel.ForEach(_documents.Values, document => document.Save());
        _state?.Dispose();
    }

    private bool TryPublish(string name, Document document, V1.Report first, DocumentStore? store)
    {
        var recent = new RecentEdits(budget.AnswerBytes);
        recent.Add(first);
        lock (_adding)
        {
            if (_documents.ContainsKey(name) || HasOpened(name, first.RequestId))
            {
                return false;
            }

            RequireRoom();
            store?.Publish();
            var keeper = store is null ? null : KeeperOf(name, store);
            _documents[name] = new(name, document, first, recent, keeper, budget, metrics, options.Clock);
            _opens.Enqueue((name, first.RequestId));
            if (_opens.Count > RememberedOpens)
            {
                _opens.Dequeue();
            }
        }

        _openFault = null;
        LogOpened(name, first.Summary.Faces);
        return true;
    }

    private Keeper KeeperOf(string name, DocumentStore store) => new(name, store, logger, lifetime.ApplicationStopping);

    [LoggerMessage(LogLevel.Warning, "Cannot write the state of '{Document}': {Cause}")]
    private partial void LogNotStored(string document, string cause);

    [LoggerMessage(LogLevel.Information, "Opened '{Document}' with {Faces} faces")]
    private partial void LogOpened(string document, uint faces);

    [LoggerMessage(LogLevel.Information, "Closed '{Document}': {Cause}")]
    private partial void LogClosed(string document, string cause);
}
