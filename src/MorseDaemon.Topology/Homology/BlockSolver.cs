namespace MorseDaemon.Topology;

/// <summary>Finds the rank and torsion of one block from scratch.</summary>
internal sealed class BlockSolver(CellComplex complex, SheetTable sheets, EdgeRoles roles)
{
    /// <summary>An elimination that wrote more entries than this is worth remembering.</summary>
    private const int CostlyWork = 1000;

    /// <summary>Peeling takes an entry for every sheet, so it is for blocks with one in this many.</summary>
    private const int PeeledShare = 16;

    /// <summary>One more than each edge's row in the matrix being written.</summary>
    private readonly PagedArray<int> _rowOf = new();

    /// <summary>Returns whether it was costly.</summary>
    public bool Solve(Block block, CancellationToken cancellation)
    {
        // A cycle is determined by its critical edges, so the rows of branches change neither rank nor torsion, and
        // the result holds when the vertex flow changes later. They stay only beside the gathered row of a
        // non-orientable sheet, whose column is no longer a cycle.
        bool keepBranches = block.Sheets.Exists(label => !sheets[label].Orientable);
        var peeled = new SlotSet();
        bool peels = !keepBranches && (long)block.Sheets.Count * PeeledShare >= sheets.LabelLimit;
        var columns = peels ? Peel(block.Sheets, peeled) : block.Sheets;
        var matrix = Matrix(columns, edge => keepBranches || (IsCritical(edge) && !peeled.Contains(edge)));
        var (rank, pivots) = SmithForm.Diagonalise(matrix, out long work, cancellation);
        block.Rank = peeled.Count + rank;
        block.Torsion = pivots.ConvertAll(pivot => (columns[pivot.Column], pivot.Value));
        return work > CostlyWork;
    }

    private bool IsCritical(Edge edge) => roles.Has(edge, EdgeRole.Critical);

    /// <summary>
    /// Removes each ±1 that is alone in its column, with its row, over and over, and returns the columns left.
    /// It works on the complex itself, and so most of a mesh with inner walls is never written as a matrix.
    /// </summary>
    private List<int> Peel(List<int> labels, SlotSet peeledRows)
    {
        labels.Sort();
        var columns = LargeArray.Zeroed<(int Entries, int Sides)>(sheets.LabelLimit);
        var single = new Stack<int>();

        // The sides are kept as an exclusive or, which is the side itself when one is left. A column is counted when
        // the sweep reaches it, and the rows that went before that have been taken off already.
        foreach (int sweep in labels)
        {
            foreach (var side in sheets.Bounding(sweep))
            {
                if (IsCritical(complex.EdgeOf(side)))
                {
                    columns[sweep].Entries++;
                    columns[sweep].Sides ^= side;
                }
            }

            single.Push(sweep);
            while (single.TryPop(out int label))
            {
                var pivot = new Side(columns[label].Sides);
                if (columns[label].Entries != 1 || sheets.Coefficient(pivot) is not (1 or -1))
                {
                    continue;
                }

                peeledRows.Add(complex.EdgeOf(pivot));
                foreach (var side in complex.Sides(complex.EdgeOf(pivot)))
                {
                    if (sheets.Bounds(side))
                    {
                        int other = sheets.LabelOf(side);
                        columns[other].Sides ^= side;
                        if (--columns[other].Entries == 1)
                        {
                            single.Push(other);
                        }
                    }
                }
            }
        }

        return labels.FindAll(label => columns[label].Entries > 0);
    }

    private SparseMatrix Matrix(List<int> labels, Func<Edge, bool> isRow)
    {
        var matrix = new SparseMatrix();
        var edges = new List<Edge>();
        int rows = 0;
        foreach (int label in labels)
        {
            foreach (var side in sheets.Bounding(label))
            {
                var edge = complex.EdgeOf(side);
                if (isRow(edge))
                {
                    ref int row = ref _rowOf.At(edge);
                    if (row == 0)
                    {
                        row = ++rows;
                        edges.Add(edge);
                    }

                    matrix.Add(row - 1, sheets.Coefficient(side));
                }
            }

            if (!sheets[label].Orientable)
            {
                matrix.Add(rows++, 2);
            }

            matrix.EndColumn();
        }

        edges.ForEach(edge => _rowOf.At(edge) = 0);
        return matrix;
    }
}
