using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>A sheet that is turned over as a whole must not come to face the material, as a cavity would.</summary>
internal static class TurnRule
{
    private const int Samples = 9;

    public static IEnumerable<Fault> Of(Evidence evidence)
    {
        var (mesh, topology) = (evidence.Mesh, evidence.State.Topology);
        var flipped = evidence.Has(Leave.ToReshape) ? [] : evidence.Change.Faces.Where(face => face.Value.IsFlipped);
        foreach (var sheet in flipped.Select(face => mesh.FindFace(face.Key)!.Value).GroupBy(topology.SheetOf))
        {
            evidence.Cancellation.ThrowIfCancellationRequested();
            List<Face> faces = [.. sheet];
            if (faces.Count == topology.Sheet(sheet.Key).Faces && FacesMaterial(evidence, faces, sheet.Key))
            {
                yield return evidence.At("turn a cavity into material, or a body inside out", faces);
            }
        }
    }

    /// <summary>A part that is half sunk in another faces material only there, so one face in the air clears it.</summary>
    private static bool FacesMaterial(Evidence evidence, List<Face> faces, int label)
    {
        if (evidence.Geometry is null)
        {
            return true;
        }

        // Where the exact depth says that it bounds a cavity, no measuring can know better.
        if (evidence.Geometry.ShellOf(label) is { Kind: ShellKind.Cavity })
        {
            return false;
        }

        bool any = false;
        double resolution = evidence.Bodies.ResolutionAt(label);
        foreach (var site in Site.Spread(faces, Samples).Select(evidence.Mesh.OutlineOf).Select(Site.Of).OfType<Site>())
        {
            var front = evidence.After.Before(site, resolution);
            if (front.IsEven)
            {
                return false;
            }

            any = any || (front.IsOdd && evidence.After.Before(site.Reversed, resolution).IsEven);
        }

        return any;
    }
}
