using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// The part of a <see cref="GapSearch"/> that outlasts a drag elsewhere in the mesh. Cracks and rims are measured on
/// the faces round the ends of open and non-manifold edges, and hold until a cell changes or one of those faces moves.
/// Fins and borders depend on whole sheets and on what lies near them, and so are not kept.
/// </summary>
/// <param name="fins">The labels of the sheets that the tracer left out.</param>
internal sealed class KeptGaps(CrackSearch cracks, RimTracer tracer, HashSet<int> fins) : IKept
{
    private HashSet<Vertex>? _ends;

    public CrackSearch Cracks => cracks;

    /// <summary>Null if tracing again could give other rims.</summary>
    public RimTracer? TracerWithout(HashSet<int> present) => tracer.IsLocal && fins.SetEquals(present) ? tracer : null;

    public bool Outlasts(Edit edit, AnalysedMesh state)
    {
        if (!edit.OnlyMoves)
        {
            return false;
        }

        var (mesh, complex) = (state.Mesh, state.Mesh.Complex);
        _ends ??=
        [
            .. state
                .EdgesWith(Code.BoundaryEdge)
                .Concat(state.EdgesWith(Code.NonManifoldEdge))
                .SelectMany(edge => new[] { complex.Ends(edge).From, complex.Ends(edge).To }),
        ];

        // To look round more vertices than the search had would cost more than it can save.
        return mesh.Moved.Length <= _ends.Count
            && !mesh
                .Moved.ToArray()
                .SelectMany(vertex => mesh.CornersAt(vertex))
                .Select(complex.FaceOf)
                .Distinct()
                .SelectMany(mesh.Corners)
                .Any(_ends.Contains);
    }
}
