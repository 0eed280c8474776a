namespace MorseDaemon.Topology;

/// <summary>
/// Shows from the columns near an edit that it leaves the torsion as it was, and by how much it changes the rank.
/// </summary>
/// <remarks>
/// A window grows from the changed entries, and its unchanged columns are eliminated. What is left of a changed column
/// may be nothing, as for a wall between two rooms, which the other walls of one room replace. Or it may have ±1 in a
/// row that no column outside has, and then it adds 1 to the rank and no torsion. If all else that is left spans the
/// same lattice before the edit and after it, the rest of the matrix cannot tell the difference.
/// </remarks>
internal sealed class Certificate(CellComplex complex, SheetTable sheets)
{
    private const int FirstWindow = 48;
    private const int Growth = 3;
    private const int WorkPerEntry = 64;

    /// <summary>A row is an edge, or the complement of a non-orientable sheet's label.</summary>
    private readonly Dictionary<int, int> _rowOf = [];
    private readonly List<int> _rows = [];
    private readonly List<MatrixEntry[]> _before = [];
    private readonly List<MatrixEntry[]> _after = [];
    private readonly List<MatrixEntry[]> _unchanged = [];
    private readonly HashSet<int> _window = [];
    private readonly HashSet<int> _met = [];
    private readonly HashSet<Edge> _reached = [];
    private readonly Queue<Edge> _frontier = new();

    /// <summary>Sheets next to the window that were too large for it.</summary>
    private List<int> _waiting = [];
    private long _entries;

    /// <summary>Null if no window of up to so many entries shows it. One call for each instance.</summary>
    public int? RankChange(List<SheetChange> changed, long mostEntries, CancellationToken cancellation)
    {
        Load(changed);
        for (long size = FirstWindow; size <= mostEntries; size *= Growth)
        {
            cancellation.ThrowIfCancellationRequested();
            Grow(size);
            long ownEntries = _before.Concat(_after).Sum(column => (long)column.Length);
            if (Compare(new(_rows.Count, WorkPerEntry * (size + ownEntries))) is { } change)
            {
                return change;
            }

            if (_frontier.Count + _waiting.Count == 0)
            {
                break;
            }
        }

        return null;
    }

    /// <summary>Pushes the columns that can be, and returns what is left of the others.</summary>
    private static List<MatrixEntry[]> PushAll(Echelon echelon, List<MatrixEntry[]> columns, bool[]? forbiddenRows)
    {
        var left = columns.Select(echelon.Reduce).Where(column => !echelon.TryPush(column, forbiddenRows)).ToList();
        return [.. left.Select(echelon.Reduce).Where(column => column.Length > 0)];
    }

    private static bool Spans(Echelon echelon, List<MatrixEntry[]> columns, List<MatrixEntry[]> others)
    {
        int count = echelon.Count;
        PushAll(echelon, columns, forbiddenRows: null);
        bool spans = others.TrueForAll(other => echelon.Reduce(other).Length == 0);
        echelon.PopTo(count);
        return spans;
    }

    private void Load(List<SheetChange> changed)
    {
        var added = changed.ToDictionary(change => change.Label, _ => new Dictionary<Edge, int>());
        foreach (var (label, edge, amount) in sheets.EntryChanges)
        {
            if (added.TryGetValue(label, out var amounts))
            {
                amounts[edge] = amounts.GetValueOrDefault(edge) + amount;
                Reach(edge);
            }
        }

        foreach (var (label, before) in changed)
        {
            _met.Add(label);
            _window.Add(label);
            if (sheets[label].IsColumn)
            {
                _after.Add(Column(label, sheets[label].Orientable, []));
            }

            if (before.IsColumn)
            {
                _before.Add(Column(label, before.Orientable, added[label]));
            }

            if (before.IsColumn != sheets[label].IsColumn)
            {
                ReachRowsOf(label);
            }
        }
    }

    /// <summary>A sheet's column, less what the edit added to it. It uses those amounts up.</summary>
    private MatrixEntry[] Column(int label, bool orientable, Dictionary<Edge, int> added)
    {
        List<MatrixEntry> column = orientable ? [] : [new(RowOf(~label), 2)];
        foreach (var side in sheets.Bounding(label))
        {
            added.Remove(complex.EdgeOf(side), out int amount);
            column.Add(new(RowOf(complex.EdgeOf(side)), sheets.Coefficient(side) - amount));
        }

        foreach (var (edge, amount) in added)
        {
            column.Add(new(RowOf(edge), -amount));
        }

        return [.. column];
    }

    private int RowOf(int key)
    {
        if (_rowOf.TryAdd(key, _rows.Count))
        {
            _rows.Add(key);
        }

        return _rowOf[key];
    }

    private void Reach(Edge edge)
    {
        if (_reached.Add(edge))
        {
            _frontier.Enqueue(edge);
        }
    }

    private void ReachRowsOf(int label)
    {
        foreach (var side in sheets.Bounding(label))
        {
            Reach(complex.EdgeOf(side));
        }
    }

    private void Grow(long size)
    {
        (var waiting, _waiting) = (_waiting, []);
        waiting.ForEach(label => Admit(label, size));
        while (_entries < size && _frontier.TryDequeue(out var edge))
        {
            foreach (var side in complex.Sides(edge))
            {
                if (sheets.ColumnAt(side) is not 0 and var label && _met.Add(label))
                {
                    Admit(label, size);
                }
            }
        }
    }

    private void Admit(int label, long size)
    {
        if (_entries >= size || sheets[label].RimSides > size)
        {
            _waiting.Add(label);
            return;
        }

        _window.Add(label);
        _unchanged.Add(Column(label, sheets[label].Orientable, []));
        _entries += _unchanged[^1].Length;
        ReachRowsOf(label);
    }

    private bool ReachesOutside(int row)
    {
        foreach (var side in row < 0 ? default : complex.Sides(new Edge(row)))
        {
            if (sheets.ColumnAt(side) is not 0 and var label && !_window.Contains(label))
            {
                return true;
            }
        }

        return false;
    }

    private int? Compare(Echelon echelon)
    {
        bool[] outer = [.. _rows.Select(ReachesOutside)];
        foreach (var column in _unchanged.Select(echelon.Reduce))
        {
            // A pivot in an outer row adds this column to some outside. With no pivot, it counts as one of them.
            if (!echelon.TryPush(column, outer))
            {
                echelon.TryPush(column);
                Array.ForEach(column, entry => outer[entry.Index] = true);
            }
        }

        int count = echelon.Count;
        var (rankBefore, leftBefore) = Collapse(_before);
        var (rankAfter, leftAfter) = Collapse(_after);
        bool same = Spans(echelon, leftBefore, leftAfter) && Spans(echelon, leftAfter, leftBefore);
        return same && !echelon.GaveUp ? rankAfter - rankBefore : null;

        (int Rank, List<MatrixEntry[]> Left) Collapse(List<MatrixEntry[]> columns)
        {
            var left = PushAll(echelon, columns, outer);
            int rank = echelon.Count - count;
            echelon.PopTo(count);
            return (rank, left);
        }
    }
}
