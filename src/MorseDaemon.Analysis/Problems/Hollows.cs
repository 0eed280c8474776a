using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// A shell's depth leaves out the sheets that it touches, and those that are no shells. So a cavity has the diagnostic
/// inside-out once the wall round it has a hole, a seam or a contact. That wall is the thing to mend, and beams tell
/// the two cases apart.
/// </summary>
internal static class Hollows
{
    private const int Beams = 9;

    /// <summary>Whether the other sheets wind round the space within a shell, as most beams see it.</summary>
    public static bool IsHollow(Survey survey, MeshGeometry geometry, int label)
    {
        var (mesh, topology) = (survey.Mesh, survey.Topology);
        bool isDepthExact = geometry.SixVolumes is not null && !geometry.FacesInContact.Any();
        if (isDepthExact || geometry.ShellOf(label) is not { SixVolumes.Sign: < 0, Depth: 0 })
        {
            return false;
        }

        var faces = topology.SheetThrough(topology.Sheet(label).Anchor).OrderBy(mesh.IdOf).ToList();
        var sites = Site.Spread(faces, Beams).Select(face => (Face: face, Site: Site.Of(mesh.OutlineOf(face))));
        var votes = sites.Where(each => each.Site is not null).Select(each => IsEnclosed(each.Face, each.Site!.Value));
        return votes.Sum(isEnclosed => isEnclosed ? 1 : -1) > 0;

        // The shell is wound inward, so a beam along a normal crosses its space. The count starts halfway across.
        bool IsEnclosed(Face from, Site site)
        {
            List<Hit> hits = [];
            geometry.Cast(new(site.At, site.Normal), hits);
            var byOwn = hits.Where(hit => hit.Face != from).ToLookup(hit => topology.SheetOf(hit.Face) == label);
            double halfway = byOwn[true].Select(hit => hit.Distance).DefaultIfEmpty().Min() / 2;
            return byOwn[false].Where(hit => hit.Distance > halfway).Sum(hit => hit.Cosine > 0 ? 1 : -1) > 0;
        }
    }
}
