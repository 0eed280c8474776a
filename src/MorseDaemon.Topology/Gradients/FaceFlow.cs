using System.Runtime.CompilerServices;

namespace MorseDaemon.Topology;

/// <summary>
/// The gradient between edges and faces: one spanning tree for each sheet, ending at a gate if the sheet has an edge
/// of degree 1 and at a critical face if not. The edges that it leaves unpaired are the frame.
/// </summary>
internal sealed class FaceFlow(CellComplex complex, SheetTable sheets, EdgeRoles roles, VertexFlow frame)
{
    private readonly LinkCutForest _forest = new(complex.FaceLimit);

    /// <summary>The paper's frame flow: expands breadth first from a face, finding its sheet, orientation and rim sides on the way.</summary>
    /// <param name="anchor">A face that is in no sheet yet.</param>
    /// <param name="queue">Scratch, with room for every face.</param>
    /// <param name="rimSides">Receives the sides on edges whose degree is not 2.</param>
    [MethodImpl(Bulk.Pass)]
    public void Expand(Face anchor, Face[] queue, List<Side> rimSides)
    {
        int label = sheets.AddSheet();
        bool orientable = true;
        sheets.Enter(queue[0] = anchor, label, flipped: false);
        for (int head = 0, tail = 1; head < tail; head++)
        {
            if (tail - head > 24)
            {
                PrefetchAhead(queue, head);
            }

            var face = queue[head];
            bool flipped = sheets.IsFlipped(face);
            foreach (var side in complex.Sides(face))
            {
                var twin = complex.Twin(side);
                if (!twin.Exists)
                {
                    sheets.Mark(side, complex.Radial(side) == side ? SideMarks.Rim | SideMarks.Free : SideMarks.Rim);
                    rimSides.Add(side);
                    continue;
                }

                var neighbour = complex.FaceOf(twin);
                bool flip = flipped ^ complex.RunSameWay(side, twin);
                if (sheets.LabelOf(neighbour) == 0)
                {
                    sheets.Enter(queue[tail++] = neighbour, label, flip);
                    roles.Add(complex.EdgeOf(side), EdgeRole.Join);
                    _forest.Attach(neighbour, face);
                }
                else
                {
                    orientable &= sheets.IsFlipped(neighbour) == flip;
                }
            }
        }

        ref var sheet = ref sheets.Change(label);
        sheet.Anchor = anchor;
        sheet.Orientable = orientable;
        sheet.Gate = sheet.FirstFree;
        if (sheet.Gate.Exists)
        {
            roles.Add(complex.EdgeOf(sheet.Gate), EdgeRole.Gate);
        }
    }

    /// <summary>Mends the trees after an edit, once the sheets are up to date. Each link cancels a critical face.</summary>
    public void Repair(PieceSearch<JoinGraph> search)
    {
        _forest.Grow(complex.FaceLimit);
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

    /// <summary>Each line reads what the line before asked for some faces earlier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PrefetchAhead(Face[] queue, int head)
    {
        complex.Prefetch(queue[head + 24]);
        complex.Prefetch(complex.FirstSide(queue[head + 16]));
        foreach (var side in complex.Sides(queue[head + 8]))
        {
            complex.Prefetch(complex.Radial(side));
        }
    }

    /// <summary>Undoes the pairs that the edit broke, and hands new and unpaired edges to the frame.</summary>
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

        foreach (var (edge, side, twin) in complex.Changes.Edges)
        {
            if (roles.Has(edge, EdgeRole.Join))
            {
                _forest.Cut(complex.FaceOf(side), complex.FaceOf(twin));
                roles.Remove(edge, EdgeRole.Join);
            }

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
        Face face = complex.FaceOf(side), neighbour = complex.FaceOf(complex.Radial(side));
        if (!roles.Has(complex.EdgeOf(side), EdgeRole.Join) && _forest.TryCancel(face, neighbour))
        {
            Pair(complex.EdgeOf(side), EdgeRole.Join);
        }
    }

    /// <summary>Any free side will do. A critical one among the newest few spares the frame a repair.</summary>
    private Side ChooseGate(Side firstFree)
    {
        var side = firstFree;
        for (int tries = 0; tries < 8 && side.Exists; tries++, side = sheets.NextListed(side))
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
