namespace MorseDaemon.Topology;

/// <summary>
/// The rank and torsion of the Morse boundary from critical faces to critical edges, kept block by block.
/// </summary>
/// <remarks>
/// A critical face's column is the boundary of its whole sheet. Within an orientable sheet that cancels everywhere but
/// on non-manifold edges. A non-orientable sheet also has ±2 on some edges of its own, which row operations gather
/// into one row. Columns that share rows form a block, and an edit concerns only the blocks that it changed.
/// A large one is mended with a <see cref="Certificate"/> if there is one near, and the others are eliminated again.
/// </remarks>
internal sealed partial class MorseHomology(CellComplex complex, SheetTable sheets, EdgeRoles roles)
{
    /// <summary>A block with fewer entries is eliminated as quickly as mended.</summary>
    private const int SmallBlock = 128;

    private readonly BlockSolver _solver = new(complex, sheets, roles);

    /// <summary>The costly blocks, as they were when <see cref="BeginEdit"/> was last called.</summary>
    private readonly HashSet<BlockResult> _costly = [];
    private readonly List<BlockResult> _costlySince = [];
    private readonly List<BlockResult> _dissolvedSince = [];
    private Block?[] _blockOf = [];

    /// <summary>How many blocks have been eliminated from scratch, of those large enough to be mended.</summary>
    public int LargeEliminations { get; private set; }

    public int Rank { get; private set; }

    public TorsionSources Sources { get; } = new();

    public void Build(IEnumerable<SolvedBlock> known, CancellationToken cancellation)
    {
        _blockOf = new Block?[Capacity.For(sheets.LabelLimit)];
        if (!Enumerable.Range(1, sheets.LabelLimit - 1).Any(label => sheets[label].IsColumn))
        {
            return;
        }

        var blocks = FindBlocks();
        var recalled = known.ToLookup(solved => _blockOf[sheets.LabelOf(solved.Member)]);
        foreach (var block in blocks)
        {
            Solve(block, recalled[block].FirstOrDefault(solved => solved.Sheets == block.Sheets.Count), cancellation);
        }
    }

    public void BeginEdit()
    {
        if (_costlySince.Count + _dissolvedSince.Count > 0)
        {
            _costly.UnionWith(_costlySince);
            _costly.ExceptWith(_dissolvedSince);
            _costlySince.Clear();
            _dissolvedSince.Clear();
        }
    }

    /// <summary>The costly blocks as they are now, or as they were before the last edit, even if that failed.</summary>
    public SolvedBlock[] Solved(Func<int, Face> anchorOf, bool beforeEdit)
    {
        var blocks = beforeEdit ? _costly : _costly.Concat(_costlySince).Except(_dissolvedSince);
        return [.. blocks.Select(block => block.ByFaces(anchorOf))];
    }

    /// <summary>All blocks, from one pass over the edges in their order.</summary>
    private List<Block> FindBlocks()
    {
        var sets = new DisjointSets(sheets.LabelLimit);
        for (var edge = complex.NextUnusualEdge(0); edge < complex.EdgeLimit; edge = complex.NextUnusualEdge(edge + 1))
        {
            int first = 0;
            foreach (var side in complex.Sides(edge))
            {
                if (sheets.ColumnAt(side) is not 0 and var label)
                {
                    sets.Join(first == 0 ? label : first, label);
                    first = label;
                }
            }
        }

        var blocks = new List<Block>();
        for (int label = 1; label < sheets.LabelLimit; label++)
        {
            if (sheets[label].IsColumn)
            {
                if (sets.Find(label) == label)
                {
                    blocks.Add(_blockOf[label] = new());
                }

                Enter(label, _blockOf[sets.Find(label)]!);
            }
        }

        return blocks;
    }

    private void Enter(int label, Block block)
    {
        _blockOf[label] = block;
        block.Sheets.Add(label);
        block.Columns++;
    }

    private void Solve(Block block, SolvedBlock? known, CancellationToken cancellation)
    {
        if (known is not null)
        {
            block.Rank = known.Rank;
            block.Torsion = [.. known.Torsion.Select(pivot => (sheets.LabelOf(pivot.Source), pivot.Order))];
        }

        if (known is not null || _solver.Solve(block, cancellation))
        {
            Keep(block, block.Sheets[0]);
        }

        block.Sheets.TrimExcess();
        block.Sheets.ForEach(label => block.Size += sheets[label].RimSides);
        LargeEliminations += block.Size >= SmallBlock && known is null ? 1 : 0;
        Rank += block.Rank;
        foreach (var (source, order) in block.Torsion)
        {
            Sources.Add(source, order);
        }
    }

    private void Keep(Block block, int member) => _costlySince.Add(block.Kept = new(block, member));
}
