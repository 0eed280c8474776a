using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>Nothing is invented beyond a patch.</summary>
internal static class PatchRules
{
    /// <summary>Of the area of a sheet that stays open.</summary>
    private const double LargestShare = 0.1;

    /// <summary>A patch stays near its rim, and makes no flat shell.</summary>
    public static IEnumerable<Fault> Local(Evidence evidence)
    {
        foreach (var patch in PatchesOf(evidence))
        {
            if (StandsOut(evidence, patch))
            {
                yield return evidence.At("make a patch that stands far out from its rim", patch);
            }
            else if (MakesFlatShell(evidence, patch))
            {
                yield return evidence.At("make a flat shell", patch);
            }
        }
    }

    /// <summary>A large opening in a sheet that stays open is part of its shape, as in a ring or a window frame.</summary>
    public static IEnumerable<Fault> OnOpenSheets(Evidence evidence)
    {
        var topology = evidence.State.Topology;
        foreach (var patch in PatchesOf(evidence))
        {
            int label = topology.SheetOf(patch[0]);
            if (
                topology.Sheet(label).FreeSides > 0
                && AreaOf(evidence, patch) is var area
                && area >= LargestShare * (evidence.Bodies.AreaOfBody(label) - area)
                && !(evidence.Has(Leave.ToLeaveHoles) && BoundsMaterial(evidence, patch))
            )
            {
                yield return evidence.At("cover a large opening of a sheet that stays open", patch);
            }
        }
    }

    /// <summary>The patch faces that one draft added to one sheet, and that are still there.</summary>
    private static IEnumerable<List<Face>> PatchesOf(Evidence evidence) =>
        from deed in evidence.Change.Patches.Count == 0 ? [] : evidence.Change.Deeds
        from sheet in deed
            .Draft.Edit.AddFaces.Where((_, i) => deed.Draft.Faces[i].IsPatch)
            .Select(face => evidence.Mesh.FindFace(face.Id))
            .OfType<Face>()
            .GroupBy(evidence.State.Topology.SheetOf)
        select sheet.ToList();

    private static double AreaOf(Evidence evidence, List<Face> patch) =>
        patch.Sum(face => evidence.Mesh.NormalOf(face).Norm);

    /// <summary>A new vertex may stand off the middle of its rim by the width of the opening, as in a hemisphere.</summary>
    private static bool StandsOut(Evidence evidence, List<Face> patch)
    {
        var (mesh, change) = (evidence.Mesh, evidence.Change);
        foreach (var vertex in change.Vertices.Count == 0 ? [] : patch.SelectMany(mesh.Corners).Distinct())
        {
            if (change.Vertices.GetValueOrDefault(mesh.IdOf(vertex)) is { IsCopy: false, Blend: var blend })
            {
                var rim = Array.ConvertAll(blend, share => change.WasAt(share.Vertex));
                double allowed = evidence.Has(Leave.ToReshape) ? Box.Of(rim).DiagonalTimes(1) : Measures.BreadthOf(rim);
                if ((mesh.At(vertex) - blend.At(change.WasAt)).Norm > allowed + Rounding.Slack(Box.Of(rim)))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Rounding leaves a flat shell a little volume, but no thickness.</summary>
    private static bool MakesFlatShell(Evidence evidence, List<Face> patch)
    {
        var (mesh, topology) = (evidence.Mesh, evidence.State.Topology);
        int label = topology.SheetOf(patch[0]);
        if (topology.Sheet(label) is not { Rims: 0, Orientable: true })
        {
            return false;
        }

        double volume = evidence.Geometry?.ShellOf(label)?.Volume
            ?? (Winding.Volume(evidence.State, evidence.State.FacesOf([label])[label]) / 6);
        double slack = Rounding.Slack(Box.Of([.. patch.SelectMany(mesh.OutlineOf)]));
        return Math.Abs(volume) <= slack * AreaOf(evidence, patch);
    }

    private static bool BoundsMaterial(Evidence evidence, List<Face> patch)
    {
        double resolution = evidence.Bodies.ResolutionAt(evidence.State.Topology.SheetOf(patch[0]));
        return evidence.Geometry is not null
            && evidence.After.BoundsMaterial(patch.ConvertAll(evidence.Mesh.OutlineOf), resolution);
    }
}
