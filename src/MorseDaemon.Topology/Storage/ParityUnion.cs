using System.Runtime.InteropServices;

namespace MorseDaemon.Topology;

/// <summary>Union-find in which each member is even or odd relative to its set's root.</summary>
internal sealed class ParityUnion
{
    private readonly List<Member> _members = [];

    public int Count => _members.Count;

    public void Clear() => Capacity.Reset(_members);

    public int Add()
    {
        _members.Add(new Member { Up = _members.Count, Size = 1 });
        return _members.Count - 1;
    }

    /// <summary>Union by size keeps this at O(log n) without path compression.</summary>
    public (int Root, bool Odd) Find(int member)
    {
        var members = CollectionsMarshal.AsSpan(_members);
        bool odd = false;
        for (; members[member].Up != member; member = members[member].Up)
        {
            odd ^= members[member].Odd;
        }

        return (member, odd);
    }

    /// <summary>Whether the ties within this root's set contradict each other.</summary>
    public bool HasOddCycle(int root) => _members[root].OddCycle;

    /// <summary>Ties two members with the given parity. Returns whether they were in different sets.</summary>
    public bool Tie(int a, int b, bool odd)
    {
        var members = CollectionsMarshal.AsSpan(_members);
        var (large, oddA) = Find(a);
        var (small, oddB) = Find(b);
        odd ^= oddA ^ oddB;
        if (large == small)
        {
            members[large].OddCycle |= odd;
            return false;
        }

        if (members[large].Size < members[small].Size)
        {
            (large, small) = (small, large);
        }

        members[small].Up = large;
        members[small].Odd = odd;
        members[large].Size += members[small].Size;
        members[large].OddCycle |= members[small].OddCycle;
        return true;
    }

    private struct Member
    {
        public int Up;
        public int Size;
        public bool Odd;
        public bool OddCycle;
    }
}
