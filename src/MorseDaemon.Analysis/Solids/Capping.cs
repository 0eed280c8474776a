using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Closes the holes that a plain repair must leave, since a patch may cross anything once all is to be cut. The rims
/// are those of the faces as a chain: where more sides run one way along an edge than the other, a face is missing,
/// however many meet there.
/// </summary>
internal sealed class Capping(Job job)
{
    private readonly LiveMesh _mesh = job.Mesh;
    private readonly CellComplex _complex = job.Complex;

    /// <summary>For each vertex, the sides that leave it and that no other side cancels.</summary>
    private readonly Dictionary<Vertex, List<Side>> _leaving = [];

    /// <summary>Returns how many.</summary>
    public int Run()
    {
        var fins = FinSearch.Of(job.State);
        var edges = job.State.EdgesWith(Code.BoundaryEdge).Concat(job.State.EdgesWith(Code.NonManifoldEdge));
        List<Side> excess = [.. edges.OrderBy(edge => _mesh.IdOf(edge).Order).SelectMany(edge => ExcessOn(edge, fins))];
        excess.ForEach(side =>
            (_leaving[_complex.Tail(side)] = _leaving.GetValueOrDefault(_complex.Tail(side), [])).Add(side)
        );
        var rims = new List<Rim>();
        foreach (var side in excess.OrderBy(side => _complex.Degree(_complex.EdgeOf(side))))
        {
            if (_leaving[_complex.Tail(side)].Remove(side) && LoopFrom(side) is { } loop)
            {
                loop[1..].ForEach(step => _leaving[_complex.Tail(step)].Remove(step));
                rims.Add(new(_mesh, loop.ConvertAll(step => (step, _complex.Tail(step)))));
            }
        }

        var areas = new SheetAreas(job.State);
        var tooOpen = Rim.OfOpenSheets(job.State, rims, areas);
        rims.RemoveAll(rim => tooOpen.Contains(rim) || !MayBeCapped(rim, areas));
        var draft = job.Draft();
        rims.ForEach(rim => Cap(draft, rim));
        return job.Bench.Apply(draft) ? rims.Count : 0;
    }

    private IEnumerable<Side> ExcessOn(Edge edge, Dictionary<int, List<Side>> fins)
    {
        var sides = _mesh.SidesOn(edge).FindAll(side => !fins.ContainsKey(job.State.SheetOf(side)));
        int sum = sides.Sum(_complex.Sign);
        return sides
            .Where(side => _complex.Sign(side) == Math.Sign(sum))
            .OrderBy(side => _mesh.IdOf(_complex.FaceOf(side)))
            .Take(Math.Abs(sum));
    }

    /// <summary>The loop of fewest sides through one, by a search in breadth.</summary>
    private List<Side>? LoopFrom(Side first)
    {
        job.Bench.Cancellation.ThrowIfCancellationRequested();
        var (goal, start) = (_complex.Tail(first), _complex.Head(first));
        var reachedBy = new Dictionary<Vertex, Side> { [start] = first };
        var queue = new Queue<Vertex>([start]);
        while (!reachedBy.ContainsKey(goal) && queue.TryDequeue(out var at))
        {
            foreach (
                var side in _leaving
                    .GetValueOrDefault(at, [])
                    .Where(side => reachedBy.TryAdd(_complex.Head(side), side))
            )
            {
                queue.Enqueue(_complex.Head(side));
            }
        }

        if (!reachedBy.TryGetValue(goal, out var last))
        {
            return null;
        }

        List<Side> loop = [last];
        while (loop[^1] != first)
        {
            loop.Add(reachedBy[_complex.Tail(loop[^1])]);
        }

        loop.Reverse();
        return loop;
    }

    /// <summary>A rim with no open edge may be the outline of doubled faces, which only a flat cap cancels harmlessly.</summary>
    private bool MayBeCapped(Rim rim, SheetAreas areas) =>
        !(rim.Length > job.LargestHole)
        && Array.Exists(rim.Sides, job.InScope)
        && (rim.OpenSides.Length == 0 ? Rounding.IsFlat(rim.Points, rim.Normal) : !rim.IsBorder(job.State, areas));

    private void Cap(Draft draft, Rim rim)
    {
        var patch = Patcher.For(rim.Points, rim.Beside, (_, _) => false, job.Bench.Cancellation).First();
        List<uint> ids =
        [
            .. rim.Vertices.Select(_mesh.IdOf),
            .. patch.Inner.Select(point => draft.Invent(point, rim.Vertices)),
        ];
        foreach (int[] face in patch.Faces)
        {
            draft.AddPatch(Array.ConvertAll(face, corner => ids[corner]), _complex.FaceOf(rim.Sides[face.Min()]));
        }
    }
}
