namespace MorseDaemon.Analysis;

/// <summary>Flips faces until a sheet is consistently wound.</summary>
internal sealed class Rewinding : Remedy
{
    /// <summary>
    /// Mends the edge's whole sheet: outward if it is closed and has a volume, or else by flipping as few faces as
    /// possible.
    /// </summary>
    public override bool Write(Draft draft, DiagnosticKey key)
    {
        var (mesh, complex, topology) = (draft.Mesh, draft.Mesh.Complex, draft.State.Topology);
        var start = complex.FaceOf(complex.FirstSide(mesh.FindEdge(key.Edge)!.Value));
        if (topology.Sheet(topology.SheetOf(start)) is not { Orientable: true } sheet)
        {
            return false;
        }

        var faces = topology.SheetThrough(start).ToList();
        double volume = sheet.Rims == 0 ? Winding.Volume(draft.State, faces) : 0;
        var wrong = volume is > 0 or < 0
            ? faces.Where(face => topology.IsFlipped(face) == volume > 0)
            : Winding.Fewer(topology, faces);
        foreach (var face in wrong)
        {
            draft.Flip(face);
        }

        return true;
    }
}
