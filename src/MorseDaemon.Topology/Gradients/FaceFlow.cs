namespace MorseDaemon.Topology;

/// <summary>
/// The gradient between edges and faces: one spanning tree for each sheet, ending at a gate if the sheet has an edge
/// of degree 1 and at a critical face if not. The edges that it leaves unpaired are the frame.
/// </summary>
internal sealed class FaceFlow(CellComplex complex, SheetTable sheets, EdgeRoles roles, VertexFlow frame)
    : ISurvivingTrees
{
    /// <summary>How many edges ahead their sides are prefetched.</summary>
    private const int EdgesAhead = 16;

    /// <summary>How many free sides are tried for a gate whose edge is critical already.</summary>
    private const int GateTries = 8;

    private LinkCutForest _forest = new(0);

    public ReadOnlySpan<Edge> CriticalEdges => roles.Critical;

    public int TreeOf(Face face) => _forest.Root(face);

    /// <summary>Gives the sheets their gates, after the expansion.</summary>
    public void Build()
    {
        for (int label = 1; label < sheets.LabelLimit; label++)
        {
            if (sheets[label].FirstFree is { Exists: true } gate)
            {
                sheets.Change(label).Gate = gate;
                roles.Add(complex.EdgeOf(gate), EdgeRole.Gate);
            }
        }
    }

    /// <summary>Makes the link-cut forest, which only a repair needs.</summary>
    public void Index()
    {
        var forest = _forest = new(complex.FaceLimit);
        for (int slot = 0, limit = complex.EdgeLimit; slot < limit; slot++)
        {
            var edge = new Edge(slot);
            if (slot + EdgesAhead < limit)
            {
                complex.PrefetchRadial(complex.FirstSide(new Edge(slot + EdgesAhead)));
            }

            if (roles.Has(edge, EdgeRole.Join))
            {
                var side = complex.FirstSide(edge);
                forest.AddEdge(complex.FaceOf(side), complex.FaceOf(complex.Radial(side)));
            }
        }

        forest.Balance();
    }

    /// <summary>Begins a repair, by cutting the trees at the edges that the edit changed.</summary>
    public void Cut()
    {
        _forest.Grow(complex.FaceLimit);
        foreach (var (edge, side, twin) in complex.Changes.Edges)
        {
            if (roles.Has(edge, EdgeRole.Join))
            {
                _forest.Cut(complex.FaceOf(side), complex.FaceOf(twin));
                roles.Remove(edge, EdgeRole.Join);
            }
        }
    }

    /// <summary>
    /// Mends the trees after an edit, once the sheets are up to date. Each link cancels a critical face.
    /// </summary>
    public void Repair(PieceSearch<JoinGraph> search)
    {
        Unpair();

        // The edit's own critical edges first: they cost the frame nothing.
        foreach (var change in complex.Changes.Edges)
        {
            if (complex.Degree(change.Edge) == 2 && roles.Has(change.Edge, EdgeRole.Critical))
            {
                Offer(complex.FirstSide(change.Edge));
            }
        }

        // Trees of one sheet that are still apart touch somewhere on the paths by which the search found it whole.
        var visits = search.Visits;
        foreach (var meeting in search.Meetings)
        {
            if (!_forest.Connected(visits[visits[meeting.From].Seed].Node, visits[visits[meeting.To].Seed].Node))
            {
                Offer(meeting.Via);
                OfferPath(visits, meeting.From);
                OfferPath(visits, meeting.To);
            }
        }

        foreach (var change in sheets.Changes)
        {
            ref var sheet = ref sheets.Change(change.Label);
            if (sheet.FreeSides > 0 && !sheet.Gate.Exists)
            {
                sheet.Gate = ChooseGate(sheet.FirstFree);
                Pair(complex.EdgeOf(sheet.Gate), EdgeRole.Gate);
            }
        }
    }

    /// <summary>Undoes the gates that the edit broke, and hands new and unpaired edges to the frame.</summary>
    private void Unpair()
    {
        foreach (var change in sheets.Changes)
        {
            var gate = sheets[change.Label].Gate;
            if (gate.Exists && (sheets.LabelOf(gate) != change.Label || (sheets.MarksOf(gate) & SideMarks.Free) == 0))
            {
                sheets.Change(change.Label).Gate = Side.None;
                roles.Remove(complex.EdgeOf(gate), EdgeRole.Gate);
                frame.Enter(complex.EdgeOf(gate));
            }
        }

        foreach (var (edge, _, _) in complex.Changes.Edges)
        {
            if (!complex.IsLive(edge))
            {
                frame.Leave(edge);
            }
            else if (roles[edge] == EdgeRole.None)
            {
                frame.Enter(edge);
            }
        }
    }

    private void OfferPath(ReadOnlySpan<Visit> visits, int visit)
    {
        for (; visits[visit].Parent >= 0; visit = visits[visit].Parent)
        {
            Offer(visits[visit].Via);
        }
    }

    private void Offer(Side side)
    {
        Face face = complex.FaceOf(side),
            neighbour = complex.FaceOf(complex.Radial(side));
        if (!roles.Has(complex.EdgeOf(side), EdgeRole.Join) && _forest.TryCancel(face, neighbour))
        {
            Pair(complex.EdgeOf(side), EdgeRole.Join);
        }
    }

    /// <summary>Any free side will do. A critical one among the newest few spares the frame a repair.</summary>
    private Side ChooseGate(Side firstFree)
    {
        var side = firstFree;
        for (int tries = 0; tries < GateTries && side.Exists; tries++, side = sheets.NextFree(side))
        {
            if (roles.Has(complex.EdgeOf(side), EdgeRole.Critical))
            {
                return side;
            }
        }

        return firstFree;
    }

    private void Pair(Edge edge, EdgeRole role)
    {
        frame.Leave(edge);
        roles.Add(edge, role);
    }
}
