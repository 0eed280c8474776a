namespace MorseDaemon.Topology;

/// <summary>
/// The links of doubly linked lists of slots, in which a slot is in one list at most. The caller keeps each list's
/// head, which is -1 when it is empty.
/// </summary>
internal sealed class ListLinks(int slots)
{
    private readonly PagedArray<(int Previous, int Next)> _links = new(slots);

    public int Next(int slot) => _links[slot].Next;

    /// <summary>Returns the new head.</summary>
    public int Push(int head, int slot)
    {
        _links.At(slot) = (-1, head);
        if (head >= 0)
        {
            _links.At(head).Previous = slot;
        }

        return slot;
    }

    /// <summary>Returns the new head.</summary>
    public int Drop(int head, int slot)
    {
        var (previous, next) = _links[slot];
        if (next >= 0)
        {
            _links.At(next).Previous = previous;
        }

        if (previous < 0)
        {
            return next;
        }

        _links.At(previous).Next = next;
        return head;
    }
}
