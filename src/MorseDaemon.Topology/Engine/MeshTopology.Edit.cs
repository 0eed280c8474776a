namespace MorseDaemon.Topology;

// Following an edit.
public sealed partial class MeshTopology
{
    /// <summary>How many faces the last repair's search visited. Tests hold edits to their cost by this.</summary>
    internal int Visited { get; private set; }

    /// <summary>Likewise, how often a large block has been eliminated from scratch.</summary>
    internal int LargeEliminations => _homology.LargeEliminations;

    private EditSites Sites => field ??= new(Complex);

    private SheetRepair SheetRepair => field ??= new(Complex, _sheets, _boundaries, _faceFlow);

    /// <summary>
    /// Makes the trees in which repair reverses paths, unless that has been done. It takes linear time, and must come
    /// before the complex is first edited. A complex that is only looked at does without.
    /// </summary>
    public void PrepareForEdits()
    {
        if (!_indexed)
        {
            Cores.Both(Complex.FaceCount, _faceFlow.Index, _vertexFlow.Index);
            _indexed = true;
        }
    }

    /// <summary>
    /// Catches up with the edit under way in the complex, and returns the topology to use from now on: this one,
    /// repaired, or a new one if the edit is so large that starting again is cheaper. Call
    /// <see cref="CellComplex.EndEdit"/> afterwards. After a cancellation, neither may be used.
    /// </summary>
    public MeshTopology Update(CancellationToken cancellation = default)
    {
        if (!_indexed)
        {
            throw new InvalidOperationException("The complex was edited before its topology was prepared for that.");
        }

        _homology.BeginEdit();
        _repairBegun = false;
        Complex.Settle();

        // In edges analysed from scratch, as the edit-size benchmark measures them.
        const long PerChangedEdge = 24;
        const long PerSite = 600;
        const long Fixed = 20_000;
        long spare = Fixed + Complex.EdgeCount - (PerChangedEdge * Complex.Changes.Edges.Length);
        if (spare < 0 || PerSite * Sites.Find() > spare)
        {
            var fresh = new MeshTopology(Complex, Anchors, cancellation);
            fresh.PrepareForEdits();
            return fresh;
        }

        Repair(cancellation);
        return this;
    }

    private void Repair(CancellationToken cancellation)
    {
        _sheets.BeginEdit();
        _repairBegun = true;
        _roles.Grow(Complex.EdgeLimit);
        foreach (var face in Complex.Changes.RemovedFaces)
        {
            if (Complex.Length(face) > 0)
            {
                foreach (var side in Complex.Sides(face))
                {
                    _rims.Leave(side);
                }

                _sheets.Leave(face);
            }
        }

        foreach (var (_, side, twin) in Complex.Changes.Edges)
        {
            if (side.Exists)
            {
                _sheets.Unmark(side, SideMarks.Seam);
                _sheets.Unmark(twin, SideMarks.Seam);
            }
        }

        _faceFlow.Cut();
        SheetRepair.Run(Sites);
        foreach (var change in Complex.Changes.Edges)
        {
            MarkSides(change.Edge);
        }

        _fans.Repair();
        _rims.Repair(Sites);
        _boundaries.Repair();
        _faceFlow.Repair(SheetRepair.Search);
        Visited = SheetRepair.Search.Visits.Length;
        SheetRepair.Search.Clear();
        _vertexFlow.Repair();
        _homology.Repair(cancellation);
        _sheets.EndEdit();
    }

    private bool IsSeam(Side side)
    {
        var twin = Complex.Radial(side);
        return Complex.RunSameWay(side, twin) ^ IsFlipped(Complex.FaceOf(side)) ^ IsFlipped(Complex.FaceOf(twin));
    }

    private void MarkSides(Edge edge)
    {
        int degree = Complex.Degree(edge);
        var marks = degree switch
        {
            1 => SideMarks.Rim | SideMarks.Free,
            2 => IsSeam(Complex.FirstSide(edge)) ? SideMarks.Seam : SideMarks.None,
            _ => SideMarks.Rim,
        };
        foreach (var side in Complex.Sides(edge))
        {
            _rims.Leave(side);
            if (degree <= 2)
            {
                _sheets.SetCoefficient(side, 0);
            }

            _sheets.Unmark(side, (SideMarks.Rim | SideMarks.Free) & ~marks);
            _sheets.Mark(side, marks);
        }

        _boundaries.Invalidate(edge);
    }
}
