using Grpc.Core;

namespace MorseDaemon.Server;

/// <summary>
/// Holds the daemon to its limits. Memory is an estimate, charged before it is taken, so that refusing costs nothing.
/// </summary>
internal sealed class Budget(DaemonOptions options)
{
    private const long CollectAfterBytes = 128 << 20;
    private const long BytesPerDocument = 64 << 10;
    private const long BytesPerVertex = 72;
    private const long BytesPerFace = 52;
    private const long BytesPerCorner = 32;
    private const long BytesPerTriangleOfGeometry = 60;

    private readonly Limits _limits = options.Limits;
    private long _memory;
    private long _freed;
    private long _queued;
    private int _streams;

    public long Memory => Volatile.Read(ref _memory);

    /// <summary>What one document may spend on answers that it remembers in full.</summary>
    public long AnswerBytes => Math.Clamp(_limits.MemoryBytes / 256, 32 << 10, 4 << 20);

    public int Streams => Volatile.Read(ref _streams);

    /// <summary>
    /// 184 bytes a triangle. The scale benchmark finds less held by every kind of mesh.
    /// </summary>
    public static long BytesFor(long vertices, long faces, long corners, bool geometry) =>
        BytesPerDocument
        + (geometry ? BytesPerTriangleOfGeometry * Math.Max(faces, corners - (2 * faces)) : 0)
        + (BytesPerVertex * vertices)
        + (BytesPerFace * faces)
        + (BytesPerCorner * corners);

    public RpcException EditTooLarge() =>
        Failure.OverLimit("The message has more bytes than", "--max-edit-size", _limits.EditBytes);

    public void RequireEditSize(int bytes)
    {
        if (bytes > _limits.EditBytes)
        {
            throw EditTooLarge();
        }
    }

    public void RequireFaces(long faces)
    {
        if (faces > _limits.Faces)
        {
            throw Failure.OverLimit("The mesh would have more faces than", "--max-faces", _limits.Faces);
        }
    }

    public IDisposable OpenStream()
    {
        var slot = new StreamSlot(this);
        if (Interlocked.Increment(ref _streams) <= _limits.Streams)
        {
            return slot;
        }

        slot.Dispose();
        throw Failure.OverLimit("There would be more open streams than", "--max-streams", _limits.Streams);
    }

    /// <summary>
    /// Takes memory, or gives it back if negative. Fails, and takes none, if that would pass the limit.
    /// </summary>
    public void Charge(long bytes)
    {
        if (!TryCharge(bytes))
        {
            throw Failure.OverLimit("This would take more bytes of memory than", "--max-memory", _limits.MemoryBytes);
        }
    }

    /// <summary>
    /// The same for watchers' queues, which together get an eighth at most, so that they never crowd out editors.
    /// </summary>
    public bool TryQueue(long bytes)
    {
        bool fits = Interlocked.Add(ref _queued, bytes) <= _limits.MemoryBytes / 8 || bytes <= 0;
        if (fits && TryCharge(bytes))
        {
            return true;
        }

        Interlocked.Add(ref _queued, -bytes);
        return false;
    }

    public Reservation Reserve(long bytes)
    {
        var reservation = new Reservation(this);
        reservation.Grow(bytes);
        return reservation;
    }

    /// <summary>For memory that is taken already.</summary>
    public Reservation Record(long bytes)
    {
        var reservation = new Reservation(this);
        reservation.Set(bytes);
        return reservation;
    }

    private bool TryCharge(long bytes)
    {
        if (Interlocked.Add(ref _memory, bytes) <= _limits.MemoryBytes || bytes <= 0)
        {
            return true;
        }

        Interlocked.Add(ref _memory, -bytes);
        return false;
    }

    /// <summary>A share of the memory, for one owner at a time.</summary>
    internal sealed class Reservation(Budget budget) : IDisposable
    {
        public long Bytes { get; private set; }

        /// <summary>Fails, and stays as it was, if this would pass the limit.</summary>
        public void Grow(long bytes)
        {
            if (bytes > Bytes)
            {
                budget.Charge(bytes - Bytes);
                Bytes = bytes;
            }
        }

        /// <summary>Records memory that is taken already.</summary>
        public void Set(long bytes)
        {
            Interlocked.Add(ref budget._memory, bytes - Bytes);
            Bytes = bytes;
        }

        public void Dispose()
        {
            // Large arrays wait for a full collection, which small edits might not cause for days.
            if (Interlocked.Add(ref budget._freed, Bytes) > CollectAfterBytes)
            {
                Volatile.Write(ref budget._freed, 0);
                _ = Task.Delay(TimeSpan.FromSeconds(1)).ContinueWith(_ => GC.Collect(), TaskScheduler.Default);
            }

            Set(0);
        }
    }

    private sealed class StreamSlot(Budget budget) : IDisposable
    {
        public void Dispose() => Interlocked.Decrement(ref budget._streams);
    }
}
