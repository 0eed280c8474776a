namespace MorseDaemon.Topology;

/// <summary>
/// A copy of some arrays as they are at one moment, which is made afterwards, while their owner goes on writing. Each
/// array's <see cref="WriteLog{T}"/> keeps what is overwritten meanwhile, and the copy is mended with that.
/// </summary>
public sealed class LateCopy
{
    private readonly List<(Action Fill, Action Mend)> _parts = [];
    private readonly Lazy<bool> _made;
    private int _entries;

    public LateCopy() => _made = new(FillAndMend);

    /// <summary>Puts each write either after its old value is kept, or after all has been read.</summary>
    internal Lock Lock { get; } = new();

    /// <summary>Whether writes must be kept. Guarded by <see cref="Lock"/>.</summary>
    internal bool IsUnderWay { get; private set; }

    /// <summary>
    /// Called by the writer once all arrays are named, so that a failure before then leaves no cost behind. From now
    /// until <see cref="Make"/>, writes cost more.
    /// </summary>
    public void Begin() => IsUnderWay = true;

    /// <summary>Called on any thread, or on several. Until then the copy is of no use.</summary>
    public void Make() => _ = _made.Value;

    internal void Add(int entries, Action fill, Action mend)
    {
        _entries = Math.Max(_entries, entries);
        _parts.Add((fill, mend));
    }

    private bool FillAndMend()
    {
        try
        {
            Cores.ForEach(_entries, _parts.Count, part => _parts[part].Fill());
        }
        finally
        {
            lock (Lock)
            {
                IsUnderWay = false;
            }
        }

        _parts.ForEach(part => part.Mend());
        _parts.Clear();
        return true;
    }
}
