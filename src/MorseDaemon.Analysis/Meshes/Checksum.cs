namespace MorseDaemon.Analysis;

/// <summary>
/// The terms of the connectivity checksum, which is their sum modulo 2^64. Clients compute the same, so this is
/// part of the protocol and can never change; docs/protocol.md defines it.
/// </summary>
internal static class Checksum
{
    public static ulong OfVertex(uint id) => Mix((1UL << 32) | id);

    public static ulong OfDeclaredEdge(uint a, uint b) => Mix(Mix(Pair(Math.Min(a, b), Math.Max(a, b))));

    public static ulong OfFace(uint id) => Mix((2UL << 32) | id);

    /// <summary>A face adds this for each step between two different vertices. <paramref name="face"/> is its own term.</summary>
    public static ulong OfSide(ulong face, uint from, uint to) => from == to ? 0 : Mix(face + Pair(from, to));

    private static ulong Pair(uint high, uint low) => ((ulong)high << 32) | low;

    /// <summary>SplitMix64's output function.</summary>
    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
