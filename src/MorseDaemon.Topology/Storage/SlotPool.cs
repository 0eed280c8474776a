namespace MorseDaemon.Topology;

/// <summary>Hands out array indices, freed ones first. Nothing is ever renumbered.</summary>
internal sealed class SlotPool(int taken)
{
    private Stack<int> _free = new();

    /// <summary>One more than the highest slot ever taken.</summary>
    public int Limit { get; private set; } = taken;

    public SlotPool Copy() => new(Limit) { _free = new(_free) };

    public int Take() => _free.TryPop(out int slot) ? slot : Limit++;

    public void Free(int slot) => _free.Push(slot);
}
