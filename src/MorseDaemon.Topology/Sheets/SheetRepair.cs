using System.Runtime.InteropServices;

namespace MorseDaemon.Topology;

/// <summary>
/// Gives each face its sheet and orientation after an edit. A local edit costs the faces round it; a split or merge
/// costs the smaller part; the whole sheet is visited only if its orientations must be found anew.
/// </summary>
internal sealed class SheetRepair(
    CellComplex complex,
    SheetTable sheets,
    SheetBoundaries boundaries,
    ISurvivingTrees trees
)
{
    private readonly List<Outcome> _outcomes = [];
    private readonly PagedArray<bool> _claimed = new();
    private readonly ParityUnion _oldAndNew = new();
    private readonly PagedArray<int> _removedMember = new();
    private bool? _oddCyclesSurvive;

    /// <summary>The search of the edit under way, whose paths the gradient follows to mend its trees.</summary>
    public PieceSearch<JoinGraph> Search { get; } = new(new JoinGraph(complex, sheets), complex.FaceLimit);

    private Shortcuts Shortcuts => field ??= new(complex, sheets, trees, Search);

    private Action KeepPace => field ??= Shortcuts.KeepPace;

    /// <summary>
    /// The removed faces must have left their sheets, and the changed edges their seams. The other marks must be as
    /// before the edit.
    /// </summary>
    public void Run(EditSites sites)
    {
        Seed(sites);
        Search.Run(KeepPace);
        LookForTwists();
        Shortcuts.Clear();
        CollectionsMarshal.SetCount(_outcomes, Search.SeedCount);
        var outcomes = CollectionsMarshal.AsSpan(_outcomes);
        outcomes.Clear();

        _oddCyclesSurvive = null;
        var lanes = Search.Lanes;
        for (int start = 0, end = 0; start < lanes.Length; start = end)
        {
            while (end < lanes.Length && lanes[end].Label == lanes[start].Label)
            {
                end++;
            }

            Orient(start, end, outcomes);
        }

        ChooseLabels(outcomes);
        Relabel(outcomes);
        Capacity.Reset(_outcomes);
    }

    private void Seed(EditSites sites)
    {
        foreach (var face in complex.Changes.AddedFaces)
        {
            if (complex.IsCell(face))
            {
                Search.Seed(face, sites.Of(complex.EdgeOf(complex.FirstSide(face))));
            }
        }

        foreach (var (edge, oldSide, oldTwin) in complex.Changes.Edges)
        {
            if (oldSide.Exists)
            {
                SeedFaceOf(oldSide, sites.Of(edge));
                SeedFaceOf(oldTwin, sites.Of(edge));
            }

            if (complex.Degree(edge) == 2)
            {
                foreach (var side in complex.Sides(edge))
                {
                    SeedFaceOf(side, sites.Of(edge));
                }
            }
        }
    }

    private void SeedFaceOf(Side side, int site)
    {
        if (complex.IsLive(complex.FaceOf(side)))
        {
            Search.Seed(complex.FaceOf(side), site);
        }
    }

    /// <summary>
    /// New joins that disagree with a sheet's orientations make it non-orientable, if their two sides are also joined
    /// the old way. A shortcut shows that without a visit to the whole sheet.
    /// </summary>
    private void LookForTwists()
    {
        foreach (var lane in Search.Lanes)
        {
            if (!sheets.HasSeam(lane.Label) && !Search.HasOddCycle(lane.Group) && !FrontierAgrees(lane, out _))
            {
                Shortcuts.Try(sheets[lane.Label].Faces / 2);
                Search.Resume();
                return;
            }
        }
    }

    /// <summary>
    /// Settles whether the sheet of some lanes is orientable: from what has been seen if possible, or else by seeing
    /// all of it.
    /// </summary>
    private void Orient(int start, int end, Span<Outcome> outcomes)
    {
        var lanes = Search.Lanes[start..end];
        int label = lanes[0].Label;
        bool odd = false;
        bool agree = !sheets.HasSeam(label);
        foreach (var lane in lanes)
        {
            odd |= Search.HasOddCycle(lane.Group);
            agree &= FrontierAgrees(lane, out outcomes[lane.Group].Flip);
        }

        odd = odd || (sheets.HasSeam(label) && (_oddCyclesSurvive ??= OddCyclesSurvive()));
        for (int i = 0; i < lanes.Length; i++)
        {
            if (odd || agree)
            {
                outcomes[lanes[i].Group].Label = label;
                outcomes[lanes[i].Group].OddElsewhere = odd;
                _claimed.At(label) = true;
            }
            else
            {
                Search.Exhaust(start + i);
            }
        }
    }

    /// <summary>
    /// Whether the orientation found by the search matches the old one all along the frontier, or its opposite all
    /// along.
    /// </summary>
    private bool FrontierAgrees(Lane lane, out bool opposite)
    {
        opposite = Differs(lane.Head);
        for (int visit = lane.Head; visit >= 0; visit = Search.Visits[visit].Next)
        {
            if (Differs(visit) != opposite)
            {
                return false;
            }
        }

        return true;

        bool Differs(int visit) =>
            Search.Place(Search.Visits[visit]).Odd != sheets.IsFlipped(new(Search.Visits[visit].Node));
    }

    /// <summary>
    /// Whether the joins that the edit broke and the joins that the search followed have no odd cycle between them.
    /// If so, any old loop that reversed orientation can be led round the edit, and still reverses it.
    /// </summary>
    private bool OddCyclesSurvive()
    {
        _oldAndNew.Clear();
        bool balanced = true;
        for (int seed = 0; seed < Search.SeedCount; seed++)
        {
            balanced &= !Search.HasOddCycle(_oldAndNew.Add());
        }

        foreach (var face in complex.Changes.RemovedFaces)
        {
            _removedMember.At(face) = _oldAndNew.Add();
        }

        foreach (var (_, side, twin) in complex.Changes.Edges)
        {
            if (side.Exists)
            {
                var (a, oddA) = Member(complex.FaceOf(side));
                var (b, oddB) = Member(complex.FaceOf(twin));
                _oldAndNew.Tie(a, b, oddA ^ oddB ^ complex.RunSameWay(side, twin));
                balanced &= !_oldAndNew.HasOddCycle(_oldAndNew.Find(a).Root);
            }
        }

        return balanced;

        (int, bool) Member(Face face) =>
            complex.IsLive(face) ? Search.Place(Search.VisitOf(face)) : (_removedMember[face], false);
    }

    /// <summary>A group visited whole keeps an old label if it can, and with it the anchor and the gate.</summary>
    private void ChooseLabels(Span<Outcome> outcomes)
    {
        var seeds = Search.Visits[..Search.SeedCount];
        foreach (ref readonly var seed in seeds)
        {
            var (group, odd) = Search.Place(seed);
            int old = sheets.LabelOf(new Face(seed.Node));
            if (outcomes[group].Label == 0 && old != 0 && !_claimed[old])
            {
                outcomes[group].Label = old;
                outcomes[group].Flip = odd != sheets.IsFlipped(new(seed.Node));
                _claimed.At(old) = true;
            }
        }

        for (int group = 0; group < seeds.Length; group++)
        {
            if (Search.Place(seeds[group]).Group == group)
            {
                ref var outcome = ref outcomes[group];
                _claimed.At(outcome.Label) = false;
                outcome.Label = outcome.Label == 0 ? sheets.AddSheet() : outcome.Label;
                outcome.Orientable = !outcome.OddElsewhere && !Search.HasOddCycle(group);
                sheets.Change(outcome.Label).Orientable = outcome.Orientable;
            }
        }
    }

    private void Relabel(Span<Outcome> outcomes)
    {
        foreach (ref readonly var visit in Search.Visits)
        {
            var face = new Face(visit.Node);
            var (group, odd) = Search.Place(visit);
            int label = outcomes[group].Label;
            int old = sheets.LabelOf(face);
            bool flipped = outcomes[group].Orientable ? odd != outcomes[group].Flip : sheets.IsFlipped(face);
            if (old != 0 && outcomes[group].Orientable && sheets.HasSeam(old))
            {
                foreach (var side in complex.Sides(face))
                {
                    sheets.Unmark(side, SideMarks.Seam);
                }
            }

            if (old == 0)
            {
                sheets.Enter(face, label, flipped);
            }
            else if (old != label || flipped != sheets.IsFlipped(face))
            {
                sheets.Move(face, label, flipped);
                boundaries.Invalidate(face);
            }
        }

        foreach (ref readonly var seed in Search.Visits[..Search.SeedCount])
        {
            ref var sheet = ref sheets.Change(sheets.LabelOf(new Face(seed.Node)));
            sheet.Anchor = sheet.Anchor.Exists ? sheet.Anchor : new(seed.Node);
        }
    }

    /// <summary>What becomes of one group of the search.</summary>
    private struct Outcome
    {
        public int Label;

        /// <summary>Whether the search's orientation is the opposite of the one to store.</summary>
        public bool Flip;

        /// <summary>Whether the part not visited is known to reverse orientation.</summary>
        public bool OddElsewhere;
        public bool Orientable;
    }
}
