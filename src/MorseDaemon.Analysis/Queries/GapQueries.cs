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
        var search = new CrackSearch(state, widest, cancellation);
        var strays = new StraySearch(state, widest, () => search, cancellation).Run();
        var fins = FinSearch.Of(state).Keys.Concat(strays.Keys).ToHashSet();
        var onFin = search.Unmatched.ToLookup(side => fins.Contains(state.SheetOf(side)));
        var tracer = new RimTracer(state, [.. onFin[false]]);
        var areas = new Lazy<double[]>(state.SheetAreas);
        var besideCracks = search
            .Pairs.SelectMany(pair => new[] { pair.A, pair.B })
            .SelectMany(side => Ends(mesh, side))
            .ToHashSet();
        IEnumerable<Gap> gaps =
        [
            .. Cracks(mesh, search),
            .. search
                .Junctions.DistinctBy(junction => (junction.Vertex, mesh.Complex.EdgeOf(junction.Side)))
                .Select(junction =>
                    Of(mesh, GapKind.TJunction, [junction.Side]) with
                    {
                        Width = junction.Distance,
                        Position = mesh.At(junction.Vertex),
                        Vertex = mesh.IdOf(junction.Vertex),
                    }
                ),
            .. tracer.Rims.Select(rim =>
                Of(mesh, rim.IsBorder(state, areas) ? GapKind.Border : GapKind.Hole, rim.OpenSides)
            ),
            .. Connected(mesh, [.. onFin[true]], []).Select(sides => Of(mesh, GapKind.Fin, [.. sides])),
            .. Connected(mesh, tracer.Unclosed, [])
                .Select(sides => Of(mesh, EndsAtCrack(sides) ? GapKind.Hole : GapKind.Fin, [.. sides])),
        ];
        return [.. gaps.OrderBy(gap => gap.Kind).ThenByDescending(gap => gap.Length)];

        bool EndsAtCrack(IEnumerable<Side> sides) =>
            sides.SelectMany(side => Ends(mesh, side)).Any(besideCracks.Contains);
    }

    private static IEnumerable<Gap> Cracks(LiveMesh mesh, CrackSearch search)
    {
        var widths = new Dictionary<Side, double>();
        foreach (var (a, b, width, _) in search.Pairs.Where(pair => pair.Welded))
        {
            widths[a] = Math.Max(width, widths.GetValueOrDefault(a));
            widths[b] = Math.Max(width, widths.GetValueOrDefault(b));
        }

        var apart = search.Welds.ToLookup(weld => weld.A, weld => weld.Distance);
        return Connected(mesh, [.. widths.Keys], search.Welds)
            .Select(sides =>
                Of(mesh, GapKind.Crack, [.. sides]) with
                {
                    Width = sides.Max(side =>
                        Ends(mesh, side).SelectMany(end => apart[end]).Append(widths[side]).Max()
                    ),
                    Position = mesh.Centre(Ends(mesh, sides.MaxBy(side => widths[side])))!.Value,
                }
            );
    }

    private static Vertex[] Ends(LiveMesh mesh, Side side) => [mesh.Complex.Tail(side), mesh.Complex.Head(side)];

    private static IEnumerable<IEnumerable<Side>> Connected(LiveMesh mesh, List<Side> sides, List<Weld> welds)
    {
        var sets = new DisjointSets(sides.Count == 0 ? 0 : mesh.Complex.VertexLimit);
        sides.ForEach(side => sets.Join(mesh.Complex.Tail(side), mesh.Complex.Head(side)));
        welds.ForEach(weld => sets.Join(weld.A, weld.B));
        return sides.GroupBy(side => sets.Find(mesh.Complex.Tail(side)));
    }

    private static Gap Of(LiveMesh mesh, GapKind kind, Side[] sides)
    {
        Vertex[] ends = [.. sides.SelectMany(side => Ends(mesh, side))];
        var edges = Array.ConvertAll(sides, side => mesh.IdOf(mesh.Complex.EdgeOf(side)));
        double width = Box.Of(Array.ConvertAll(ends, mesh.At)).DiagonalTimes(1);
        return new(kind, edges, width, sides.Sum(side => mesh.Along(side).Norm), mesh.Centre(ends)!.Value);
    }
}
