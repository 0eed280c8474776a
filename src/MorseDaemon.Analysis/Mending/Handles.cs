using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Removes handles by cutting along their loops and capping both sides. Where there are positions, one side is drawn
/// back, so that the caps do not meet.
/// </summary>
internal sealed class Handles(Job job, bool placed)
{
    private const int MostPatches = 4;

    private static readonly bool[] Both = [true, false];

    /// <summary>Of the shortest edge at the loop, in the order in which they are tried.</summary>
    private static readonly double[] Shares = [0.25, 0.02];

    /// <summary>
    /// Removes as many as it can of the handles that a search gives, up to a number. Returns how many.
    /// </summary>
    public int Remove(List<EdgeLoop> loops, Func<Snapshot, int, List<EdgeLoop>> again)
    {
        // A cut moves one side to new vertices, which breaks the loops that touch it there. Those are found again.
        int wanted = loops.Count;
        int removed = 0;
        while (removed < wanted)
        {
            int before = removed;
            foreach (var loop in loops.Take(wanted - removed))
            {
                removed += Remove(loop.Vertices) ? 1 : 0;
            }

            if (removed == before || removed == wanted)
            {
                break;
            }

            loops = again(job.Bench.View(), wanted - removed);
        }

        return removed;
    }

    /// <exception cref="RefusedException">The loop names a vertex that does not exist.</exception>
    public bool Remove(uint[] ids)
    {
        var mesh = job.Mesh;
        var loop = Array.ConvertAll(ids, id => new Vertex(mesh.Require(Element.Vertex(id)).Index));
        if (HandleCut.Write(job.Draft(), loop) is not { } cut)
        {
            return false;
        }

        if (!placed)
        {
            return Try(
                loop,
                new([
                    [.. Enumerable.Range(0, loop.Length)],
                ]),
                null
            );
        }

        var points = Array.ConvertAll(cut.Along, mesh.At);
        var patches = Patcher.For(
            points,
            new Point[points.Length],
            (a, b) => job.Complex.FindEdge(cut.Along[a], cut.Along[b]).Exists,
            job.Bench.Cancellation
        );
        var retreats = Retreats(cut, points);
        return job.Bench.Geometry is not null
            && patches.Take(MostPatches).Any(patch => retreats.Exists(retreat => Try(loop, patch, retreat)));
    }

    /// <summary>
    /// Ways to draw one side back, the side that leads further from the caps first: as a whole, or each vertex along
    /// its own faces.
    /// </summary>
    private List<Dictionary<(Vertex, bool IsCopy), Point>> Retreats(Cut cut, Point[] points)
    {
        var mesh = job.Mesh;
        var moved = cut.Corners.ToHashSet();
        var normal = Measures.NormalOf(points).Unit;
        double shortest = cut.Along.SelectMany(mesh.CornersAt).Min(corner => mesh.Along(corner).Norm);
        var sides = Both.Select(isCopy =>
                (IsCopy: isCopy, Tangents: Array.ConvertAll(cut.Along, vertex => TangentAt(vertex, isCopy)))
            )
            .ToList();
        return
        [
            .. from share in Shares
            from rigid in Both
            from side in sides.OrderByDescending(side => Math.Abs(side.Tangents.Sum().Dot(normal)))
            let back = normal * Math.Sign(side.Tangents.Sum().Dot(normal))
            select cut
                .Along.Index()
                .ToDictionary(
                    each => (each.Item, side.IsCopy),
                    each => (rigid ? back : side.Tangents[each.Index]) * (share * shortest)
                ),
        ];

        Point TangentAt(Vertex vertex, bool isCopy) =>
            mesh.CornersAt(vertex).Where(corner => moved.Contains(corner) == isCopy).Select(mesh.Bisector).Sum().Unit;
    }

    private bool Try(Vertex[] loop, Patch patch, Dictionary<(Vertex, bool IsCopy), Point>? retreat)
    {
        var mesh = job.Mesh;
        var draft = job.Draft();
        var cut = HandleCut.Write(draft, loop)!;
        var copyOf = cut.Along.Zip(cut.Copies).ToDictionary();
        var along = cut.Along;
        List<uint> kept = [.. along.Select(mesh.IdOf)];
        List<uint> copies = [.. along.Select(vertex => copyOf[vertex])];
        foreach (var ((vertex, isCopy), step) in retreat ?? [])
        {
            draft.Move(isCopy ? copyOf[vertex] : mesh.IdOf(vertex), mesh.At(vertex), step);
        }

        foreach (var centre in patch.Inner)
        {
            kept.Add(draft.Invent(centre + Shift(false), along));
            copies.Add(draft.Invent(centre + Shift(true), along));
        }

        var origin = job.Complex.FaceOf(cut.Corners[0]);
        foreach (int[] face in patch.Faces)
        {
            draft.AddPatch([.. face.Select(corner => kept[corner])], origin);
            draft.AddPatch([.. face.Reverse().Select(corner => copies[corner])], origin);
        }

        var caps = draft.Edit.AddFaces.TakeLast(2 * patch.Faces.Count).Select(face => face.Id);
        var before = job.State.Summary;
        return job.Try(draft, () =>
            job.State.Summary.Genus == before.Genus - 1
            && job.State.Summary.Sheets == before.Sheets
            && (!placed || job.WorstWithOwnSheet(caps) == ContactKind.None)
        );

        Point Shift(bool isCopy) =>
            retreat!.Where(step => step.Key.IsCopy == isCopy).Select(step => step.Value).Sum() * (1.0 / along.Length);
    }
}
