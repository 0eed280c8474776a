namespace MorseDaemon.Topology;

// Following an edit.
internal sealed partial class MorseHomology
{
    /// <summary>A window costs several times as much for each entry as an elimination, so it gets this share.</summary>
    private const int WindowShare = 16;
    private const int LeastWindow = 512;

    private readonly List<SheetChange> _changed = [];
    private readonly List<int> _pending = [];
    private readonly SlotSet _seen = new();

    public void Repair(CancellationToken cancellation)
    {
        Capacity.Ensure(ref _blockOf, sheets.LabelLimit);
        Sources.BeginEdit();
        foreach (var (label, before) in sheets.Changes)
        {
            ref readonly var now = ref sheets[label];
            if (now.Anchor != before.Anchor)
            {
                Sources.NoteNewAnchor(label);
            }

            if (
                before.IsColumn != now.IsColumn
                || (now.IsColumn && (now.BoundaryChanged || now.Orientable != before.Orientable))
            )
            {
                _changed.Add(new(label, before));
            }
        }

        if (_changed.Count > 0 && !TryMend(cancellation))
        {
            EliminateAgain(cancellation);
        }

        Capacity.Reset(_changed);
    }

    /// <summary>
    /// Makes one block of all that the edit concerns, and changes its rank. It stays one, even if cut.
    /// </summary>
    private bool TryMend(CancellationToken cancellation)
    {
        if (_changed.Exists(change => Sources.Contains(change.Label)))
        {
            return false;
        }

        var labels = _changed.ConvertAll(change => change.Label);
        var concerned = new HashSet<Block?>(labels.Select(label => _blockOf[label]));
        VisitNeighbours(labels.FindAll(label => sheets[label].IsColumn), label => concerned.Add(_blockOf[label]));
        List<Block> blocks = [.. concerned.OfType<Block>()];
        long size = blocks.Sum(block => block.Size);
        long window = LeastWindow + (size / WindowShare);
        if (
            size < SmallBlock
            || sheets.EntryChanges.Length + labels.Count > window
            || new Certificate(complex, sheets).RankChange(_changed, window, cancellation) is not { } gained
        )
        {
            return false;
        }

        bool costly = blocks.Exists(block => block.Kept is not null);
        blocks.ForEach(Forget);
        var keeper = blocks.MaxBy(block => block.Sheets.Count)!;
        blocks.Remove(keeper);
        blocks.ForEach(block => Absorb(keeper, block));
        UpdateMembers(keeper);
        keeper.Rank += gained;
        Rank += gained;
        if (costly && keeper.Columns > 0)
        {
            Keep(keeper, keeper.Sheets[^1]);
        }

        return true;
    }

    private void Absorb(Block keeper, Block block)
    {
        foreach (int label in block.Sheets.Where(label => _blockOf[label] == block))
        {
            Enter(label, keeper);
        }

        keeper.Size += block.Size;
        keeper.Rank += block.Rank;
        keeper.Torsion.AddRange(block.Torsion);
    }

    /// <summary>Afterwards the last sheet listed is a member, and at least half of all are.</summary>
    private void UpdateMembers(Block block)
    {
        foreach (var (label, before) in _changed)
        {
            if (!before.IsColumn)
            {
                Enter(label, block);
            }
            else if (!sheets[label].IsColumn)
            {
                _blockOf[label] = null;
                block.Columns--;
            }
        }

        var listed = block.Sheets;
        if (listed.Count > 2 * block.Columns)
        {
            var once = new HashSet<int>();
            listed.RemoveAll(label => _blockOf[label] != block || !once.Add(label));
        }

        while (listed.Count > 0 && _blockOf[listed[^1]] != block)
        {
            listed.RemoveAt(listed.Count - 1);
        }
    }

    private void EliminateAgain(CancellationToken cancellation)
    {
        foreach (var (label, _) in _changed)
        {
            Dissolve(_blockOf[label]);
            _pending.Add(label);
        }

        for (int i = 0; i < _pending.Count; i++)
        {
            if (sheets[_pending[i]].IsColumn && _blockOf[_pending[i]] is null)
            {
                Solve(Gather(_pending[i]), known: null, cancellation);
            }
        }

        Capacity.Reset(_pending);
    }

    /// <summary>A new block, of all columns that shared rows connect with one.</summary>
    private Block Gather(int start)
    {
        var block = new Block();
        Enter(start, block);
        VisitNeighbours(block.Sheets, label =>
        {
            if (_blockOf[label] != block)
            {
                Dissolve(_blockOf[label]);
                Enter(label, block);
            }
        });
        return block;
    }

    private void Dissolve(Block? block)
    {
        if (block is null)
        {
            return;
        }

        Forget(block);
        Rank -= block.Rank;
        foreach (int label in block.Sheets)
        {
            if (_blockOf[label] == block)
            {
                _blockOf[label] = null;
                _pending.Add(label);
            }
        }

        foreach (var pivot in block.Torsion)
        {
            Sources.Remove(pivot.Label);
        }
    }

    private void Forget(Block block)
    {
        if (block.Kept is { } kept)
        {
            _dissolvedSince.Add(kept);
            block.Kept = null;
        }
    }

    /// <summary>Calls back with each column that shares a row with those listed, to which the caller may add.</summary>
    private void VisitNeighbours(List<int> labels, Action<int> visit)
    {
        var rows = new List<Edge>();
        for (int i = 0; i < labels.Count; i++)
        {
            foreach (var own in sheets.Bounding(labels[i]))
            {
                if (_seen.Add(complex.EdgeOf(own)))
                {
                    rows.Add(complex.EdgeOf(own));
                    foreach (var side in complex.Sides(rows[^1]))
                    {
                        if (sheets.ColumnAt(side) is not 0 and var label)
                        {
                            visit(label);
                        }
                    }
                }
            }
        }

        rows.ForEach(row => _seen.Remove(row));
    }
}
