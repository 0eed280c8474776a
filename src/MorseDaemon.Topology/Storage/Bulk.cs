using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace MorseDaemon.Topology;

/// <summary>Help for passes over a whole mesh.</summary>
public static class Bulk
{
    public static T[] Copy<T>(T[] items)
    {
        var copy = LargeArray.Blank<T>(items.Length);
        items.CopyTo(copy, 0);
        return copy;
    }

    /// <summary>
    /// Asks for memory that will be read soon. In a mesh whose cells are in no order, waiting for memory is nearly all
    /// the cost of a walk. It is only a hint, so it does no harm if the index is out of range, or if the collector
    /// moves the array.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static unsafe void Prefetch<T>(T[] items, int index)
    {
        if (Sse.IsSupported)
        {
            byte* first = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(items));
            Sse.Prefetch0(first + ((nint)index * Unsafe.SizeOf<T>()));
        }
    }
}
