namespace MorseDaemon.Topology;

/// <summary>
/// A forest under links and cuts, each in O(log n) amortised: Sleator and Tarjan's link-cut trees, on splay trees.
/// Making a node the root of its tree is the reversal of a gradient path.
/// </summary>
/// <remarks>Node i is stored at i + 1, so that zeroed memory is a forest of single nodes.</remarks>
internal sealed partial class LinkCutForest(int count)
{
    private Node[] _nodes = LargeArray.Zeroed<Node>(Capacity.For(count + 1));
    private bool[] _reversed = new bool[Capacity.For(count + 1)];

    public void Grow(int count)
    {
        Capacity.Ensure(ref _nodes, count + 1);
        Capacity.Ensure(ref _reversed, count + 1);
    }

    public bool Connected(int a, int b)
    {
        if (a == b)
        {
            return true;
        }

        // After an access, that node is the only one in its tree with no parent.
        Access(a + 1);
        Access(b + 1);
        return _nodes[a + 1].Parent != 0;
    }

    /// <summary>
    /// The cancellation, for a critical edge between two nodes. If they are in different trees, exactly one gradient
    /// path joins the edge to the root of the first. That path is reversed, and the second tree's root is root of both.
    /// </summary>
    public bool TryCancel(int cancelled, int kept)
    {
        if (Connected(cancelled, kept))
        {
            return false;
        }

        MakeRoot(cancelled + 1);
        _nodes[cancelled + 1].Parent = kept + 1;
        return true;
    }

    public int Root(int node)
    {
        Access(++node);
        for (; _nodes[node].Left != 0; PushDown(node))
        {
            node = _nodes[node].Left;
        }

        Splay(node);
        return node - 1;
    }

    /// <summary>The nodes must be neighbours.</summary>
    public void Cut(int a, int b)
    {
        MakeRoot(a + 1);
        Access(b + 1);
        _nodes[b + 1].Left = 0;
        _nodes[a + 1].Parent = 0;
    }

    private void MakeRoot(int node)
    {
        Access(node);
        _reversed[node] ^= true;
    }

    private void Access(int node)
    {
        for (int above = node, below = 0; above != 0; below = above, above = _nodes[above].Parent)
        {
            Splay(above);
            _nodes[above].Right = below;
        }

        Splay(node);
    }

    private void Splay(int node)
    {
        var nodes = _nodes;
        while (!IsSplayRoot(nodes, node))
        {
            int parent = nodes[node].Parent;
            bool twoLevels = !IsSplayRoot(nodes, parent);
            if (twoLevels)
            {
                PushDown(nodes[parent].Parent);
            }

            PushDown(parent);
            PushDown(node);
            if (twoLevels)
            {
                bool inLine = nodes[nodes[parent].Parent].Left == parent == (nodes[parent].Left == node);
                Rotate(nodes, inLine ? parent : node);
            }

            Rotate(nodes, node);
        }

        PushDown(node);
    }

    private void PushDown(int node)
    {
        if (_reversed[node])
        {
            ref var n = ref _nodes[node];
            (n.Left, n.Right) = (n.Right, n.Left);
            _reversed[n.Left] ^= true;
            _reversed[n.Right] ^= true;
            _reversed[node] = false;
        }
    }

    private static bool IsSplayRoot(Node[] nodes, int node)
    {
        ref var parent = ref nodes[nodes[node].Parent];
        return parent.Left != node && parent.Right != node;
    }

    // Slot 0 takes writes to its parent, which nothing reads; its children stay 0.
    private static void Rotate(Node[] nodes, int node)
    {
        ref var n = ref nodes[node];
        int parent = n.Parent;
        ref var p = ref nodes[parent];
        ref var grandparent = ref nodes[p.Parent];
        if (grandparent.Left == parent)
        {
            grandparent.Left = node;
        }
        else if (grandparent.Right == parent)
        {
            grandparent.Right = node;
        }

        n.Parent = p.Parent;
        p.Parent = node;
        if (p.Left == node)
        {
            p.Left = n.Right;
            nodes[p.Left].Parent = parent;
            n.Right = parent;
        }
        else
        {
            p.Right = n.Left;
            nodes[p.Right].Parent = parent;
            n.Left = parent;
        }
    }

    private struct Node
    {
        public int Parent;
        public int Left;
        public int Right;
    }
}
