using System.Runtime.InteropServices;

namespace MorseDaemon.Topology;

/// <summary>
/// The boundary loops of the cut-open sheets: marks one side of each, and counts those that are holes.
/// </summary>
internal sealed class Rims
{
    /// <summary>
    /// A label saves an edit from walking a whole rim. One this short that is no hole, as every inner wall has, gets
    /// none until an edit comes by.
    /// </summary>
    private const int ShortRim = 16;

    private readonly CellComplex _complex;
    private readonly SheetTable _sheets;
    private readonly PagedArray<int> _labelOf;
    private readonly SlotPool _labels = new(1);
    private readonly List<int> _groupLabels = [];
    private Rim[] _rims = new Rim[4];

    public Rims(CellComplex complex, SheetTable sheets)
    {
        _complex = complex;
        _sheets = sheets;
        _labelOf = new(complex.SideLimit);
    }

    /// <summary>The rims that have an edge of degree 1.</summary>
    public int Holes { get; private set; }

    private PieceSearch<RimGraph> Search => field ??= new(new RimGraph(_complex, _labelOf), _complex.SideLimit);

    /// <summary>One side of each hole.</summary>
    public IEnumerable<Side> HoleLeads() =>
        _rims.Take(_labels.Limit).Where(rim => rim.FreeSides > 0).Select(rim => rim.Lead);

    /// <summary>Traces every rim, and marks the open fans along it. The rim sides must be marked.</summary>
    public void Build(Fans fans)
    {
        var rim = new List<Side>();
        for (var start = _sheets.NextUnwalkedRimSide(0); start.Exists; start = _sheets.NextUnwalkedRimSide(start + 1))
        {
            rim.Clear();
            var marks = SideMarks.None;
            var (side, enteredAtTail) = (start, true);
            do
            {
                rim.Add(side);
                marks |= _sheets.MarksOf(side);
                (side, enteredAtTail) = fans.MarkOpenFan(side, !enteredAtTail);
            } while (side != start);

            _sheets.Change(_sheets.LabelOf(start)).Fans += rim.Count;
            if (rim.Count <= ShortRim && (marks & SideMarks.Free) == 0)
            {
                _sheets.Mark(start, SideMarks.LeadsRim);
                continue;
            }

            int label = AddRim();
            foreach (var member in rim)
            {
                Enter(member, label);
            }
        }
    }

    /// <summary>Takes a side out of its rim, if it is in one. Its marks must be those with which it entered.</summary>
    public void Leave(Side side)
    {
        int label = _labelOf[side];
        if (label == 0)
        {
            _sheets.Unmark(side, SideMarks.LeadsRim);
            return;
        }

        _labelOf.At(side) = 0;
        ref var rim = ref _rims[label];
        if ((_sheets.MarksOf(side) & SideMarks.Free) != 0 && --rim.FreeSides == 0)
        {
            Holes--;
        }

        if (rim.Lead == side)
        {
            rim.Lead = Side.None;
            _sheets.Unmark(side, SideMarks.LeadsRim);
        }

        if (--rim.Sides == 0)
        {
            _labels.Free(label);
        }
    }

    /// <summary>
    /// Labels the rims through the touched vertices again. The sides of changed edges must have left theirs.
    /// </summary>
    public void Repair(EditSites sites)
    {
        foreach (var vertex in _complex.Changes.Vertices)
        {
            foreach (var edge in _complex.Edges(vertex))
            {
                if (_complex.Degree(edge) != 2)
                {
                    foreach (var side in _complex.Sides(edge))
                    {
                        Search.Seed(side, sites.Of(vertex));
                    }
                }
            }
        }

        Search.Run();
        CollectionsMarshal.SetCount(_groupLabels, Search.SeedCount);
        var labels = CollectionsMarshal.AsSpan(_groupLabels);
        labels.Clear();
        foreach (var lane in Search.Lanes)
        {
            labels[lane.Group] = lane.Label;
        }

        foreach (ref readonly var visit in Search.Visits)
        {
            ref int label = ref labels[Search.Place(visit).Group];
            label = label == 0 ? AddRim() : label;
            if (_labelOf[visit.Node] != label)
            {
                Leave(new(visit.Node));
                Enter(new(visit.Node), label);
            }
        }

        // A rim whose lead went to another needs a new one, even if no side entered it.
        foreach (var lane in Search.Lanes)
        {
            EnsureLead(new(Search.Visits[lane.Head].Node), lane.Label);
        }

        Search.Clear();
        Capacity.Reset(_groupLabels);
    }

    private int AddRim()
    {
        int label = _labels.Take();
        Capacity.Ensure(ref _rims, _labels.Limit);
        _rims[label] = new Rim { Lead = Side.None };
        return label;
    }

    private void Enter(Side side, int label)
    {
        _labelOf.At(side) = label;
        _rims[label].Sides++;
        if ((_sheets.MarksOf(side) & SideMarks.Free) != 0 && _rims[label].FreeSides++ == 0)
        {
            Holes++;
        }

        EnsureLead(side, label);
    }

    private void EnsureLead(Side side, int label)
    {
        if (!_rims[label].Lead.Exists)
        {
            _rims[label].Lead = side;
            _sheets.Mark(side, SideMarks.LeadsRim);
        }
    }

    private struct Rim
    {
        public int Sides;
        public int FreeSides;
        public Side Lead;
    }

    private readonly struct RimGraph(CellComplex complex, PagedArray<int> labels) : ILabelledGraph
    {
        public int Label(int node) => labels[node];

        public void AddLinks(int node, List<Link> links)
        {
            links.Add(new(RimWalk.Beyond(complex, new(node), atTail: true).Side, Side.None, false));
            links.Add(new(RimWalk.Beyond(complex, new(node), atTail: false).Side, Side.None, false));
        }
    }
}
