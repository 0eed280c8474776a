using System.Threading.Channels;

namespace MorseDaemon.Server;

/// <summary>A short queue of reports for one watcher. An editor never waits for it: when it is full, it ends.</summary>
internal sealed class Watcher(V1.Report baseline, bool wantsEdits, Budget budget)
{
    public const int Capacity = 256;
    private const long MostBytes = 32 << 20;

    /// <summary>With its report, an edit must fit the 4 MiB that clients take by default.</summary>
    private const int LargestEditBytes = 1 << 20;

    private readonly Channel<Queued> _queue = Channel.CreateBounded<Queued>(Capacity);
    private volatile bool _fellBehind;
    private long _bytes;

    public V1.Report Baseline { get; } = baseline;

    public bool FellBehind => _fellBehind;

    /// <param name="bytes">Of the report.</param>
    /// <param name="edit">Null for a replace.</param>
    public void Offer(V1.Report report, long bytes, V1.Edit? edit)
    {
        var response = new V1.WatchResponse { Report = report };
        if (wantsEdits && edit?.CalculateSize() is <= LargestEditBytes and int size)
        {
            response.Edit = edit;
            bytes += ParsedSize.Of(edit, size);
        }

        if (!_fellBehind && !TryQueue(response, bytes))
        {
            _fellBehind = true;
            Drop();
        }
    }

    /// <summary>What is queued can still be read.</summary>
    public void End() => _queue.Writer.TryComplete();

    public void Drop()
    {
        End();
        while (_queue.Reader.TryRead(out var queued))
        {
            Release(queued.Bytes);
        }
    }

    /// <summary>The next revision, or null once the watcher has fallen behind or the document is closed.</summary>
    public async ValueTask<V1.WatchResponse?> NextAsync(CancellationToken cancellation)
    {
        if (!await _queue.Reader.WaitToReadAsync(cancellation) || !_queue.Reader.TryRead(out var queued))
        {
            return null;
        }

        Release(queued.Bytes);
        return _fellBehind ? null : queued.Response;
    }

    private bool TryQueue(V1.WatchResponse response, long bytes)
    {
        if (Volatile.Read(ref _bytes) > MostBytes || !budget.TryQueue(bytes))
        {
            return false;
        }

        Interlocked.Add(ref _bytes, bytes);
        if (_queue.Writer.TryWrite(new(response, bytes)))
        {
            return true;
        }

        Release(bytes);
        return false;
    }

    private void Release(long bytes)
    {
        Interlocked.Add(ref _bytes, -bytes);
        budget.TryQueue(-bytes);
    }

    private readonly record struct Queued(V1.WatchResponse Response, long Bytes);
}
