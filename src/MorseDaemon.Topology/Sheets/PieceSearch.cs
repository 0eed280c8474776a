using System.Runtime.InteropServices;

namespace MorseDaemon.Topology;

/// <summary>
/// Finds how an edit split and merged the pieces of a labelled graph, without visiting the largest.
/// The seeds must include every new node and both ends of every link made or lost.
/// </summary>
/// <remarks>
/// Searches spread from all seeds in turn, and those that meet form a group, which lies in one piece of the new graph.
/// A lane is a group's frontier within one old label. It stops once it is the only lane of its group, and the only
/// lane of its label at its site. When all have stopped, any old path can be led round each site, so the unvisited
/// nodes of a label and all groups with a lane in it are one piece. So the cost is the detour round each site, or
/// else the size of what really split off or merged in.
/// </remarks>
internal sealed class PieceSearch<TGraph>(TGraph graph, int nodes)
    where TGraph : struct, ILabelledGraph
{
    private const int LongestTurn = 1024;

    /// <summary>One more than each visited node's index among the visits.</summary>
    private readonly PagedArray<int> _visitOf = new(nodes);
    private readonly List<Visit> _visits = [];
    private readonly List<Lane> _lanes = [];
    private readonly List<int> _lanesInGroup = [];
    private readonly List<Link> _links = [];
    private readonly List<Meeting> _meetings = [];
    private readonly ParityUnion _groups = new();

    /// <summary>The edit's sites, joined where one group reaches several.</summary>
    private readonly ParityUnion _sites = new();
    private readonly List<int> _siteOfSeed = [];

    /// <summary>The seeds are the first visits. A group is named by one of its seeds.</summary>
    public int SeedCount { get; private set; }

    public ReadOnlySpan<Visit> Visits => CollectionsMarshal.AsSpan(_visits);

    /// <summary>
    /// After <see cref="Run"/>, one lane for each group that was not visited whole, in the order of their labels.
    /// </summary>
    public ReadOnlySpan<Lane> Lanes => CollectionsMarshal.AsSpan(_lanes);

    /// <summary>
    /// The links at which two groups became one. With the visits' parents they connect each group's seeds.
    /// </summary>
    public ReadOnlySpan<Meeting> Meetings => CollectionsMarshal.AsSpan(_meetings);

    public void Clear()
    {
        foreach (ref readonly var visit in Visits)
        {
            _visitOf.At(visit.Node) = 0;
        }

        Capacity.Reset(_visits);
        Capacity.Reset(_lanes);
        Capacity.Reset(_lanesInGroup);
        Capacity.Reset(_links);
        Capacity.Reset(_meetings);
        Capacity.Reset(_siteOfSeed);
        _groups.Clear();
        _sites.Clear();
        SeedCount = 0;
    }

    public void Seed(int node, int site)
    {
        while (_sites.Count <= site)
        {
            _sites.Add();
        }

        ref int visit = ref _visitOf.At(node);
        if (visit == 0)
        {
            _visits.Add(
                new Visit
                {
                    Node = node,
                    Seed = _groups.Add(),
                    Parent = -1,
                    Next = -1,
                }
            );
            _lanes.Add(
                new Lane
                {
                    Group = SeedCount,
                    Label = graph.Label(node),
                    Head = SeedCount,
                    Tail = SeedCount,
                }
            );
            _lanesInGroup.Add(0);
            _siteOfSeed.Add(site);
            visit = ++SeedCount;
        }

        _sites.Tie(_siteOfSeed[visit - 1], site, odd: false);
    }

    /// <param name="whileApart">Called between turns in which two groups have lanes of one label at one site.</param>
    public void Run(Action? whileApart = null)
    {
        foreach (ref var lane in CollectionsMarshal.AsSpan(_lanes))
        {
            Advance(ref lane, 1);
        }

        Resume(whileApart);
    }

    /// <summary>Goes on until all lanes have stopped.</summary>
    public void Resume(Action? whileApart = null)
    {
        for (int turn = 1; Regroup(out bool rivals); turn = Math.Min(LongestTurn, turn + 1 + (turn / 4)))
        {
            if (rivals)
            {
                whileApart?.Invoke();
            }

            foreach (ref var lane in CollectionsMarshal.AsSpan(_lanes))
            {
                Advance(ref lane, lane.Contested ? turn : 0);
            }
        }
    }

    /// <summary>
    /// Takes the caller's word that a path with this parity joins two seeds. If it is given a side on that path, it
    /// counts as a meeting there. <see cref="Resume"/> must follow, unless the search is running.
    /// </summary>
    public void Shortcut(int seed, int other, bool odd, Side via)
    {
        if (_groups.Tie(seed, other, odd))
        {
            _sites.Tie(_siteOfSeed[seed], _siteOfSeed[other], odd: false);
            if (via.Exists)
            {
                _meetings.Add(new(seed, other, via));
            }
        }
    }

    /// <summary>Visits all that a lane can reach. Afterwards its group may have met others.</summary>
    public void Exhaust(int lane) => Advance(ref CollectionsMarshal.AsSpan(_lanes)[lane], int.MaxValue);

    /// <summary>A visit's group, and its parity within the group.</summary>
    public (int Group, bool Odd) Place(in Visit visit)
    {
        var (group, odd) = _groups.Find(visit.Seed);
        return (group, odd ^ visit.Odd);
    }

    public ref readonly Visit VisitOf(int node) => ref Visits[_visitOf[node] - 1];

    public bool HasOddCycle(int group) => _groups.HasOddCycle(group);

    /// <summary>Drops the empty lanes, joins those that have met, and returns whether any must go on.</summary>
    private bool Regroup(out bool rivals)
    {
        _lanes.RemoveAll(static lane => lane.Head < 0);
        var lanes = CollectionsMarshal.AsSpan(_lanes);
        foreach (ref var lane in lanes)
        {
            lane.Group = _groups.Find(lane.Group).Root;
            lane.Site = _sites.Find(_siteOfSeed[lane.Group]).Root;
            _lanesInGroup[lane.Group] = 0;
        }

        lanes.Sort(static (a, b) => (a.Label, a.Site, a.Group, a.Head).CompareTo((b.Label, b.Site, b.Group, b.Head)));
        int count = 0;
        foreach (var lane in lanes)
        {
            if (count > 0 && lanes[count - 1].Label == lane.Label && lanes[count - 1].Group == lane.Group)
            {
                CollectionsMarshal.AsSpan(_visits)[lanes[count - 1].Tail].Next = lane.Head;
                lanes[count - 1].Tail = lane.Tail;
            }
            else
            {
                lanes[count++] = lane;
                _lanesInGroup[lane.Group]++;
            }
        }

        CollectionsMarshal.SetCount(_lanes, count);
        bool any = rivals = false;
        for (int i = 0; i < count; i++)
        {
            bool shared = (i > 0 && lanes[i - 1].Rivals(lanes[i])) || (i + 1 < count && lanes[i + 1].Rivals(lanes[i]));
            bool contested = shared || _lanesInGroup[lanes[i].Group] > 1 || lanes[i].Label == 0;
            rivals |= shared;
            lanes[i].Contested = contested;
            any |= contested;
        }

        return any;
    }

    private void Advance(ref Lane lane, int steps)
    {
        for (; steps > 0 && lane.Head >= 0; steps--)
        {
            int index = lane.Head;
            var from = _visits[index];
            _links.Clear();
            graph.AddLinks(from.Node, _links);
            foreach (var link in CollectionsMarshal.AsSpan(_links))
            {
                ref int known = ref _visitOf.At(link.Node);
                bool odd = from.Odd ^ link.Odd;
                if (known == 0)
                {
                    _visits.Add(
                        new Visit
                        {
                            Node = link.Node,
                            Seed = from.Seed,
                            Parent = index,
                            Via = link.Via,
                            Next = -1,
                            Odd = odd,
                        }
                    );
                    known = _visits.Count;
                    lane.Tail = CollectionsMarshal.AsSpan(_visits)[lane.Tail].Next = known - 1;
                    continue;
                }

                ref readonly var to = ref Visits[known - 1];
                if ((to.Seed != from.Seed || to.Odd != odd) && _groups.Tie(from.Seed, to.Seed, odd ^ to.Odd))
                {
                    _sites.Tie(_siteOfSeed[from.Seed], _siteOfSeed[to.Seed], odd: false);
                    _meetings.Add(new(index, known - 1, link.Via));
                }
            }

            lane.Head = Visits[index].Next;
        }
    }
}
