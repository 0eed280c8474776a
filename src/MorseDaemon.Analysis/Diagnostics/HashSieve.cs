using System.Numerics;

namespace MorseDaemon.Analysis;

/// <summary>Tells, at four bytes for each, that most hashes of a list are there only once.</summary>
internal sealed class HashSieve(int expected)
{
    private const int BitsEach = 16;

    private readonly (ulong Once, ulong Twice)[] _words = new (ulong, ulong)[
        BitOperations.RoundUpToPowerOf2((uint)(1 + (expected / (64 / BitsEach))))
    ];

    public void Add(uint hash)
    {
        ref var word = ref WordOf(hash);
        word.Twice |= word.Once & (1UL << (int)hash);
        word.Once |= 1UL << (int)hash;
    }

    public bool MayBeRepeated(uint hash) => (WordOf(hash).Twice & (1UL << (int)hash)) != 0;

    private ref (ulong Once, ulong Twice) WordOf(uint hash) => ref _words[(hash >> 6) & (_words.Length - 1)];
}
