namespace MorseDaemon.Topology;

/// <summary>
/// Union-find over a fixed range, with path halving: O(log n) amortised whichever root the caller keeps.
/// </summary>
public sealed class DisjointSets(int count)
{
    private readonly int[] _up = [.. Enumerable.Range(0, count)];

    public int Find(int item)
    {
        while (_up[item] != item)
        {
            item = _up[item] = _up[_up[item]];
        }

        return item;
    }

    /// <summary>Joins two sets under the first one's root. Returns whether they were apart.</summary>
    public bool Absorb(int keeper, int other)
    {
        (keeper, other) = (Find(keeper), Find(other));
        _up[other] = keeper;
        return keeper != other;
    }

    /// <summary>Joins two sets under the lower root. Returns whether they were apart.</summary>
    public bool Join(int a, int b)
    {
        (a, b) = (Find(a), Find(b));
        _up[Math.Max(a, b)] = Math.Min(a, b);
        return a != b;
    }
}
