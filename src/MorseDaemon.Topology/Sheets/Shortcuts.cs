namespace MorseDaemon.Topology;

/// <summary>The gradient from before an edit, without the pairs of faces that the edit parted.</summary>
internal interface ISurvivingTrees
{
    ReadOnlySpan<Edge> CriticalEdges { get; }

    /// <summary>The same number for all faces of one tree.</summary>
    int TreeOf(Face face);
}

/// <summary>
/// Shows that the two sides of a cut are still one sheet, without the search going the long way round.
/// </summary>
/// <remarks>
/// Faces in one tree are connected. The boundary of a set of trees is a cycle of the frame, so it has a critical edge:
/// if other trees of the sheet lie beyond it, they do so across a critical edge, or at a vertex of a rim that has one.
/// This follows Eppstein, "Dynamic generators of topologically embedded graphs" (2003). A sheet can have more critical
/// edges than the way round has faces, so they are tried only as fast as the search goes.
/// </remarks>
internal sealed class Shortcuts(
    CellComplex complex,
    SheetTable sheets,
    ISurvivingTrees trees,
    PieceSearch<JoinGraph> search
)
{
    /// <summary>The search round a local edit ends before it has visited this many faces.</summary>
    private const int LocalVisits = 64;
    private const int LocalVisitsPerSeed = 4;

    /// <summary>Trying an edge costs about as much as this many visits.</summary>
    private const int VisitsPerTry = 4;

    private readonly Dictionary<int, int> _seedOfTree = [];
    private readonly HashSet<int> _labels = [];
    private IEnumerator<Side>? _candidates;
    private int _tried;

    /// <summary>Does as much as the search has so far, once that is more than a local edit needs.</summary>
    public void KeepPace() => Try(search.Visits.Length - LocalVisits - (LocalVisitsPerSeed * search.SeedCount));

    /// <summary>Does as much in all as visiting so many faces would.</summary>
    public void Try(int visits)
    {
        if (visits > 0 && _candidates is null)
        {
            JoinSeedsOfOneTree();
            _candidates = Candidates().GetEnumerator();
        }

        for (; _tried < visits / VisitsPerTry && _candidates!.MoveNext(); _tried++)
        {
            if (_candidates.Current.Exists)
            {
                JoinAcross(_candidates.Current);
            }
        }
    }

    public void Clear()
    {
        if (_candidates is not null)
        {
            Capacity.Reset(_seedOfTree);
            Capacity.Reset(_labels);
            _candidates = null;
            _tried = 0;
        }
    }

    /// <summary>The parity of a path is known only in a sheet without a seam.</summary>
    private void JoinSeedsOfOneTree()
    {
        for (int seed = 0; seed < search.SeedCount; seed++)
        {
            var face = FaceOf(seed);
            int label = sheets.LabelOf(face);
            if (label != 0 && !sheets.HasSeam(label))
            {
                _labels.Add(label);
                int tree = trees.TreeOf(face);
                if (!_seedOfTree.TryAdd(tree, seed))
                {
                    int first = _seedOfTree[tree];
                    search.Shortcut(first, seed, sheets.IsFlipped(FaceOf(first)) != sheets.IsFlipped(face), Side.None);
                }
            }
        }
    }

    private void JoinAcross(Side side)
    {
        var twin = complex.Radial(side);
        var (near, far) = (complex.FaceOf(side), complex.FaceOf(twin));
        if (
            _seedOfTree.TryGetValue(trees.TreeOf(near), out int seed)
            && _seedOfTree.TryGetValue(trees.TreeOf(far), out int other)
        )
        {
            bool odd = complex.RunSameWay(side, twin) ^ sheets.IsFlipped(near) ^ sheets.IsFlipped(far);
            search.Shortcut(seed, other, odd ^ sheets.IsFlipped(FaceOf(seed)) ^ sheets.IsFlipped(FaceOf(other)), side);
        }
    }

    /// <summary>Sides of degree 2, and none for a step that found no such side. Newest first, and rims last.</summary>
    private IEnumerable<Side> Candidates()
    {
        int count = _labels.Count == 0 ? 0 : trees.CriticalEdges.Length;
        for (int i = count - 1; i >= 0; i--)
        {
            var edge = trees.CriticalEdges[i];
            yield return complex.Degree(edge) == 2 && IsInvolved(complex.FirstSide(edge))
                ? complex.FirstSide(edge)
                : Side.None;
        }

        for (int i = count - 1; i >= 0; i--)
        {
            var edge = trees.CriticalEdges[i];
            foreach (var start in complex.Degree(edge) == 2 ? default : complex.Sides(edge))
            {
                yield return Side.None;
                foreach (var side in IsInvolved(start) ? SpokesOfRim(start) : [])
                {
                    yield return side;
                }
            }
        }
    }

    /// <summary>The sides that the fans along a rim cross.</summary>
    private IEnumerable<Side> SpokesOfRim(Side start)
    {
        foreach (var (side, backwards) in new RimWalk(complex, start))
        {
            var walk = FanWalk.AwayFrom(complex, side, atTail: backwards);
            for (var exit = walk.Exit; walk.Step(); exit = walk.Exit)
            {
                yield return exit;
            }

            yield return Side.None;
        }
    }

    private bool IsInvolved(Side side) => _labels.Contains(sheets.LabelOf(side));

    private Face FaceOf(int seed) => new(search.Visits[seed].Node);
}
