using System.Diagnostics;
using Google.Protobuf;
using MorseDaemon.Analysis;

namespace MorseDaemon.Server;

/// <summary>A whole mesh that is to be a document, or its next revision.</summary>
/// <param name="RequestId">Empty if the client cannot retry.</param>
internal sealed record Replacement(Mesh Mesh, Expectations? Expectations, int? ReportLimit, string RequestId);

/// <summary>
/// A document in the daemon. Its callers take turns at its own gate, so documents never wait for each other.
/// </summary>
internal sealed class HostedDocument(
    string name,
    Document document,
    V1.Report latest,
    RecentEdits recent,
    Keeper? keeper,
    Budget budget,
    Metrics metrics,
    TimeProvider clock
)
{
    private static readonly TimeSpan PatienceOnStopping = TimeSpan.FromSeconds(2);

    private readonly Budget.Reservation _memory = budget.Record(
        BytesOf(document) + recent.Bytes + ParsedSize.Of(latest)
    );
    private readonly Lock _watchersLock = new();
    private volatile Watcher[] _watchers = [];
    private long _latestBytes = ParsedSize.Of(latest);
    private long _lastUsed = clock.GetTimestamp();
    private int _streams;

    public string Name { get; } = name;

    public Turns Turns { get; } = new(name);

    /// <summary>Can be read without a turn. Reports are never changed once they are published.</summary>
    public V1.Report Latest { get; private set; } = latest;

    public string? Problem => keeper?.Problem;

    /// <summary>What a query is charged: a copy, and as much again to work in.</summary>
    public long BytesForCopy => 2 * BytesOf(document);

    /// <summary>
    /// How long nobody has used the document. An open stream counts as use, and so does work under way.
    /// </summary>
    public TimeSpan Idle =>
        Volatile.Read(ref _streams) > 0 || Turns.IsBusy
            ? TimeSpan.Zero
            : clock.GetElapsedTime(Volatile.Read(ref _lastUsed));

    public void Touch() => Volatile.Write(ref _lastUsed, clock.GetTimestamp());

    /// <summary>Keeps the document from going idle until the result is disposed.</summary>
    public IDisposable Hold()
    {
        Interlocked.Increment(ref _streams);
        return new Lease(this);
    }

    public async ValueTask<V1.EditResponse> ApplyAsync(V1.Edit edit, CancellationToken cancellation)
    {
        long arrived = Stopwatch.GetTimestamp();
        int size = edit.CalculateSize();
        budget.RequireEditSize(size);
        using var waiting = new Topology.WorkMemory();
        waiting.Set(ParsedSize.Of(edit, size));
        return await Turns.TakeAsync(token => Answer(edit, arrived, token), cancellation);
    }

    /// <summary>The answer to an upload that has succeeded already, or null. It needs no turn.</summary>
    /// <exception cref="RefusedException">The id is that of an edit.</exception>
    public V1.Report? Recall(string requestId)
    {
        var answer = recent.Find(requestId);
        return answer is null || answer.RequestId == requestId
            ? answer
            : throw Refusal.Malformed($"The request id '{requestId}' has been used already, by an edit.");
    }

    /// <summary>An epoch or a base revision of 0 is not checked.</summary>
    /// <exception cref="RefusedException">Nothing has changed.</exception>
    public ValueTask<(V1.Report Report, bool Retried)> ReplaceAsync(
        Replacement next,
        ulong epoch,
        ulong baseRevision,
        CancellationToken cancellation
    ) =>
        Turns.TakeAsync(
            token =>
            {
                if (Recall(next.RequestId) is { } answer)
                {
                    return (answer, true);
                }

                document.Require(epoch, baseRevision == 0 ? document.Revision : baseRevision);
                Replace(next, token);
                return (Latest, false);
            },
            cancellation
        );

    /// <summary>Reads the document between two edits, which wait meanwhile.</summary>
    public async Task<T> ReadAsync<T>(Func<Document, T> read, CancellationToken cancellation) =>
        await Turns.TakeAsync(
            token =>
            {
                document.Analyse(token);
                return read(document);
            },
            cancellation
        );

    /// <summary>
    /// Analyses a document that was stored, and stores it again if that will make the next start faster.
    /// </summary>
    public Task WarmAsync(bool storeAgain, CancellationToken cancellation) =>
        ReadAsync(
            _ =>
            {
                if (storeAgain)
                {
                    keeper?.Compact(() => Present(document.Snapshot()));
                }

                return true;
            },
            cancellation
        );

    public Task<Watcher> WatchAsync(bool edits, CancellationToken cancellation) =>
        ReadAsync(
            _ =>
            {
                var baseline = document.Baseline().ToWire(Latest.Label, Latest.EditId);
                baseline.RequestId = Latest.RequestId;
                var watcher = new Watcher(baseline, edits, budget);
                lock (_watchersLock)
                {
                    _watchers = [.. _watchers, watcher];
                }

                return watcher;
            },
            cancellation
        );

    public void Unwatch(Watcher watcher)
    {
        lock (_watchersLock)
        {
            _watchers = Array.FindAll(_watchers, other => other != watcher);
        }

        watcher.Drop();
    }

    /// <param name="forget">Runs before anyone who was waiting can learn that the document is closed.</param>
    public Task CloseAsync(Action forget) =>
        Turns.CloseAsync(() =>
        {
            keeper?.Delete();
            forget();
            _memory.Dispose();
            Array.ForEach(_watchers, watcher => watcher.End());
        });

    /// <summary>For a daemon that is stopping: syncs the journal.</summary>
    public void Save()
    {
        if (keeper is not null && Turns.TakeForGood(PatienceOnStopping))
        {
            keeper.Stop(() => document.IsAnalysed ? Present(document.View()) : null);
        }
    }

    private static long BytesOf(Document document) =>
        Budget.BytesFor(document.Extent.Vertices, document.Extent.Faces, document.Extent.Corners, document.HasGeometry)
        + document.ExtraBytes;

    private V1.EditResponse Answer(V1.Edit edit, long arrived, CancellationToken cancellation)
    {
        try
        {
            if (recent.Find(edit.Id) is { } answer)
            {
                return answer.Revision == edit.BaseRevision + 1 && answer.EditId == edit.Id
                    ? new() { Report = answer, Retried = true }
                    : throw Refusal.Malformed(
                        $"The edit id '{edit.Id}' has been used already, for revision {answer.Revision}."
                    );
            }

            if (edit.AfterId.Length > 0 && recent.RevisionOf(edit.AfterId) != edit.BaseRevision)
            {
                throw new RefusedException(
                    RefusalReason.FollowsRefused,
                    "The edit before this one was not applied, so neither is this."
                );
            }

            document.Require(edit.Epoch, edit.BaseRevision);
            Apply(edit, cancellation);
            metrics.CountEdit(arrived);
            return new() { Report = Latest };
        }
        catch (RefusedException refusal)
        {
            return new() { Refusal = refusal.ToWire(Latest) };
        }
    }

    private void Apply(V1.Edit wire, CancellationToken cancellation)
    {
        var edit = wire.FromWire();
        document.Analyse(cancellation);
        keeper?.BeforeEdit(wire, () => Present(document.View()), cancellation);
        MakeRoom(edit);
        try
        {
            V1.Report? answer = null;
            byte[]? encoded = null;
            document.Apply(edit, Commit, cancellation);
            Publish(answer!, encoded, wire);

            void Commit(Report report)
            {
                answer = report.ToWire(wire.Label, wire.Id);
                encoded = keeper is null ? null : answer.ToByteArray();
                keeper?.CommitEdit(wire, report.Checksum, encoded!);
            }
        }
        finally
        {
            RecordMemory();
        }

        if (keeper is { IsDueForCompaction: true })
        {
            keeper.Compact(() => Present(document.Snapshot()));
        }
    }

    private void MakeRoom(Edit edit)
    {
        long vertices = Math.Max(0, edit.AddVertices.Count - edit.RemoveVertices.Count);
        long faces = Math.Max(0, edit.AddFaces.Count - edit.RemoveFaces.Count);
        long corners = 2L * edit.AddEdges.Count;
        edit.AddFaces.ForEach(face => corners += face.Corners.Length);

        var summary = document.Latest.Summary;
        budget.RequireFaces(faces > 0 ? summary.Faces + summary.Count(Code.DegenerateFace) + faces : 0);
        var extent = document.Extent;
        bool geometry = document.HasGeometry || edit.Geometry == true || edit.Expectations is { Solid: true };
        long after = Budget.BytesFor(
            extent.Vertices + vertices,
            extent.Faces + faces,
            extent.Corners + corners,
            geometry
        );
        _memory.Grow(_memory.Bytes + after + document.ExtraBytes - BytesOf(document));
    }

    private void Replace(Replacement next, CancellationToken cancellation)
    {
        int limit = next.ReportLimit ?? document.ReportLimit;
        V1.Report? answer = null;
        document.Replace(next.Mesh, next.Expectations, limit, Commit, cancellation);
        Publish(answer!, encoded: null, edit: null);
        RecordMemory();
        document.PrepareForEdits();

        void Commit(Snapshot snapshot)
        {
            answer = snapshot.Report.ToWire();
            answer.RequestId = next.RequestId;
            keeper?.Renew(new(Name, snapshot, limit, [.. recent.All, answer.ToByteArray()]), cancellation);
        }
    }

    private Checkpoint Present(Snapshot snapshot) =>
        new(Name, snapshot, document.ReportLimit, [.. recent.All, Latest.ToByteArray()]);

    private void Publish(V1.Report report, byte[]? encoded, V1.Edit? edit)
    {
        Latest = report;
        _latestBytes = ParsedSize.Of(report);
        recent.Add(report, encoded);
        metrics.CountRebuild(document.Rebuilt);
        foreach (var watcher in _watchers)
        {
            watcher.Offer(report, _latestBytes, edit);
        }
    }

    private void RecordMemory() => _memory.Set(BytesOf(document) + recent.Bytes + _latestBytes);

    private sealed class Lease(HostedDocument owner) : IDisposable
    {
        public void Dispose()
        {
            owner.Touch();
            Interlocked.Decrement(ref owner._streams);
        }
    }
}
