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
        var sheets = flipped
            .Select(face => mesh.FindFace(face.Key)!.Value)
            .GroupBy(topology.SheetOf)
            .Where(sheet => sheet.Count() == topology.Sheet(sheet.Key).Faces)
            .ToList();
        if (sheets.Count == 0 || evidence.Geometry is not { } geometry)
        {
            return sheets.Select(sheet => evidence.At("not have been tested, for the geometry is incomplete", sheet));
        }

        const int SheetsAtOnce = 256;
        var bodies = evidence.Bodies;
        double[] resolutions = [.. sheets.Select(sheet => bodies.ResolutionAt(sheet.Key))];
        var isWrong = new bool[sheets.Count];
        Cores.ForRuns(sheets.Count, SheetsAtOnce, (first, end) =>
        {
            evidence.Cancellation.ThrowIfCancellationRequested();
            var sounding = new Sounding(geometry.Cast);
            for (int i = first; i < end; i++)
            {
                // Where the exact depth says that it bounds a cavity, no measuring can know better.
                var sites = Site.Spread([.. sheets[i]], Samples).Select(mesh.OutlineOf).Select(Site.Of).OfType<Site>();
                isWrong[i] =
                    geometry.ShellOf(sheets[i].Key) is not { Kind: ShellKind.Cavity }
                    && FaceMaterial(sounding, sites, resolutions[i]);
            }
        });
        return sheets
            .Where((_, i) => isWrong[i])
            .Select(sheet => evidence.At("turn a cavity into material, or a body inside out", sheet));
    }

    /// <summary>A part that is half sunk in another faces material only there, so one face in the air clears it.</summary>
    private static bool FaceMaterial(Sounding sounding, IEnumerable<Site> sites, double resolution)
    {
        bool any = false;
        foreach (var site in sites)
        {
            var front = sounding.Before(site, resolution);
            if (front.IsEven)
            {
                return false;
            }

            any = any || (front.IsOdd && sounding.Before(site.Reversed, resolution).IsEven);
        }

        return any;
    }
}
