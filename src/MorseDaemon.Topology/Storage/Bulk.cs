using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace MorseDaemon.Topology;

/// <summary>Help for passes over a whole mesh.</summary>
public static class Bulk
{
    internal const int WorthAThread = 1 << 15;

    /// <summary>Runs two independent jobs, on two cores if the mesh is large enough to gain by it.</summary>
    public static void Both(int size, Action first, Action second)
    {
        if (size < WorthAThread)
        {
            first();
            second();
            return;
        }

        var other = Task.Run(second);
        try
        {
            first();
        }
        finally
        {
            other.GetAwaiter().GetResult();
        }
    }

    public static T[] Copy<T>(T[] items)
    {
        var copy = LargeArray.Blank<T>(items.Length);
        items.CopyTo(copy, 0);
        return copy;
    }

    /// <summary>
    /// Asks for memory that will be read soon. In a mesh whose cells are in no order, waiting for memory is nearly all
    /// the cost of a walk. It is only a hint, so it does no harm if the collector moves the array.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static unsafe void Prefetch<T>(ref T item)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Unsafe.AsPointer(ref item));
        }
    }
}
