using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MorseDaemon.Topology;

/// <summary>What the gradient does with an edge. Between edits a live edge has exactly one role.</summary>
[Flags]
internal enum EdgeRole : byte
{
    None = 0,

    /// <summary>An edge of degree 2 in a sheet's tree of faces.</summary>
    Join = 1,

    /// <summary>The edge of degree 1 at which a sheet's tree of faces ends.</summary>
    Gate = 2,

    /// <summary>An edge of the frame in a component's tree of vertices.</summary>
    Branch = 4,

    Critical = 8,
}

/// <summary>
/// The gradient, stored without its directions: two forests and the critical edges. Which face or vertex an edge is
/// paired with follows from each tree's root, so reversing a path writes nothing here.
/// </summary>
internal sealed class EdgeRoles(int edgeLimit)
{
    private readonly List<Edge> _critical = [];
    private readonly PagedArray<int> _place = new(edgeLimit);
    private EdgeRole[] _roles = new EdgeRole[Capacity.For(edgeLimit)];

    /// <summary>The critical edges. The newest are at or near the end.</summary>
    public ReadOnlySpan<Edge> Critical => CollectionsMarshal.AsSpan(_critical);

    public EdgeRole this[Edge edge] => _roles[edge];

    public EdgeRole[] Copy() => Bulk.Copy(_roles);

    public void Grow(int edgeLimit) => Capacity.Ensure(ref _roles, edgeLimit);

    /// <summary>How many edges have this role and no other.</summary>
    public int CountOnly(EdgeRole role) => MemoryMarshal.AsBytes(_roles.AsSpan()).Count((byte)role);

    public bool Has(Edge edge, EdgeRole role) => (_roles[edge] & role) != 0;

    /// <summary>Gives an edge a part in a tree; it must not be critical.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Edge edge, EdgeRole role) => _roles[edge] |= role;

    public void Remove(Edge edge, EdgeRole role) => _roles[edge] &= ~role;

    public void MakeCritical(Edge edge)
    {
        _roles[edge] = EdgeRole.Critical;
        _place.At(edge) = _critical.Count;
        _critical.Add(edge);
    }

    /// <summary>Takes an edge off the critical list, if it is there.</summary>
    public void DropCritical(Edge edge)
    {
        if (Has(edge, EdgeRole.Critical))
        {
            _roles[edge] = EdgeRole.None;
            var last = _critical[^1];
            _critical[_place[edge]] = last;
            _place.At(last) = _place[edge];
            _critical.RemoveAt(_critical.Count - 1);
        }
    }
}
