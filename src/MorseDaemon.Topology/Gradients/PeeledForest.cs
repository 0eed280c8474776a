namespace MorseDaemon.Topology;

/// <summary>
/// Directs a forest towards its roots by taking off leaves, in O(N). A node keeps only the sums of its edges and of its
/// neighbours, which name the last of each. So a step reads one record, where a search would read a face's whole rim.
/// </summary>
internal sealed class PeeledForest(int count)
{
    private readonly Node[] _nodes = LargeArray.Zeroed<Node>(count);

    public void Link(int a, int b, Edge edge)
    {
        _nodes[a].Add(b, edge, 1);
        _nodes[b].Add(a, edge, 1);
    }

    /// <summary>Makes a node the root of its tree, by never letting it be a leaf. Each tree needs one.</summary>
    public void Pin(int root) => _nodes[root].Degree += 2;

    /// <summary>Writes, for each node but the roots, its edge towards the root.</summary>
    public void Peel(Edge[] edgeOf)
    {
        var nodes = _nodes;
        for (int start = 0; start < nodes.Length; start++)
        {
            // A node that lies ahead is left for its own turn, which keeps most reads in order.
            int leaf = start;
            while (leaf <= start && nodes[leaf] is { Degree: 1 } node)
            {
                edgeOf[leaf] = new(node.Edges);
                nodes[node.Neighbours].Add(leaf, node.Edges, -1);
                leaf = node.Neighbours;
            }
        }
    }

    private struct Node
    {
        public int Degree;
        public int Edges;
        public int Neighbours;

        public void Add(int neighbour, int edge, int times)
        {
            Degree += times;
            Edges ^= edge;
            Neighbours ^= neighbour;
        }
    }
}
