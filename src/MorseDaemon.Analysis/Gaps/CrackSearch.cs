using System.Runtime.InteropServices;
using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>Two vertices that a crack keeps apart.</summary>
internal readonly record struct Weld(Vertex A, Vertex B, double Distance);

/// <summary>A vertex that lies on the inside of an open side, at a share of the way along it.</summary>
internal readonly record struct Junction(Vertex Vertex, Side Side, double Along, double Distance);

/// <summary>
/// Finds the open edges that run along others, at a distance far below their lengths and their faces' sizes. Edges that
/// match from end to end are found first, by their middles. Only the rest are searched along their lengths.
/// </summary>
internal sealed class CrackSearch
{
    /// <summary>
    /// Of an edge's length and its face's size: how near another must be, and how near if cracks are known to be that
    /// wide.
    /// </summary>
    public const double UsualShare = 0.05;
    private const double MostShare = 0.3;

    /// <summary>
    /// An edge that has a partner this many times nearer takes no other. That keeps the two skins of a thin wall apart.
    /// </summary>
    private const double NearerPartner = 8;

    private readonly AnalysedMesh _state;
    private readonly LiveMesh _mesh;
    private readonly EdgeGauge _gauge;
    private readonly double? _widest;
    private readonly CancellationToken _cancellation;
    private readonly OpenEdge[] _edges;
    private readonly bool[] _matched;
    private readonly List<int> _near = [];
    private double _typical;

    /// <param name="widest">If given, the width up to which to look, and beyond which not to.</param>
    public CrackSearch(AnalysedMesh state, double? widest, CancellationToken cancellation)
    {
        _state = state;
        _mesh = state.Mesh;
        _widest = widest;
        _cancellation = cancellation;
        _gauge = new(_mesh);

        // In the order of their ids, so that no result depends on slots.
        _edges =
        [
            .. state
                .EdgesWith(Code.BoundaryEdge)
                .OrderBy(edge => _mesh.IdOf(edge).Order)
                .Select(edge => _gauge.Measure(_mesh.Complex.FirstSide(edge))),
        ];
        _matched = new bool[_edges.Length];
        MatchEnds(known: 0);
        double found = Pairs.Select(pair => pair.Width).DefaultIfEmpty().Max();
        if (found > 0)
        {
            MatchEnds(known: 2 * found);
        }

        MatchLengths(known: 2 * found);
        MatchCovered(known: 2 * found);
        MatchCorners(Math.Min(2 * found, NearerPartner * _typical));
    }

    /// <summary>
    /// Open sides that run along each other. A pair is welded if that joins two vertices, and otherwise only split.
    /// </summary>
    public List<(Side A, Side B, double Width, bool Welded)> Pairs { get; } = [];

    public List<Weld> Welds { get; } = [];

    public HashSet<Junction> Junctions { get; } = [];

    /// <summary>The open sides that run along no other.</summary>
    public List<Side> Unmatched => [.. Unpaired().Select(index => _edges[index].Side)];

    private IEnumerable<int> Unpaired() => Enumerable.Range(0, _edges.Length).Where(index => !_matched[index]);

    private double Reach(int index, double known)
    {
        double size = _edges[index].Size;
        return _widest is { } widest
            ? Math.Min(widest, MostShare * size)
            : Math.Clamp(known, UsualShare * size, MostShare * size);
    }

    private void MatchEnds(double known)
    {
        var found = Search(
            [.. Unpaired()],
            known,
            edge => Box.Of([(_mesh.At(edge.From) + _mesh.At(edge.To)) * 0.5]),
            (a, b) => Math.Min(_gauge.EndGap(a, b), _gauge.EndGap(a, b.Reversed))
        );
        foreach (var (first, second, width) in WithoutChance(found, isWhole: true))
        {
            _matched[first] = _matched[second] = true;
            var a = _edges[first];
            var b = _gauge.EndGap(a, _edges[second]) == width ? _edges[second] : _edges[second].Reversed;
            AddWeld(a.From, b.From);
            AddWeld(a.To, b.To);
            Pairs.Add((a.Side, b.Side, width, Welded: true));
        }
    }

    private void MatchLengths(double known)
    {
        // Fins stand in bunches, and lie along each other by chance.
        var fins = FinSearch.Hanging(_state);
        var found = Search(
            [.. Unpaired().Where(index => !fins.ContainsKey(_state.SheetOf(_edges[index].Side)))],
            known,
            edge => Box.Of([_mesh.At(edge.From), _mesh.At(edge.To)]),
            (a, b) => _gauge.OverlapGap(a, b, _typical)
        );
        foreach (var (first, second, width) in WithoutChance(found, isWhole: false))
        {
            _matched[first] = _matched[second] = true;
            var (a, b) = (_edges[first], _edges[second]);
            double snap = Math.Min(
                Math.Min(Reach(first, known), Reach(second, known)),
                NearerPartner * Math.Max(width, _typical)
            );
            int welds = Welds.Count;
            Attach(a.From, b, snap);
            Attach(a.To, b, snap);
            Attach(b.From, a, snap);
            Attach(b.To, a, snap);
            Pairs.Add((a.Side, b.Side, width, Welded: Welds.Count > welds));
        }
    }

    /// <summary>Where one pair of edges shows a narrow hole, the pairs that adjoin it are more of that hole.</summary>
    private List<(int First, int Second, double Width)> WithoutNarrowHoles(
        List<(int First, int Second, double Width)> pairs
    )
    {
        var isHole = pairs.ToLookup(pair =>
            _gauge.AreSidesOfAHole(_edges[pair.First], _edges[pair.Second], pair.Width)
        );
        var onHole = isHole[true]
            .SelectMany(pair => new[] { _edges[pair.First], _edges[pair.Second] })
            .SelectMany(edge => new[] { edge.From, edge.To })
            .ToHashSet();
        return
        [
            .. isHole[false]
                .Where(pair =>
                    _gauge.IsRounding(_edges[pair.First], pair.Width) || !(Adjoins(pair.First) && Adjoins(pair.Second))
                ),
        ];

        bool Adjoins(int index) => onHole.Contains(_edges[index].From) || onHole.Contains(_edges[index].To);
    }

    /// <summary>
    /// Scattered faces, and the holes of two bodies, have some edges side by side. A pair that no other adjoins must
    /// be very near, unless it matches from end to end and holds a scrap that is too small to be a body.
    /// </summary>
    private List<(int First, int Second, double Width)> WithoutChance(
        List<(int First, int Second, double Width)> pairs,
        bool isWhole
    )
    {
        const double VeryNear = 5e-4;
        var uses = new Dictionary<Vertex, int>();
        var earlier = Enumerable.Range(0, _edges.Length).Where(index => pairs.Count > 0 && _matched[index]);
        foreach (int index in pairs.SelectMany(pair => new[] { pair.First, pair.Second }).Concat(earlier))
        {
            CollectionsMarshal.GetValueRefOrAddDefault(uses, _edges[index].From, out _)++;
            CollectionsMarshal.GetValueRefOrAddDefault(uses, _edges[index].To, out _)++;
        }

        return pairs.FindAll(pair =>
            (isWhole && (IsScrap(pair.First) || IsScrap(pair.Second)))
            || (Holds(_edges[pair.First], pair.Width) && Holds(_edges[pair.Second], pair.Width))
        );

        bool IsScrap(int index) => _state.Topology.Sheet(_state.SheetOf(_edges[index].Side)).Faces <= 2;

        bool Holds(OpenEdge edge, double width) =>
            uses[edge.From] > 1 || uses[edge.To] > 1 || width <= (_widest ?? (VeryNear * edge.Size));
    }

    /// <summary>
    /// A fin on a T-junction's long edge makes that look closed. So rows of open edges are also followed from one end
    /// of a closed edge to the other.
    /// </summary>
    private void MatchCovered(double known)
    {
        var complex = _mesh.Complex;
        var rows = Unpaired()
            .SelectMany(index =>
                new[] { (Index: index, Edge: _edges[index]), (Index: index, Edge: _edges[index].Reversed) }
            )
            .ToLookup(each => each.Edge.From);
        foreach (var start in rows.Select(row => row.Key))
        {
            _cancellation.ThrowIfCancellationRequested();
            foreach (var edge in complex.Edges(start))
            {
                var side = complex.Degree(edge) >= 2 ? complex.FirstSide(edge) : Side.None;
                if (side.Exists && complex.Tail(side) == start && rows.Contains(complex.Head(side)))
                {
                    Follow(_gauge.Measure(side));
                }
            }
        }

        void Follow(OpenEdge closed)
        {
            var row = new List<(int Index, Vertex To, double Along, double Gap)>();
            for (var at = closed.From; at != closed.To; at = row[^1].To)
            {
                double reached = row.Count == 0 ? 0 : row[^1].Along;
                var onward = rows[at]
                    .Select(each => (each.Index, each.Edge.To, Foot: _gauge.Foot(each.Edge.To, closed)))
                    .Select(each => (each.Index, each.To, each.Foot.Along, Gap: each.Foot.Offset.Norm))
                    .Where(each => each.Along > reached && (each.Along < 1 || each.To == closed.To))
                    .Where(each => each.Gap <= Math.Min(Reach(each.Index, known), UsualShare * closed.Size))
                    .ToList();
                if (onward.Count == 0)
                {
                    return;
                }

                row.Add(onward[0]);
            }

            foreach (var (index, to, along, gap) in row)
            {
                _matched[index] = true;
                Pairs.Add((_edges[index].Side, closed.Side, gap, Welded: false));
                foreach (var side in to == closed.To ? [] : _mesh.SidesOn(complex.EdgeOf(closed.Side)))
                {
                    Junctions.Add(new(to, side, complex.Tail(side) == closed.From ? along : 1 - along, gap));
                }
            }
        }
    }

    /// <summary>Where holes meet at a point, no pair of edges shows that its copies belong together.</summary>
    private void MatchCorners(double known)
    {
        OpenEdge[] ends =
        [
            .. Unpaired().Where(_ => known > 0).SelectMany(i => new[] { _edges[i], _edges[i].Reversed }),
        ];
        var index = new BoxIndex(ends.Length, i => Box.Of([_mesh.At(ends[i].From)]));
        foreach (var end in ends.DistinctBy(end => end.From))
        {
            _cancellation.ThrowIfCancellationRequested();
            var near = index.Find(Box.Of([_mesh.At(end.From)]).Widened(known), _near).Select(i => ends[i]);
            var twins = near.Where(other =>
                other.From != end.From
                && _gauge.Distance(end.From, other.From) <= Math.Min(known, UsualShare * Math.Min(end.Size, other.Size))
                && !_mesh.Complex.FindEdge(end.From, other.From).Exists
            );
            AddWeld(end.From, twins.FirstOrDefault(end).From);
        }
    }

    /// <summary>
    /// The pairs of unmatched edges whose gap is within reach, and not far above that of other pairs with the same edges.
    /// </summary>
    private List<(int First, int Second, double Width)> Search(
        int[] open,
        double known,
        Func<OpenEdge, Box> boxOf,
        Func<OpenEdge, OpenEdge, double> gapOf
    )
    {
        // Where more edges than this meet, as in a heap of copies, the first few are enough to join them all.
        const int MostPartners = 4096;
        var index = new BoxIndex(open.Length, i => boxOf(_edges[open[i]]));
        var pairs = new List<(int First, int Second, double Width)>();
        var best = new double[_edges.Length];
        Array.Fill(best, double.MaxValue);
        using var memory = new WorkMemory();
        foreach (int first in open)
        {
            _cancellation.ThrowIfCancellationRequested();
            int most = pairs.Count + MostPartners;
            foreach (int i in index.Find(boxOf(_edges[first]).Widened(Reach(first, known)), _near))
            {
                int second = open[i];
                if (
                    second <= first
                    || pairs.Count == most
                    || _mesh.Complex.FaceOf(_edges[first].Side) == _mesh.Complex.FaceOf(_edges[second].Side)
                )
                {
                    continue;
                }

                double gap = gapOf(_edges[first], _edges[second]);
                if (gap <= Math.Min(Reach(first, known), Reach(second, known)))
                {
                    pairs.Add((first, second, gap));
                    best[first] = Math.Min(best[first], gap);
                    best[second] = Math.Min(best[second], gap);
                }
            }

            memory.Set(64L * pairs.Count);
        }

        if (Pairs.Count == 0 && pairs.Count > 0)
        {
            _typical = pairs.Select(pair => best[pair.First]).Order().ElementAt(pairs.Count / 2);
        }

        // Rounding to floats leaves some gaps at exactly 0, and those beside them are not dropped for that.
        const double Rounding = 1e-5;
        pairs.RemoveAll(pair =>
            pair.Width > Rounding * _edges[pair.First].Size
            && pair.Width > NearerPartner * Math.Max(_typical, Math.Min(best[pair.First], best[pair.Second]))
        );
        return WithoutNarrowHoles(pairs);
    }

    private void Attach(Vertex vertex, OpenEdge edge, double snap)
    {
        var nearer = _gauge.Distance(vertex, edge.From) <= _gauge.Distance(vertex, edge.To) ? edge.From : edge.To;
        var (along, offset) = _gauge.Foot(vertex, edge);
        if (_gauge.Distance(vertex, nearer) <= snap)
        {
            AddWeld(vertex, nearer);
        }
        else if (along is > 0 and < 1)
        {
            Junctions.Add(new(vertex, edge.Side, along, offset.Norm));
        }
    }

    private void AddWeld(Vertex a, Vertex b)
    {
        if (a != b)
        {
            Welds.Add(new(a, b, _gauge.Distance(a, b)));
        }
    }
}
