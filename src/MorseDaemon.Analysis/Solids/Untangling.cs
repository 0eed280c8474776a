using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Undoes what rounding did among slivers, by small moves of which each must leave less trouble than it found: a short
/// edge is collapsed, a sliver's long edge is flipped, or a vertex goes to a neighbouring position. Unlike snapping, it
/// cannot make matters worse. Each move keeps the surface closed.
/// </summary>
internal sealed class Untangling(Job job, Grid grid)
{
    /// <summary>More faces in trouble than this are left to snapping, which costs less for each.</summary>
    private const int MostFaces = 3000;
    private const int MostSweeps = 4;

    private static readonly Point[] Ways =
    [
        new(1, 0, 0),
        new(-1, 0, 0),
        new(0, 1, 0),
        new(0, -1, 0),
        new(0, 0, 1),
        new(0, 0, -1),
    ];

    private readonly LiveMesh _mesh = job.Mesh;
    private readonly CellComplex _complex = job.Complex;

    /// <param name="troubled">Gives the faces to work on.</param>
    /// <param name="reach">No point of the surface moves further than this in one move.</param>
    public void Run(Func<List<Face>?> troubled, double reach)
    {
        for (var (sweep, before) = (0, int.MaxValue); sweep < MostSweeps && Trouble() < before; sweep++)
        {
            before = Trouble();
            foreach (
                uint id in troubled() is { Count: <= MostFaces } faces ? faces.Select(_mesh.IdOf).Order().ToList() : []
            )
            {
                for (int move = 0; _mesh.FindFace(id) is { } face && IsTroubled(face); move++)
                {
                    // A face that a move was tried on comes back in another slot, so its moves are listed anew.
                    if (Moves(face, reach).ElementAtOrDefault(move) is not { } write || Try(write()))
                    {
                        break;
                    }
                }
            }
        }
    }

    private bool IsTroubled(Face face) =>
        job.Bench.Geometry is { } geometry
        && (geometry.ContactOf(face) != ContactKind.None || geometry.HasZeroArea(face) || IsOnSeam(face));

    private bool IsOnSeam(Face face) =>
        _mesh
            .SidesOf(face)
            .Any(side => !_complex.Twin(side).Exists || job.Topology.HasSeveralFans(_complex.Tail(side)));

    /// <summary>What parting can mend counts for least.</summary>
    private int Trouble()
    {
        const int Worse = 4;
        Code[] flaws = [Code.SelfIntersection, Code.TouchingFaces, Code.ZeroAreaFace, Code.DuplicateFace];
        return job.Bench.Geometry is null
            ? int.MaxValue
            : (Worse * flaws.Sum(job.Count)) + job.Count(Code.NonManifoldEdge) + job.Count(Code.NonManifoldVertex);
    }

    private bool Try(Draft draft)
    {
        var (mark, before) = (job.Bench.Mark, Trouble());
        if (job.Bench.Apply(draft) && Trouble() < before)
        {
            return true;
        }

        job.Bench.RollBack(mark);
        return false;
    }

    private IEnumerable<Func<Draft>> Moves(Face face, double reach)
    {
        var sides = _mesh.SidesOf(face).OrderBy(side => _mesh.Along(side).Norm).ToList();
        foreach (var side in sides.Where(side => _mesh.Along(side).Norm <= reach))
        {
            yield return () => job.Draft().Merge(new() { [_complex.Head(side)] = _complex.Tail(side) });
            yield return () => job.Draft().Merge(new() { [_complex.Tail(side)] = _complex.Head(side) });
        }

        if (
            sides.Count == 3
            && 2 * _mesh.NormalOf(face).Norm / _mesh.Along(sides[^1]).Norm is var height
            && height <= reach
            && Slivers.MayFlip(_mesh, sides[^1])
        )
        {
            yield return () => Slivers.Flip(job.Draft(), sides[^1], height);
        }

        foreach (
            var vertex in sides.Count == 3 && job.Bench.Geometry!.ContactOf(face) != ContactKind.None
                ? _mesh.Corners(face)
                : []
        )
        {
            foreach (var way in Ways)
            {
                yield return () => Nudged(vertex, way * grid.Step);
            }
        }
    }

    private Draft Nudged(Vertex vertex, Point step)
    {
        var draft = job.Draft();
        draft.Move(_mesh.IdOf(vertex), _mesh.At(vertex), step);
        return draft;
    }
}
