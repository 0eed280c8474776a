using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

public enum GapKind
{
    Crack,
    TJunction,
    Hole,

    /// <summary>The outline of a fin, or other open edges that close no loop.</summary>
    Fin,

    /// <summary>Of an open sheet, such as a terrain.</summary>
    Border,
}

/// <summary>Open edges that belong together.</summary>
/// <param name="Edges">For a T-junction, the one that its vertex lies on.</param>
/// <param name="Width">
/// How far apart a crack's sides are, or a T-junction's vertex from its edge. Otherwise the diagonal of the edges' box.
/// </param>
/// <param name="Vertex">A T-junction's.</param>
public sealed record Gap(GapKind Kind, EdgeId[] Edges, double Width, double Length, Point Position, uint? Vertex = null)
{
    /// <summary>As clients see it, such as t-junction.</summary>
    public string Name => Kind == GapKind.TJunction ? "t-junction" : $"{Kind}".ToLowerInvariant();
}

/// <summary>Tells cracks and T-junctions from holes.</summary>
public static class GapQueries
{
    /// <summary>By kind, and then longest first. A mesh that lacks positions has none.</summary>
    /// <param name="widest">
    /// The widest crack. If not given, a twentieth of the edges' lengths and of their faces' sizes.
    /// </param>
    public static List<Gap> Gaps(this Snapshot snapshot, double? widest, CancellationToken cancellation)
    {
        if (widest is not (null or >= 0))
        {
            throw Refusal.Malformed("The widest crack must be a number that is not negative.");
        }

        if (snapshot.Report.Summary.Closed || !snapshot.Mesh.IsMeasurable())
        {
            return [];
        }

        var state = snapshot.State(cancellation);
        var mesh = state.Mesh;
        var search = new GapSearch(state, widest, mayPass: true, cancellation);
        IEnumerable<Gap> gaps =
        [
            .. search
                .Cracks()
                .Select(crack =>
                    Of(mesh, GapKind.Crack, [.. crack.Sides]) with
                    {
                        Width = crack.Width,
                        Position = mesh.Centre(Ends(mesh, crack.Widest))!.Value,
                    }
                ),
            .. search.Junctions.Select(junction =>
                Of(mesh, GapKind.TJunction, [junction.Side]) with
                {
                    Width = junction.Distance,
                    Position = mesh.At(junction.Vertex),
                    Vertex = mesh.IdOf(junction.Vertex),
                }
            ),
            .. search.Rims.Select(each => Of(mesh, each.IsBorder ? GapKind.Border : GapKind.Hole, each.Rim.OpenSides)),
            .. search.OnFins.Connected(search.EndsOf).Select(sides => Of(mesh, GapKind.Fin, [.. sides])),
            .. search.Chains.Select(chain =>
                Of(mesh, chain.EndsAtCrack ? GapKind.Hole : GapKind.Fin, [.. chain.Sides])
            ),
        ];
        return [.. gaps.OrderBy(gap => gap.Kind).ThenByDescending(gap => gap.Length)];
    }

    private static Vertex[] Ends(LiveMesh mesh, Side side) => [mesh.Complex.Tail(side), mesh.Complex.Head(side)];

    private static Gap Of(LiveMesh mesh, GapKind kind, Side[] sides)
    {
        Vertex[] ends = [.. sides.SelectMany(side => Ends(mesh, side))];
        var edges = Array.ConvertAll(sides, side => mesh.IdOf(mesh.Complex.EdgeOf(side)));
        double width = Box.Of(Array.ConvertAll(ends, mesh.At)).DiagonalTimes(1);
        return new(kind, edges, width, sides.Sum(side => mesh.Along(side).Norm), mesh.Centre(ends)!.Value);
    }
}
