using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <param name="Size">The less of its length and its face's height over it.</param>
internal readonly record struct OpenEdge(Side Side, Vertex From, Vertex To, double Length, double Size)
{
    public OpenEdge Reversed => this with { From = To, To = From };
}

/// <summary>Measures edges, and how far they are from each other.</summary>
internal sealed class EdgeGauge(LiveMesh mesh)
{
    private const double FarLonger = 8;

    /// <summary>Of the faces with many corners, which would otherwise cost the square of that.</summary>
    private readonly Dictionary<Face, double> _areas = [];

    public OpenEdge Measure(Side side)
    {
        const int FewCorners = 8;
        var face = mesh.Complex.FaceOf(side);
        if (!_areas.TryGetValue(face, out double area))
        {
            area = mesh.NormalOf(face).Norm;
            if (mesh.Complex.Length(face) > FewCorners)
            {
                _areas[face] = area;
            }
        }

        double length = mesh.Along(side).Norm;
        return new(
            side,
            mesh.Complex.Tail(side),
            mesh.Complex.Head(side),
            length,
            length == 0 ? 0 : Math.Min(length, 2 * area / length)
        );
    }

    public double Distance(Vertex a, Vertex b) => (mesh.At(a) - mesh.At(b)).Norm;

    public double EndGap(OpenEdge a, OpenEdge b) => Math.Max(Distance(a.From, b.From), Distance(a.To, b.To));

    /// <summary>
    /// How far apart two edges are where they run beside each other. Infinite unless they do so for far longer than
    /// that.
    /// </summary>
    public double OverlapGap(OpenEdge a, OpenEdge b, double usualGap)
    {
        var (longer, shorter) = a.Length >= b.Length ? (a, b) : (b, a);
        var (start, end) = (Foot(shorter.From, longer), Foot(shorter.To, longer));
        var (from, to) = (Math.Clamp(start.Along, 0, 1), Math.Clamp(end.Along, 0, 1));
        double overlap = Math.Abs(to - from) * longer.Length;
        double gap = Math.Max(OffsetAt(from), OffsetAt(to));
        return overlap > FarLonger * Math.Max(gap, usualGap) && overlap > 1e-6 * shorter.Length
            ? gap
            : double.PositiveInfinity;

        double OffsetAt(double along) =>
            (start.Offset + ((end.Offset - start.Offset) * ((along - start.Along) / (end.Along - start.Along)))).Norm;
    }

    /// <summary>
    /// Whether two edges that run side by side have real surface missing between them. A crack's sides may be welded
    /// at no cost to the shape; these may not.
    /// </summary>
    public bool AreSidesOfAHole(OpenEdge a, OpenEdge b, double gap) =>
        !IsRounding(a, gap)
        && (
            HaveAnEndWall(a, b, gap)
            || (gap > Sounding.Resolution(Math.Min(a.Length, b.Length)) && AreSkinsOfAWall(a, b, gap))
        );

    /// <summary>Whether a gap beside an edge is no more than rounding would leave.</summary>
    public bool IsRounding(OpenEdge edge, double gap) =>
        gap == 0 || gap <= Rounding.Slack(Box.Of([mesh.At(edge.From), mesh.At(edge.To)]));

    public (double Along, Point Offset) Foot(Vertex vertex, OpenEdge edge)
    {
        var (step, to) = (mesh.At(edge.To) - mesh.At(edge.From), mesh.At(vertex) - mesh.At(edge.From));
        double along = step.Dot(to) / step.Dot(step);
        return (along, to - (step * along));
    }

    /// <summary>An edge about as long as the gap is wide joins their ends, and a weld would collapse it.</summary>
    private bool HaveAnEndWall(OpenEdge a, OpenEdge b, double gap)
    {
        return Joins(a.From, b.From) || Joins(a.From, b.To) || Joins(a.To, b.From) || Joins(a.To, b.To);

        bool Joins(Vertex from, Vertex to) =>
            from != to
            && Distance(from, to) is var length
            && length > gap / 2
            && length < 2 * gap
            && mesh.Complex.FindEdge(from, to).Exists;
    }

    /// <summary>Their faces lie back to back, and stay about as near each other as the edges are.</summary>
    private bool AreSkinsOfAWall(OpenEdge a, OpenEdge b, double gap)
    {
        var (first, second) = (mesh.Complex.FaceOf(a.Side), mesh.Complex.FaceOf(b.Side));
        var (normal, other) = (mesh.NormalOf(first).Unit, mesh.NormalOf(second).Unit);
        bool leadOneWay = normal.Cross(mesh.Along(a.Side)).Dot(other.Cross(mesh.Along(b.Side))) > 0;
        var heights = mesh.Corners(second).Select(corner => (mesh.At(corner) - mesh.At(a.From)).Dot(normal));
        return leadOneWay && heights.All(height => Math.Abs(height) > gap / 2 && Math.Abs(height) < 2 * gap);
    }
}
