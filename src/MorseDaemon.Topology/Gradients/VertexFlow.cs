using System.Runtime.CompilerServices;

namespace MorseDaemon.Topology;

/// <summary>
/// The gradient between vertices and edges: one spanning tree of the frame for each component. The frame's other
/// edges are critical. Pairing an edge with a face is a collapse, so the frame has the components of the complex.
/// </summary>
internal sealed class VertexFlow(CellComplex complex, EdgeRoles roles)
{
    private readonly List<Edge> _entered = [];
    private readonly List<Edge> _leaving = [];
    private readonly List<(Vertex Vertex, Edge Via)> _near = [];
    private readonly List<(Vertex Vertex, Edge Via)> _far = [];
    private LinkCutForest _forest = new(0);
    private int _branches;
    private long _budget;

    public int Components => complex.VertexCount - _branches;

    /// <summary>Spans the frame breadth first, in linear time. No edge may be a branch or critical yet.</summary>
    [MethodImpl(Bulk.Pass)]
    public void Build()
    {
        _forest = new(complex.VertexLimit);
        _branches = 0;
        var (starts, arcs) = FrameByVertex();
        var reached = new bool[complex.VertexLimit];
        var queue = LargeArray.Blank<int>(complex.VertexLimit);
        for (int root = 0; root < reached.Length; root++)
        {
            if (reached[root])
            {
                continue;
            }

            reached[queue[0] = root] = true;
            for (int head = 0, tail = 1; head < tail; head++)
            {
                int vertex = queue[head];
                if (tail - head > 8)
                {
                    Bulk.Prefetch(ref starts[queue[head + 8]]);
                    Bulk.Prefetch(ref arcs[starts[queue[head + 4]]]);
                }

                foreach (var (edge, other) in arcs.AsSpan(starts[vertex]..starts[vertex + 1]))
                {
                    if (!reached[other])
                    {
                        reached[queue[tail++] = other] = true;
                        roles.Add(edge, EdgeRole.Branch);
                        _forest.Attach(other, vertex);
                        _branches++;
                    }
                }
            }
        }

        for (var edge = new Edge(0); edge < complex.EdgeLimit; edge = new(edge + 1))
        {
            if (IsUnpaired(edge))
            {
                roles.MakeCritical(edge);
            }
        }
    }

    /// <summary>An edge joins the frame. It is critical at least until <see cref="Repair"/>.</summary>
    public void Enter(Edge edge)
    {
        roles.MakeCritical(edge);
        _entered.Add(edge);
    }

    /// <summary>An edge leaves the frame, being removed or paired with a face. A branch stays in its tree until <see cref="Repair"/>.</summary>
    public void Leave(Edge edge)
    {
        roles.DropCritical(edge);
        if (roles.Has(edge, EdgeRole.Branch))
        {
            _leaving.Add(edge);
        }
    }

    /// <summary>
    /// Cancels each new critical edge that joins two trees, then cuts the leaving branches one at a time. So at any
    /// moment there is only one cut for a critical edge to cross.
    /// </summary>
    public void Repair()
    {
        _forest.Grow(complex.VertexLimit);
        foreach (var edge in _entered)
        {
            TryCancel(edge);
        }

        // A step of a search costs about as much as eight edges of a build.
        _budget = 1024 + (16L * _leaving.Count) + (complex.EdgeCount / 16);
        foreach (var edge in _leaving)
        {
            var (from, to) = complex.Ends(edge);
            _forest.Cut(from, to);
            roles.Remove(edge, EdgeRole.Branch);
            _branches--;
            Reconnect(from, to);
            if (_budget < 0)
            {
                Rebuild();
                break;
            }
        }

        Capacity.Reset(_entered);
        Capacity.Reset(_leaving);
        Capacity.Reset(_near);
        Capacity.Reset(_far);
    }

    private bool IsUnpaired(Edge edge) => (roles[edge] == EdgeRole.None) & complex.IsLive(edge);

    /// <summary>The frame alone, packed: the edges at vertex v are from Starts[v] to Starts[v + 1]. It is a third of all edges.</summary>
    [MethodImpl(Bulk.Pass)]
    private (int[] Starts, (Edge Edge, Vertex Other)[] Arcs) FrameByVertex()
    {
        var starts = LargeArray.Zeroed<int>(complex.VertexLimit + 2);
        var frame = LargeArray.Blank<Edge>(complex.EdgeLimit + 1);
        int count = 0;
        for (var edge = new Edge(0); edge < complex.EdgeLimit; edge = new(edge + 1))
        {
            frame[count] = edge;
            count += Convert.ToInt32(IsUnpaired(edge));
        }

        foreach (var edge in frame.AsSpan(0, count))
        {
            starts[complex.Ends(edge).From + 2]++;
            starts[complex.Ends(edge).To + 2]++;
        }

        for (int vertex = 1; vertex < starts.Length; vertex++)
        {
            starts[vertex] += starts[vertex - 1];
        }

        var arcs = LargeArray.Blank<(Edge, Vertex)>((2 * count) + 1);
        foreach (var edge in frame.AsSpan(0, count))
        {
            var (from, to) = complex.Ends(edge);
            arcs[starts[from + 1]++] = (edge, to);
            arcs[starts[to + 1]++] = (edge, from);
        }

        return (starts, arcs);
    }

    /// <summary>
    /// Looks for a critical edge across the cut in three places in turn: in each of the two trees, outwards from the
    /// cut, and in the list of all, newest first. When any one is used up there is none, and the component has split.
    /// </summary>
    private void Reconnect(Vertex from, Vertex to)
    {
        _near.Clear();
        _far.Clear();
        _near.Add((from, Edge.None));
        _far.Add((to, Edge.None));
        for (int step = 0; step < _near.Count && step < _far.Count && step < roles.Critical.Length && _budget >= 0; step++)
        {
            if (TryCancel(roles.Critical[^(step + 1)]) || Explore(_near, step) || Explore(_far, step))
            {
                return;
            }
        }
    }

    private bool Explore(List<(Vertex Vertex, Edge Via)> tree, int step)
    {
        var (vertex, via) = tree[step];
        foreach (var edge in complex.Edges(vertex))
        {
            _budget--;
            if (roles.Has(edge, EdgeRole.Branch) && edge != via)
            {
                tree.Add((complex.Across(edge, vertex), edge));
            }
            else if (TryCancel(edge))
            {
                return true;
            }
        }

        return false;
    }

    private bool TryCancel(Edge edge)
    {
        if (!roles.Has(edge, EdgeRole.Critical))
        {
            return false;
        }

        _budget--;
        var (from, to) = complex.Ends(edge);
        if (!_forest.TryCancel(from, to))
        {
            return false;
        }

        roles.DropCritical(edge);
        roles.Add(edge, EdgeRole.Branch);
        _branches++;
        return true;
    }

    private void Rebuild()
    {
        for (var edge = new Edge(0); edge < complex.EdgeLimit; edge = new(edge + 1))
        {
            roles.DropCritical(edge);
            roles.Remove(edge, EdgeRole.Branch);
        }

        Build();
    }
}
