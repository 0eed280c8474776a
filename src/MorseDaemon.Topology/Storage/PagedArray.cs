using System.Runtime.CompilerServices;

namespace MorseDaemon.Topology;

/// <summary>
/// An endless array of zeros that takes memory only near what was written. For data that few cells have.
/// </summary>
/// <remarks>
/// Pages are small, since the defects of a scan are scattered. They are cut from larger chunks, to spare the collector.
/// </remarks>
/// <param name="expected">
/// About how many entries it spans. The first write makes a table of pages for those, so that an edit which runs across
/// the mesh does not grow that step by step.
/// </param>
public sealed class PagedArray<T>(int expected = 0)
    where T : struct
{
    private const int PageBits = 4;
    private const int PageMask = (1 << PageBits) - 1;
    private const int ChunkBits = 10;
    private const int ChunkMask = (1 << ChunkBits) - 1;

    /// <summary>Where each page starts in the chunks, or 0 if it has never been written.</summary>
    private int[] _starts = [];
    private T[]?[] _chunks = [];
    private int _lastStart;
    private WriteLog<T>? _log;

    public T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            (uint)(index >> PageBits) < (uint)_starts.Length && _starts[index >> PageBits] is not 0 and var start
                ? Entry(start, index)
                : default;
    }

    /// <summary>A copy of it as it is now. It is filled by <paramref name="late"/>, or else at once.</summary>
    public PagedArray<T> Copy(LateCopy? late)
    {
        var copy = new PagedArray<T>
        {
            _starts = Bulk.Copy(_starts),
            _chunks = [.. _chunks],
            _lastStart = _lastStart,
        };
        if (late is null)
        {
            copy.CloneChunks();
        }
        else
        {
            _log ??= new();
            _log.Follow(late, _starts.Length << PageBits, index => this[index], copy.CloneChunks, copy.Restore);
        }

        return copy;
    }

    /// <summary>The entry, for writing. Pages never move, so the reference stays good.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T At(int index)
    {
        _log?.Keep(index);
        int page = index >> PageBits;
        return ref Entry(page < _starts.Length && _starts[page] != 0 ? _starts[page] : AddPage(page), index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref T Entry(int start, int index) =>
        ref _chunks[start >> ChunkBits]![(start & ChunkMask) + (index & PageMask)];

    private void CloneChunks()
    {
        for (int chunk = 0; chunk < _chunks.Length; chunk++)
        {
            _chunks[chunk] = (T[]?)_chunks[chunk]?.Clone();
        }

        // The original may have begun further pages in the last chunk.
        if (_lastStart > 0)
        {
            _chunks[_lastStart >> ChunkBits].AsSpan((_lastStart & ChunkMask) + PageMask + 1).Clear();
        }
    }

    private void Restore(int index, T old) => At(index) = old;

    private int AddPage(int page)
    {
        int start = _lastStart += PageMask + 1;
        if (_starts.Length == 0)
        {
            _starts = new int[Capacity.For(expected >> PageBits)];
        }

        Capacity.Ensure(ref _starts, page + 1);
        Capacity.Ensure(ref _chunks, (start >> ChunkBits) + 1);
        _chunks[start >> ChunkBits] ??= new T[ChunkMask + 1];
        return _starts[page] = start;
    }
}
