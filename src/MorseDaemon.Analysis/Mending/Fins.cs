using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>Deletes fins and flaps.</summary>
internal static class Fins
{
    /// <summary>Returns how many.</summary>
    public static int Delete(Job job)
    {
        // Taking one away can show that what it hung on is a fin too.
        int total = 0;
        for (int deleted = 1; deleted > 0 && job.Count(Code.NonManifoldEdge) > 0; total += deleted)
        {
            var fins = FinSearch.Of(job.State).Where(fin => fin.Value.Exists(job.Concerns)).Select(fin => fin.Key);
            var faces = job.State.FacesOf(fins);
            deleted = job.Bench.Apply(job.Draft().Delete(WithDetached(job, [.. faces.Values.SelectMany(fin => fin)])))
                ? faces.Count
                : 0;
        }

        return total + DeleteDetached(job) + DeleteFlaps(job);
    }

    /// <summary>Whole sheets that are to go, with the pieces that have come off them.</summary>
    public static IEnumerable<Face> WithDetached(Job job, List<Face> faces)
    {
        var search = new DetachedFins(job.State, job.WidestCrack, job.Cracks, job.Bench.Cancellation)
        {
            Hosts = [.. faces.Select(job.Topology.SheetOf)],
        };
        return faces.Count == 0
            ? faces
            : faces.Concat(
                job.State.FacesOf(search.Run().Keys)
                    .Values.Where(piece => !piece.TrueForAll(job.Spares))
                    .SelectMany(piece => piece)
            );
    }

    /// <summary>
    /// A fin on a hole's rim has a manifold edge. It shows as a face that hangs by that alone, and pierces its sheet.
    /// </summary>
    private static int DeleteFlaps(Job job)
    {
        const int FewestFacesOfHost = 16;
        var complex = job.Complex;
        List<Face> flaps =
        [
            .. job
                .State.EdgesWith(Code.BoundaryEdge)
                .GroupBy(edge => complex.FaceOf(complex.FirstSide(edge)))
                .Where(face => face.Count() == complex.Length(face.Key) - 1 && job.Concerns(face.Key))
                .Select(face => face.Key)
                .Where(face => job.Topology.Sheet(job.Topology.SheetOf(face)).Faces > FewestFacesOfHost),
        ];
        if (flaps.Count == 0 || job.Bench.Geometry is null)
        {
            return 0;
        }

        flaps.RemoveAll(face => job.WorstWithOwnSheet([job.Mesh.IdOf(face)]) != ContactKind.Crossing);
        return job.Bench.Apply(job.Draft().Delete(flaps)) ? flaps.Count : 0;
    }

    private static int DeleteDetached(Job job)
    {
        var detached = new DetachedFins(job.State, job.WidestCrack, job.Cracks, job.Bench.Cancellation).Run();
        var faces = job.State.FacesOf(
            detached.Where(piece => piece.Value.Exists(job.Concerns)).Select(piece => piece.Key)
        );
        return job.Bench.Apply(job.Draft().Delete(faces.Values.SelectMany(piece => piece))) ? faces.Count : 0;
    }
}
