using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Mends duplicate faces. One of each stays at first; then those that were back to back go too, if the surface is whole
/// without them.
/// </summary>
internal static class Doubles
{
    /// <summary>Returns how many faces go.</summary>
    public static int Remove(Job job)
    {
        var mesh = job.Mesh;
        var finder = new Duplicates(mesh);
        var pairs = job.Count(Code.DuplicateFace) == 0 ? [] : finder.InMesh();
        var wanted = Patches(job, pairs);
        var opposed = wanted
            .Where(pair => !RunAlike(mesh, pair.Face, pair.Original))
            .Select(pair => mesh.IdOf(pair.Original))
            .ToHashSet();
        int before = job.Complex.FaceCount;
        job.Bench.Apply(job.Draft().Delete(wanted.Select(pair => pair.Face)));
        RemoveDoubledSheets(job, opposed);
        if (job.Complex.FaceCount == before)
        {
            return 0;
        }

        var kept = opposed
            .Select(mesh.FindFace)
            .OfType<Face>()
            .GroupBy(job.Topology.SheetOf)
            .ToDictionary(sheet => sheet.Key, sheet => sheet.ToList());
        var needless = FlapsAndWalls(
            job,
            kept.Where(sheet => sheet.Value.Count == job.Topology.Sheet(sheet.Key).Faces)
                .Where(sheet => !sheet.Value.TrueForAll(job.Spares))
                .ToDictionary()
        );
        job.Bench.Apply(job.Draft().Delete(Fins.WithDetached(job, [.. needless])));
        TurnToAgree(job, opposed);
        return before - job.Complex.FaceCount;
    }

    /// <param name="opposed">Gets the faces that stay of those that were back to back.</param>
    private static void RemoveDoubledSheets(Job job, HashSet<uint> opposed)
    {
        var mesh = job.Mesh;
        var doubled = DoubledSheets.Of(job.State).FindAll(pair => pair.Copy.TrueForAll(job.Concerns));
        var backToBack = doubled.Where(pair =>
            pair.Copy.Select(mesh.NormalOf).Sum().Dot(pair.Original.Select(mesh.NormalOf).Sum()) < 0
        );
        opposed.UnionWith(backToBack.SelectMany(pair => pair.Original).Select(mesh.IdOf));
        job.Bench.Apply(job.Draft().Delete(doubled.SelectMany(pair => pair.Copy)));
    }

    /// <summary>
    /// The duplicates in the job's scope, and all that hang together with them: half a doubled patch is neither flap
    /// nor wall.
    /// </summary>
    private static List<(Face Face, Face Original)> Patches(Job job, (Face Face, Face Original)[] pairs)
    {
        if (job.Scope is null)
        {
            return [.. pairs];
        }

        var sets = new DisjointSets(job.Complex.VertexLimit);
        foreach (var corners in pairs.Select(pair => job.Mesh.Corners(pair.Face)))
        {
            Array.ForEach(corners, corner => sets.Join(corners[0], corner));
        }

        var roots = pairs.Where(pair => job.InScope(pair.Face)).Select(pair => RootOf(pair.Face)).ToHashSet();
        return [.. pairs.Where(pair => roots.Contains(RootOf(pair.Face)))];

        int RootOf(Face face) => sets.Find(job.Complex.Tail(job.Complex.FirstSide(face)));
    }

    private static bool RunAlike(LiveMesh mesh, Face face, Face original)
    {
        var side = mesh.Complex.FirstSide(face);
        return mesh.SidesOn(mesh.Complex.EdgeOf(side))
            .Exists(other => mesh.Complex.FaceOf(other) == original && mesh.Complex.RunSameWay(side, other));
    }

    /// <summary>
    /// Of the sheets that were wholly back to back, those that hang on a surface which is closed there without them.
    /// </summary>
    private static IEnumerable<Face> FlapsAndWalls(Job job, Dictionary<int, List<Face>> sheets)
    {
        var mesh = job.Mesh;
        var seams = job
            .State.EdgesWith(Code.NonManifoldEdge)
            .ConvertAll(edge => mesh.SidesOn(edge).ConvertAll(job.State.SheetOf));
        seams.RemoveAll(labels => !labels.Exists(sheets.ContainsKey));
        int before = -1;
        while (before != sheets.Count)
        {
            before = sheets.Count;
            foreach (var labels in seams.Where(labels => labels.Count(label => !sheets.ContainsKey(label)) == 1))
            {
                sheets.Remove(
                    labels
                        .Where(sheets.ContainsKey)
                        .DefaultIfEmpty()
                        .MinBy(label => job.Topology.Sheet(label).FreeSides)
                );
            }
        }

        // One that has two sides on an edge is a surface that only touches there, and a cluster that hangs on nothing
        // else is the model.
        var clusters = new DisjointSets(job.Topology.SheetLabelLimit);
        foreach (var labels in seams)
        {
            labels
                .CountBy(label => label)
                .Where(label => label.Value > 1)
                .ToList()
                .ForEach(label => sheets.Remove(label.Key));
            labels.ForEach(label =>
                clusters.Join(sheets.ContainsKey(label) ? label : 0, labels.FirstOrDefault(sheets.ContainsKey))
            );
        }

        return sheets.Where(sheet => clusters.Find(sheet.Key) == clusters.Find(0)).SelectMany(sheet => sheet.Value);
    }

    /// <summary>Of two opposed copies, the one to keep is that which is wound like the rest of its sheet.</summary>
    private static void TurnToAgree(Job job, HashSet<uint> opposed)
    {
        var topology = job.Topology;
        var kept = opposed.Select(job.Mesh.FindFace).OfType<Face>().ToHashSet();
        var draft = job.Draft();
        var sheets = kept.Select(topology.SheetOf)
            .Where(label => topology.Sheet(label) is { Orientable: true, ConsistentlyWound: false });
        foreach (var faces in job.State.FacesOf(sheets).Values)
        {
            var voters = faces.TrueForAll(kept.Contains) ? faces : faces.FindAll(face => !kept.Contains(face));
            bool right = 2 * voters.Count(topology.IsFlipped) > voters.Count;
            faces.FindAll(face => kept.Contains(face) && topology.IsFlipped(face) != right).ForEach(draft.Flip);
        }

        job.Bench.Apply(draft);
    }
}
