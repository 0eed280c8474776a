namespace MorseDaemon.Topology;

// The first analysis. Jobs that run at once never write the same entry, nor depend on what another writes.
public sealed partial class MeshTopology
{
    private void Build(IEnumerable<Face> anchors, IEnumerable<SolvedBlock> solved, CancellationToken cancellation)
    {
        int size = Complex.FaceCount;
        var expansion = new Expansion(Complex, _sheets, _roles);
        Cores.ForEach(size, expansion.Runs, expansion.Span);
        expansion.JoinRuns();
        cancellation.ThrowIfCancellationRequested();

        // Both jobs need these, and the first to get so far makes them.
        var gated = new Lazy<FaceFlow>(FindSheetsAndGates);
        var coefficients = new Lazy<SheetBoundaries>(_boundaries.Build);
        Cores.Both(size, FindRimsAndFans, FindHomology);
        foreach (var side in expansion.Seams)
        {
            _sheets.Mark(side, SideMarks.Seam);
            _sheets.Mark(Complex.Radial(side), SideMarks.Seam);
        }

        _sheets.EndBuild();

        FaceFlow FindSheetsAndGates()
        {
            expansion.FormSheets(anchors);
            _faceFlow.Build();
            return _faceFlow;
        }

        void FindRimsAndFans()
        {
            _ = gated.Value;
            _ = coefficients.Value;
            _rims.Build(_fans);
            _fans.MarkClosedFans();
        }

        void FindHomology()
        {
            // The frame is what the joins and gates leave, and only a rim can have a gate.
            if (expansion.HasRim)
            {
                _ = gated.Value;
            }

            _vertexFlow.Build();
            _ = gated.Value;
            _ = coefficients.Value;
            _homology.Build(solved, cancellation);
        }
    }
}
