using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// The client's ids of one kind of cell, to and from slots. An id that equals its slot, give or take a fixed offset,
/// costs a bit; any other costs a dictionary entry. So memory follows the number of ids, never their size.
/// </summary>
internal sealed class IdMap
{
    private readonly uint _offset;
    private readonly Dictionary<uint, int> _displaced = [];

    /// <summary>How each slot's id differs from its natural one.</summary>
    private readonly PagedArray<uint> _difference = new();

    /// <summary>A bit for each slot that is in use under its natural id.</summary>
    private ulong[] _natural;

    /// <summary>The first <paramref name="count"/> slots start with their natural ids.</summary>
    public IdMap(int count, uint offset)
    {
        _offset = offset;
        _natural = new ulong[(count / 64) + 1];
        _natural.AsSpan().Fill(ulong.MaxValue);
        _natural[^1] = (1UL << count) - 1;
    }

    public IdMap(IdMap other) => (_offset, _displaced, _difference, _natural) = (other._offset, new(other._displaced), other._difference.Copy(), [.. other._natural]);

    /// <summary>Makes room for this many ids that are not their slots.</summary>
    public void Reserve(int count) => _displaced.EnsureCapacity(Capacity.For(count));

    /// <summary>A removed id stays readable until its slot is used again.</summary>
    public uint IdOf(int slot) => ((uint)slot + _offset) ^ _difference[slot];

    /// <summary>The slot of an id, or -1.</summary>
    public int SlotOf(uint id)
    {
        uint slot = id - _offset;
        return slot / 64 < _natural.Length && (_natural[slot / 64] & (1UL << (int)slot)) != 0 ? (int)slot : _displaced.GetValueOrDefault(id, -1);
    }

    public void Add(uint id, int slot)
    {
        if (IdOf(slot) != id)
        {
            _difference.At(slot) = ((uint)slot + _offset) ^ id;
        }

        if (_difference[slot] != 0)
        {
            _displaced.Add(id, slot);
            return;
        }

        Capacity.Ensure(ref _natural, (slot / 64) + 1);
        _natural[slot / 64] |= 1UL << slot;
    }

    public void Remove(int slot)
    {
        if (_difference[slot] != 0)
        {
            _displaced.Remove(IdOf(slot));
        }
        else
        {
            _natural[slot / 64] &= ~(1UL << slot);
        }
    }
}
