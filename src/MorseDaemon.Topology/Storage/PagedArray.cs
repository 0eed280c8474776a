using System.Runtime.CompilerServices;

namespace MorseDaemon.Topology;

/// <summary>An endless array of zeros that takes memory only near what was written. For data that few cells have.</summary>
public sealed class PagedArray<T>
    where T : struct
{
    private const int PageBits = 8;
    private const int PageMask = (1 << PageBits) - 1;

    private T[]?[] _pages = [];

    public T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            int page = index >> PageBits;
            return (uint)page < (uint)_pages.Length && _pages[page] is { } items ? items[index & PageMask] : default;
        }
    }

    public PagedArray<T> Copy() => new() { _pages = Array.ConvertAll(_pages, page => (T[]?)page?.Clone()) };

    /// <summary>The entry, for writing. Pages never move, so the reference stays good.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T At(int index)
    {
        int page = index >> PageBits;
        Capacity.Ensure(ref _pages, page + 1);
        return ref (_pages[page] ??= new T[PageMask + 1])[index & PageMask];
    }
}
