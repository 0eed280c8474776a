namespace MorseDaemon.Topology;

/// <summary>
/// A stack of columns with pivots of ±1, by which others are reduced. It is for small integers and little work: past
/// either, it gives up.
/// </summary>
internal sealed class Echelon(int rows, long allowedWork)
{
    private const int LargestEntry = 1 << 15;

    private readonly List<(MatrixEntry Pivot, MatrixEntry[] Column)> _stack = [];

    /// <summary>One more than the place in the stack of each row's pivot.</summary>
    private readonly int[] _placeOf = new int[rows];
    private readonly int[] _values = new int[rows];
    private readonly List<int> _written = [];
    private readonly List<MatrixEntry> _left = [];
    private readonly PriorityQueue<int, int> _due = new();
    private long _work;

    public int Count => _stack.Count;

    /// <summary>Once this is set, no result means anything.</summary>
    public bool GaveUp { get; private set; }

    /// <summary>Takes a column that has been reduced, if it has ±1 in a row that is allowed.</summary>
    public bool TryPush(MatrixEntry[] column, bool[]? forbiddenRows = null)
    {
        foreach (var entry in column)
        {
            if (entry.Value is 1 or -1 && forbiddenRows?[entry.Index] != true)
            {
                _stack.Add((entry, column));
                _placeOf[entry.Index] = Count;
                return true;
            }
        }

        return false;
    }

    public void PopTo(int count)
    {
        while (Count > count)
        {
            _placeOf[_stack[^1].Pivot.Index] = 0;
            _stack.RemoveAt(Count - 1);
        }
    }

    /// <summary>Subtracts columns of the stack until no pivot's row has an entry.</summary>
    public MatrixEntry[] Reduce(MatrixEntry[] column)
    {
        // A column of the stack has no entry in the row of an earlier pivot, so each is needed once.
        Add(column, 1);
        while (_due.TryDequeue(out int place, out _))
        {
            var (pivot, other) = _stack[place];
            Add(other, -_values[pivot.Index] * pivot.Value);
        }

        _left.Clear();
        foreach (int row in _written)
        {
            if (_values[row] != 0)
            {
                _left.Add(new(row, _values[row]));
                _values[row] = 0;
            }
        }

        _written.Clear();
        return [.. _left];
    }

    private void Add(MatrixEntry[] column, int times)
    {
        _work += times == 0 ? 0 : column.Length;
        GaveUp |= _work > allowedWork;
        foreach (var (row, value) in GaveUp || times == 0 ? [] : column)
        {
            if (_values[row] == 0)
            {
                _written.Add(row);
                if (_placeOf[row] != 0)
                {
                    _due.Enqueue(_placeOf[row] - 1, _placeOf[row]);
                }
            }

            long sum = _values[row] + ((long)times * value);
            GaveUp |= Math.Abs(sum) > LargestEntry;
            _values[row] = GaveUp ? 0 : (int)sum;
        }
    }
}
