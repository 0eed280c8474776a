using System.Runtime.CompilerServices;

namespace MorseDaemon.Topology;

// Building, in linear time. Hanging each node under its parent would do for the amortised bound, but would leave the
// first edits to pay for every path that they meet: for a cut across a tube, half the mesh. So each heavy path starts
// as a balanced tree.
internal sealed partial class LinkCutForest
{
    /// <summary>
    /// Adds an edge to a new forest. Until <see cref="Balance"/>, a node's Parent is the exclusive or of its
    /// neighbours, and Left is their number.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddEdge(int a, int b)
    {
        ref var first = ref _nodes[a + 1];
        ref var second = ref _nodes[b + 1];
        first.Parent ^= b + 1;
        first.Left++;
        second.Parent ^= a + 1;
        second.Left++;
    }

    /// <summary>Makes the forest ready for use, once all its edges are added.</summary>
    public void Balance()
    {
        var nodes = _nodes;
        var scratch = LargeArray.Zeroed<int>(nodes.Length);
        PeelLeaves(nodes, descendants: scratch);

        // Every node is on the path down from a node that is not its parent's heavy child.
        var isHead = _reversed;
        isHead.AsSpan().Fill(true);
        foreach (ref readonly var node in nodes.AsSpan())
        {
            isHead[node.Right] = false;
        }

        for (int head = 1; head < nodes.Length; head++)
        {
            if (isHead[head] && nodes[head].Right != 0)
            {
                int length = 0;
                for (int node = head; node != 0; node = nodes[node].Right)
                {
                    scratch[length++] = node;
                }

                Hang(nodes, scratch.AsSpan(0, length), nodes[head].Parent);
            }
        }

        Array.Clear(isHead);
    }

    /// <summary>Leaves each node with its parent, no Left, and as Right its child with the most descendants.</summary>
    private static void PeelLeaves(Node[] nodes, int[] descendants)
    {
        for (int sweep = 1; sweep < nodes.Length; sweep++)
        {
            for (int leaf = sweep; leaf <= sweep && nodes[leaf].Left == 1; leaf = nodes[leaf].Parent)
            {
                nodes[leaf].Left = 0;
                int above = nodes[leaf].Parent;
                ref var parent = ref nodes[above];
                parent.Parent ^= leaf;
                parent.Left--;
                parent.Right = descendants[leaf] >= descendants[parent.Right] ? leaf : parent.Right;
                descendants[above] += descendants[leaf] + 1;
            }
        }
    }

    /// <summary>Makes a path, from the top down, into a balanced splay tree, and returns its root.</summary>
    private static int Hang(Node[] nodes, ReadOnlySpan<int> path, int parent)
    {
        int middle = path.Length / 2;
        int root = path[middle];
        nodes[root] = new()
        {
            Parent = parent,
            Left = middle == 0 ? 0 : Hang(nodes, path[..middle], root),
            Right = middle + 1 == path.Length ? 0 : Hang(nodes, path[(middle + 1)..], root),
        };
        return root;
    }
}
