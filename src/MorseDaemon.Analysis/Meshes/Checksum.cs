using System.Runtime.CompilerServices;

namespace MorseDaemon.Analysis;

/// <summary>
/// The terms of the connectivity checksum, which is their sum modulo 2^64. Clients compute the same, so this is
/// part of the protocol and can never change; docs/protocol.md defines it.
/// </summary>
internal static class Checksum
{
    public static ulong OfVertex(uint id) => Mix((1UL << 32) | id);

    public static ulong OfDeclaredEdge(uint a, uint b) => Mix(Mix(Pair(Math.Min(a, b), Math.Max(a, b))));

    /// <summary>
    /// A term for the face, and one for each step between two different vertices. Their ids are the corners plus
    /// <paramref name="firstId"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong OfFace(uint id, ReadOnlySpan<uint> corners, uint firstId = 0)
    {
        ulong face = Mix((2UL << 32) | id),
            sum = face;
        if (corners is [var a, var b, var c] && a != b && b != c && c != a)
        {
            (a, b, c) = (a + firstId, b + firstId, c + firstId);
            return face + Mix(face + Pair(a, b)) + Mix(face + Pair(b, c)) + Mix(face + Pair(c, a));
        }

        uint from = corners.IsEmpty ? 0 : corners[^1];
        foreach (uint to in corners)
        {
            sum += from == to ? 0 : Mix(face + Pair(from + firstId, to + firstId));
            from = to;
        }

        return sum;
    }

    /// <summary>SplitMix64's output function.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    private static ulong Pair(uint high, uint low) => ((ulong)high << 32) | low;
}
