namespace MorseDaemon.Topology;

/// <summary>
/// Detaches small defects from the boundary of a large sheet. A doubled face or a bump with a wall under it leaves a
/// rim in the large sheet, but that rim is also the boundary of the small sheets there: the pocket. Subtracting their
/// columns clears the large sheet's entries, and changes neither rank nor torsion. Without this, thousands of such
/// defects would be one block, to be eliminated again whenever a hole opens or closes anywhere.
/// </summary>
internal sealed class Pockets(CellComplex complex, SheetTable sheets)
{
    private const int SmallRim = 24;
    private const int MostSheets = 32;
    private const int LargestEntry = 1 << 12;

    private readonly Dictionary<Edge, Pocket> _onEdge = [];
    private readonly Dictionary<int, Pocket> _withSheet = [];
    private readonly HashSet<Edge> _tried = [];

    public bool IsEmpty => _onEdge.Count == 0;

    /// <summary>
    /// Ends the pocket on an edge, if there is one, and adds its edges to those that must be counted again.
    /// </summary>
    public void Dissolve(Edge edge, List<Edge> stale) => Dissolve(_onEdge.GetValueOrDefault(edge), stale);

    /// <summary>The same for every pocket in which the edit under way has changed a column.</summary>
    public void DissolveChanged(List<Edge> stale)
    {
        foreach (var (label, _) in IsEmpty ? [] : sheets.Changes)
        {
            if (sheets[label] is { HasCriticalFace: false } or { Orientable: false } or { BoundaryChanged: true })
            {
                Dissolve(_withSheet.GetValueOrDefault(label), stale);
            }
        }
    }

    /// <summary>Makes what pockets it can, in a first analysis.</summary>
    public void FormAll()
    {
        var edges = new List<Edge>();
        for (int label = 1; label < sheets.LabelLimit; label++)
        {
            if (sheets[label].RimSides > SmallRim)
            {
                foreach (var side in sheets.Bounding(label))
                {
                    edges.Add(complex.EdgeOf(side));
                }
            }
        }

        edges.Sort((a, b) => a - b);
        Form(edges);
    }

    /// <summary>Makes what pockets it can on some non-manifold edges, whose coefficients must be up to date.</summary>
    public void Form(List<Edge> edges)
    {
        foreach (var edge in edges)
        {
            bool isCandidate = HasLargeSheet(edge) && !_onEdge.ContainsKey(edge) && _tried.Add(edge);
            if (isCandidate && Gather(edge) is { } pocket && Subtract(pocket))
            {
                pocket.Edges.ForEach(each => _onEdge[each] = pocket);
                pocket.Sheets.ForEach(label => _withSheet[label] = pocket);
            }
        }

        _tried.Clear();
        _tried.TrimExcess();
    }

    private static void Eliminate(int[] column, List<(int[] Column, int Row)> pivots)
    {
        foreach (var (pivot, row) in pivots)
        {
            int times = column[row] * pivot[row];
            if (Math.Abs(times) is not (> 0 and <= LargestEntry))
            {
                continue;
            }

            for (int i = 0; i < column.Length; i++)
            {
                column[i] -= times * pivot[i];
            }
        }
    }

    private void Dissolve(Pocket? pocket, List<Edge> stale)
    {
        pocket?.Sheets.ForEach(label => _withSheet.Remove(label));
        pocket?.Edges.ForEach(edge => _onEdge.Remove(edge));
        stale.AddRange(pocket?.Edges ?? []);
    }

    private bool IsLarge(Side side) => sheets.Bounds(side) && sheets[sheets.LabelOf(side)].RimSides > SmallRim;

    private bool HasLargeSheet(Edge edge)
    {
        foreach (var side in complex.Sides(edge))
        {
            if (IsLarge(side))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The small columns that hang together with an edge, or null if there are too many or one is in a pocket.
    /// </summary>
    private Pocket? Gather(Edge start)
    {
        var pocket = new Pocket([], [start]);
        for (int i = 0; i < pocket.Edges.Count; i++)
        {
            _tried.Add(pocket.Edges[i]);
            foreach (var side in complex.Sides(pocket.Edges[i]))
            {
                int label = sheets.LabelOf(side);
                if (
                    sheets.Coefficient(side) == 0
                    || sheets[label] is not { RimSides: <= SmallRim, HasCriticalFace: true, Orientable: true }
                    || pocket.Sheets.Contains(label)
                )
                {
                    continue;
                }

                pocket.Sheets.Add(label);
                foreach (var own in sheets.Bounding(label))
                {
                    if (
                        pocket.Sheets.Count > MostSheets
                        || _onEdge.ContainsKey(complex.EdgeOf(own))
                        || _withSheet.ContainsKey(label)
                    )
                    {
                        return null;
                    }

                    if (!pocket.Edges.Contains(complex.EdgeOf(own)))
                    {
                        pocket.Edges.Add(complex.EdgeOf(own));
                    }
                }
            }
        }

        return pocket;
    }

    /// <summary>
    /// Clears the entries of each large sheet that are a sum of the pocket's columns. Returns whether there was one.
    /// </summary>
    private bool Subtract(Pocket pocket)
    {
        var columns = new Dictionary<int, (int[] Entries, List<Side> Sides)>();
        foreach (var (row, edge) in pocket.Edges.Index())
        {
            foreach (var side in complex.Sides(edge))
            {
                int label = sheets.LabelOf(side);
                if (IsLarge(side) || (sheets.Coefficient(side) != 0 && pocket.Sheets.Contains(label)))
                {
                    var column = columns.TryGetValue(label, out var known) ? known : (new int[pocket.Edges.Count], []);
                    columns[label] = column;
                    column.Entries[row] = sheets.Coefficient(side);
                    column.Sides.Add(side);
                }
            }
        }

        // Only small entries and unit pivots: failing to find a sum costs time later, but is never wrong.
        var pivots = new List<(int[] Column, int Row)>();
        foreach (int label in pocket.Sheets)
        {
            columns.Remove(label, out var column);
            Eliminate(column.Entries, pivots);
            if (
                column.Entries.AsSpan().IndexOfAny(1, -1) is >= 0 and var row
                && Array.TrueForAll(column.Entries, entry => Math.Abs(entry) <= LargestEntry)
            )
            {
                pivots.Add((column.Entries, row));
            }
        }

        bool any = false;
        foreach (var (entries, sides) in columns.Values)
        {
            Eliminate(entries, pivots);
            if (!entries.AsSpan().ContainsAnyExcept(0))
            {
                sides.ForEach(side => sheets.SetCoefficient(side, 0));
                any = true;
            }
        }

        return any;
    }

    private sealed record Pocket(List<int> Sheets, List<Edge> Edges);
}
