namespace MorseDaemon.Topology;

// The first analysis. Jobs that run at once never write the same entry, nor depend on what another writes.
public sealed partial class MeshTopology
{
    private void Build(IEnumerable<Face> anchors, IEnumerable<SolvedBlock> solved, CancellationToken cancellation)
    {
        int size = Complex.FaceCount;
        var expansion = new Expansion(Complex, _sheets, _roles);
        Cores.ForEach(size, expansion.Runs, expansion.Span);
        expansion.Finish(anchors);
        _faceFlow.Build();
        cancellation.ThrowIfCancellationRequested();

        // Both jobs need the coefficients, and the first to get so far counts them.
        var coefficients = new Lazy<SheetBoundaries>(_boundaries.Build);
        Cores.Both(size, FindRimsAndFans, FindHomology);
        foreach (var side in expansion.Seams)
        {
            _sheets.Mark(side, SideMarks.Seam);
            _sheets.Mark(Complex.Radial(side), SideMarks.Seam);
        }

        _sheets.EndBuild();

        void FindRimsAndFans()
        {
            _ = coefficients.Value;
            _rims.Build(_fans);
            _fans.MarkClosedFans();
        }

        void FindHomology()
        {
            _vertexFlow.Build();
            _ = coefficients.Value;
            _homology.Build(solved, cancellation);
        }
    }
}
