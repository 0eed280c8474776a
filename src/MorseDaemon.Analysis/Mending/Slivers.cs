using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Removes faces of zero area without moving the surface: by collapsing a side of no length, or flipping the longest
/// side.
/// </summary>
internal sealed class Slivers(Job job)
{
    /// <summary>Returns how many fewer there are.</summary>
    public int Remove()
    {
        // A row of them goes one at a time from its end, so rounds that remove none can still lead on.
        const int IdleRounds = 8;
        if (job.Bench.Geometry is null)
        {
            return 0;
        }

        int start = job.Count(Code.ZeroAreaFace);
        var (best, mark) = (start, job.Bench.Mark);
        for (int idle = 0; idle < IdleRounds && Round(); idle++)
        {
            if (job.Count(Code.ZeroAreaFace) < best)
            {
                (best, mark, idle) = (job.Count(Code.ZeroAreaFace), job.Bench.Mark, -1);
            }
        }

        job.Bench.RollBack(mark);
        return start - best;
    }

    /// <summary>Whether a side is a triangle's, and no face across it has the triangle's third corner.</summary>
    public static bool MayFlip(LiveMesh mesh, Side longest)
    {
        var complex = mesh.Complex;
        var middle = complex.Head(complex.Next(longest));
        return complex.Length(complex.FaceOf(longest)) == 3
            && !Across(mesh, longest).Exists(side => mesh.Corners(complex.FaceOf(side)).Contains(middle));
    }

    /// <summary>
    /// The faces across a sliver's longest side are split at its third corner, and take its other two sides over.
    /// </summary>
    /// <param name="height">How far that corner is from the side.</param>
    public static Draft Flip(Draft draft, Side longest, double height)
    {
        var (mesh, complex) = (draft.Mesh, draft.Mesh.Complex);
        uint middle = mesh.IdOf(complex.Head(complex.Next(longest)));
        var middles = Across(mesh, longest).ToDictionary(side => side, _ => new List<uint> { middle });
        foreach (var other in middles.Keys.Select(complex.FaceOf).Distinct())
        {
            draft.Subdivide(other, side => mesh.IdOf(complex.Tail(side)), middles);
        }

        draft.Width = height;
        return draft.Delete([complex.FaceOf(longest)]);
    }

    private static List<Side> Across(LiveMesh mesh, Side side) =>
        mesh.SidesOn(mesh.Complex.EdgeOf(side)).FindAll(other => other != side);

    private bool Round()
    {
        var mesh = job.Mesh;
        bool any = false;
        var faces = job
            .State.FacesWith(Code.ZeroAreaFace)
            .Where(job.Concerns)
            .OrderByDescending(face => mesh.Along(Longest(face)).Norm);
        foreach (uint id in faces.Select(mesh.IdOf).ToList())
        {
            any |= Try(id, Collapse) || Try(id, Unfold) || Try(id, Flip);
        }

        return any;
    }

    private bool Try(uint id, Func<Face, Draft?> write)
    {
        if (
            job.Mesh.FindFace(id) is not { } face
            || job.Bench.Geometry?.HasZeroArea(face) != true
            || write(face) is not { } draft
        )
        {
            return false;
        }

        return job.Try(draft, () => true);
    }

    private Side Longest(Face face) => job.Mesh.SidesOf(face).MaxBy(side => job.Mesh.Along(side).Norm);

    private Draft? Collapse(Face face)
    {
        var complex = job.Complex;
        return job
            .Mesh.SidesOf(face)
            .Where(side => job.Mesh.Along(side) == default)
            .Select(side => job.Draft().Merge(new() { [complex.Head(side)] = complex.Tail(side) }))
            .FirstOrDefault();
    }

    /// <summary>A polygon becomes triangles, to be taken in the next round.</summary>
    private Draft? Unfold(Face face)
    {
        uint[] ids = Array.ConvertAll(job.Mesh.Corners(face), job.Mesh.IdOf);
        if (ids.Length == 3)
        {
            return null;
        }

        var draft = job.Draft();
        draft.Replace(face, [.. Enumerable.Range(2, ids.Length - 2).Select(i => new[] { ids[0], ids[i - 1], ids[i] })]);
        return draft;
    }

    private Draft? Flip(Face face)
    {
        var longest = Longest(face);
        bool isBlocked = Across(job.Mesh, longest).Exists(side => IsLongerSliver(job.Complex.FaceOf(side), side));
        return isBlocked || !MayFlip(job.Mesh, longest) ? null : Flip(job.Draft(), longest, height: 0);
    }

    private bool IsLongerSliver(Face face, Side shared) =>
        job.Bench.Geometry!.HasZeroArea(face) && job.Mesh.Along(Longest(face)).Norm > job.Mesh.Along(shared).Norm;
}
