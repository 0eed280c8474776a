using System.Numerics;
using System.Runtime.CompilerServices;
using MorseDaemon.Topology;

namespace MorseDaemon.Geometry;

/// <summary>
/// A tree of boxes that takes edits: an R-tree of eight lanes. It is first packed full in the order given. Later items
/// go where they add least, and a full node is split, so all leaves stay at one depth and it never needs rebuilding.
/// </summary>
internal sealed class BoxTree
{
    private readonly Action<int, int> _placed;
    private readonly Stack<int> _freeNodes = [];

    /// <summary>The nodes whose boxes may have shrunk since <see cref="Tidy"/>.</summary>
    private readonly List<int> _loose = [];
    private Node[] _nodes;
    private int _limit;

    /// <param name="entry">
    /// The item and box at each place of an order that keeps neighbours together. Place p goes to leaf p / 8.
    /// </param>
    /// <param name="placed">Is told an item's leaf whenever it gets one, at first on several threads.</param>
    public BoxTree(int count, Func<int, (int Item, Bounds Box)> entry, Action<int, int> placed)
    {
        _placed = placed;
        int leaves = NodesFor(count);
        _nodes = LargeArray.Blank<Node>(Capacity.For(leaves + (leaves / (Node.Lanes - 1))));
        AddLevel(count, height: 0, entry);
        int first = 0;
        while (_limit - first > 1)
        {
            int below = first;
            first = _limit;
            AddLevel(first - below, _nodes[below].Height + 1, place => (below + place, _nodes[below + place].Bounds));
        }

        Root = _limit - 1;
    }

    public int Root { get; private set; }

    public ref readonly Node this[int node] => ref _nodes[node];

    /// <summary>Adds the items whose boxes meet this one to a list.</summary>
    public void Find(in Bounds box, List<int> found) => Find(Root, box, found);

    /// <summary>Adds the items whose boxes a ray passes through to a list.</summary>
    public void Find(in Course ray, List<int> found) => Find(Root, ray, found);

    /// <param name="hint">The leaf that the item has left since the last <see cref="Tidy"/>, or -1.</param>
    public void Insert(int item, in Bounds box, int hint = -1)
    {
        int leaf = hint >= 0 && Suits(hint, box) ? hint : Descend(box);
        Add(leaf, item, box);
    }

    /// <summary>The boxes above stay too large until <see cref="Tidy"/>.</summary>
    public void Remove(int item, int leaf)
    {
        _nodes[leaf].Set(_nodes[leaf].LaneOf(item), Node.Free, Bounds.Empty);
        if (_loose is not [.., var last] || last != leaf)
        {
            _loose.Add(leaf);
        }
    }

    /// <summary>Shrinks the boxes above what was removed, and frees the nodes that are left empty.</summary>
    public void Tidy()
    {
        foreach (int leaf in _loose)
        {
            Refit(leaf);
        }

        Capacity.Reset(_loose);
        if (_nodes[Root].Height > 0 && _nodes[Root].Bounds.IsEmpty)
        {
            _nodes[Root].Height = 0;
        }
    }

    private static int NodesFor(int entries) => Math.Max(1, (entries + Node.Lanes - 1) / Node.Lanes);

    private void AddLevel(int count, int height, Func<int, (int Entry, Bounds Box)> entryAt)
    {
        int first = _limit;
        _limit += NodesFor(count);
        Cores.ForRuns(_limit - first, Cores.Run / Node.Lanes, (start, end) =>
        {
            for (int index = start; index < end; index++)
            {
                ref var node = ref _nodes[first + index];
                (node.Parent, node.Height) = (-1, height);
                for (int lane = 0; lane < Node.Lanes; lane++)
                {
                    int place = (index * Node.Lanes) + lane;
                    var (entry, box) = place < count ? entryAt(place) : (Node.Free, Bounds.Empty);
                    Put(first + index, lane, entry, box);
                }
            }
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Find(int index, in Bounds box, List<int> found)
    {
        ref var node = ref _nodes[index];
        for (uint lanes = node.Meeting(box); lanes != 0; lanes &= lanes - 1)
        {
            int entry = node.Entries[BitOperations.TrailingZeroCount(lanes)];
            if (node.Height == 0)
            {
                found.Add(entry);
            }
            else
            {
                Find(entry, box, found);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Find(int index, in Course ray, List<int> found)
    {
        ref var node = ref _nodes[index];
        for (uint lanes = node.Meeting(ray); lanes != 0; lanes &= lanes - 1)
        {
            int entry = node.Entries[BitOperations.TrailingZeroCount(lanes)];
            if (node.Height == 0)
            {
                found.Add(entry);
            }
            else
            {
                Find(entry, ray, found);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(int node, int lane, int entry, in Bounds box)
    {
        _nodes[node].Set(lane, entry, box);
        if (entry == Node.Free)
        {
            return;
        }

        if (_nodes[node].Height == 0)
        {
            _placed(entry, node);
        }
        else
        {
            _nodes[entry].Parent = node;
        }
    }

    private bool Suits(int leaf, in Bounds box)
    {
        const float MostGrowth = 1.5f;
        int parent = _nodes[leaf].Parent;
        if (parent < 0 || _nodes[leaf].LaneOf(Node.Free) >= Node.Lanes)
        {
            return false;
        }

        var now = _nodes[parent][_nodes[parent].LaneOf(leaf)];
        return !now.IsEmpty && now.With(box).Girth <= MostGrowth * Math.Max(now.Girth, box.Girth);
    }

    private int Descend(in Bounds box)
    {
        // Among boxes that need not grow, the smallest wins.
        const float KeptShare = 0.99f;
        int index = Root;
        while (_nodes[index].Height > 0)
        {
            ref var node = ref _nodes[index];
            float least = float.PositiveInfinity;
            for (int lane = 0; lane < Node.Lanes; lane++)
            {
                float after = node[lane].With(box).Girth;
                float before = node[lane].IsEmpty ? 0 : node[lane].Girth;
                float cost = (after * after) - (KeptShare * before * before);
                if (node.Entries[lane] != Node.Free && cost < least)
                {
                    (least, index) = (cost, node.Entries[lane]);
                }
            }
        }

        return index;
    }

    private void Add(int node, int entry, in Bounds box)
    {
        int lane = _nodes[node].LaneOf(Node.Free);
        if (lane >= Node.Lanes)
        {
            Split(node, entry, box);
            return;
        }

        Put(node, lane, entry, box);
        Grow(node, box);
    }

    private void Grow(int node, in Bounds box)
    {
        for (int parent = _nodes[node].Parent; parent >= 0; parent = _nodes[node].Parent)
        {
            int lane = _nodes[parent].LaneOf(node);
            var before = _nodes[parent][lane];
            if (before.With(box) == before)
            {
                return;
            }

            _nodes[parent][lane] = before.With(box);
            node = parent;
        }
    }

    /// <summary>
    /// Parts a full node's entries and one more, across the axis along which their centres spread most.
    /// </summary>
    private void Split(int node, int entry, in Bounds box)
    {
        Span<(int Entry, Bounds Box)> all = stackalloc (int, Bounds)[Node.Lanes + 1];
        all[^1] = (entry, box);
        for (int lane = 0; lane < Node.Lanes; lane++)
        {
            all[lane] = (_nodes[node].Entries[lane], _nodes[node][lane]);
        }

        var centres = Bounds.Empty;
        foreach (var each in all)
        {
            centres = centres.With(new(each.Box.Centre, each.Box.Centre));
        }

        var spread = centres.Max - centres.Min;
        int axis =
            spread.X > spread.Y && spread.X > spread.Z ? 0
            : spread.Y > spread.Z ? 1
            : 2;
        all.Sort((a, b) => a.Box.Centre[axis].CompareTo(b.Box.Centre[axis]));

        if (node == Root)
        {
            Root = NewNode(_nodes[node].Height + 1);
            Put(Root, 0, node, Bounds.Empty);
        }

        int parent = _nodes[node].Parent;
        int sibling = NewNode(_nodes[node].Height);
        _nodes[node].Reset(parent, _nodes[node].Height);
        for (int i = 0; i < all.Length; i++)
        {
            Put(i < all.Length / 2 ? node : sibling, i % (all.Length - (all.Length / 2)), all[i].Entry, all[i].Box);
        }

        var kept = _nodes[node].Bounds;
        _nodes[parent][_nodes[parent].LaneOf(node)] = kept;
        Grow(parent, kept);

        // The new boxes are tight, so a refit from below would stop short of what a removal has left too large.
        _loose.Add(parent);
        Add(parent, sibling, _nodes[sibling].Bounds);
    }

    private int NewNode(int height)
    {
        int node = _freeNodes.Count > 0 ? _freeNodes.Pop() : _limit++;
        Capacity.Ensure(ref _nodes, _limit);
        _nodes[node].Reset(parent: -1, height);
        return node;
    }

    private void Refit(int node)
    {
        for (int parent = _nodes[node].Parent; parent >= 0; parent = _nodes[node].Parent)
        {
            int lane = _nodes[parent].LaneOf(node);
            var bounds = _nodes[node].Bounds;
            if (bounds.IsEmpty)
            {
                _nodes[parent].Set(lane, Node.Free, bounds);
                _nodes[node].Parent = -1;
                _freeNodes.Push(node);
            }
            else if (_nodes[parent][lane] == bounds)
            {
                return;
            }

            _nodes[parent][lane] = bounds;
            node = parent;
        }
    }
}
