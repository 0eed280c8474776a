namespace MorseDaemon.Topology;

/// <summary>
/// The gradient between vertices and edges: one spanning tree of the frame for each component. The frame's other
/// edges are critical. Pairing an edge with a face is a collapse, so the frame has the components of the complex.
/// </summary>
internal sealed class VertexFlow(CellComplex complex, EdgeRoles roles)
{
    /// <summary>
    /// The steps that a repair may search before it rebuilds: a base, some for each cut, and a share of the edges.
    /// </summary>
    private const int BaseSteps = 1024;
    private const long StepsPerCut = 16;
    private const int EdgesPerStep = 16;

    private readonly List<Edge> _entered = [];
    private readonly List<Edge> _leaving = [];
    private readonly List<(Vertex Vertex, Edge Via)> _near = [];
    private readonly List<(Vertex Vertex, Edge Via)> _far = [];
    private LinkCutForest _forest = new(0);
    private int _branches;
    private long _budget;

    public int Components => complex.VertexCount - _branches;

    /// <summary>No edge may be a branch or critical yet.</summary>
    public void Build() => _branches = new FrameSpan(complex, roles).Run();

    /// <summary>Makes the link-cut forest, which only a repair needs.</summary>
    public void Index()
    {
        var forest = _forest = new(complex.VertexLimit);
        for (int slot = 0, limit = complex.EdgeLimit; slot < limit; slot++)
        {
            if (roles.Has(new(slot), EdgeRole.Branch))
            {
                var (from, to) = complex.Ends(new(slot));
                forest.AddEdge(from, to);
            }
        }

        forest.Balance();
    }

    /// <summary>An edge joins the frame. It is critical at least until <see cref="Repair"/>.</summary>
    public void Enter(Edge edge)
    {
        roles.MakeCritical(edge);
        _entered.Add(edge);
    }

    /// <summary>
    /// An edge leaves the frame, being removed or paired with a face. A branch stays in its tree until
    /// <see cref="Repair"/>.
    /// </summary>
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
        _budget = BaseSteps + (StepsPerCut * _leaving.Count) + (complex.EdgeCount / EdgesPerStep);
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
        for (
            int step = 0;
            step < _near.Count && step < _far.Count && step < roles.Critical.Length && _budget >= 0;
            step++
        )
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
        Index();
    }
}
