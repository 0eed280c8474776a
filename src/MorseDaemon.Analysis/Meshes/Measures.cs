using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>Lengths, areas and directions in floating point, for a mesh that <see cref="IsMeasurable"/>.</summary>
internal static class Measures
{
    /// <summary>
    /// Whether every corner has a position, and the mesh has a size whose fourth power is an ordinary number.
    /// </summary>
    public static bool IsMeasurable(this LiveMesh mesh)
    {
        var box = Box.Empty;
        foreach (var vertex in mesh.Complex.LiveVertices)
        {
            if (mesh.Positions.Has(vertex))
            {
                box = box.With(mesh.At(vertex));
            }
            else if (mesh.FacesAt(vertex).Count > 0)
            {
                return false;
            }
        }

        return IsOrdinary(box);
    }

    /// <summary>Whether the fourth power of its size is an ordinary number.</summary>
    public static bool IsOrdinary(Box box) => box.DiagonalTimes(1) is > 1e-60 and < 1e60;

    public static Point At(this LiveMesh mesh, Vertex vertex) => mesh.Positions[vertex];

    /// <summary>From the side's tail to its head.</summary>
    public static Point Along(this LiveMesh mesh, Side side) =>
        mesh.At(mesh.Complex.Head(side)) - mesh.At(mesh.Complex.Tail(side));

    /// <summary>Its length is the face's area.</summary>
    public static Point NormalOf(this LiveMesh mesh, Face face)
    {
        var complex = mesh.Complex;
        var origin = mesh.At(complex.Tail(complex.FirstSide(face)));
        Point sum = default;
        foreach (var side in complex.Sides(face))
        {
            sum += (mesh.At(complex.Tail(side)) - origin).Cross(mesh.At(complex.Head(side)) - origin);
        }

        return sum * 0.5;
    }

    /// <summary>Of a closed path of points, as of a face.</summary>
    public static Point NormalOf(ReadOnlySpan<Point> loop)
    {
        Point sum = default;
        for (int i = 2; i < loop.Length; i++)
        {
            sum += (loop[i - 1] - loop[0]).Cross(loop[i] - loop[0]);
        }

        return sum * 0.5;
    }

    /// <summary>Of a closed path of points, as seen along its normal.</summary>
    public static double AreaOf(ReadOnlySpan<Point> loop) => NormalOf(loop).Norm;

    /// <summary>Of the opening that a closed path spans: a circle's diameter, or twice the width of a narrow slot.</summary>
    public static double BreadthOf(Point[] loop) =>
        4 * AreaOf(loop) / loop.Select((point, i) => (loop[(i + 1) % loop.Length] - point).Norm).Sum();

    public static Box BoxOf(this LiveMesh mesh, Face face)
    {
        var box = Box.Empty;
        foreach (var side in mesh.Complex.Sides(face))
        {
            box = box.With(mesh.At(mesh.Complex.Tail(side)));
        }

        return box;
    }

    public static Point[] OutlineOf(this LiveMesh mesh, Face face) => Array.ConvertAll(mesh.Corners(face), mesh.At);

    public static double Angle(Point a, Point b) => Math.Atan2(a.Cross(b).Norm, a.Dot(b));

    /// <summary>Two unit vectors that make a right-handed frame with a third.</summary>
    public static (Point First, Point Second) Across(Point axis)
    {
        var first = axis.Cross(Math.Abs(axis.X) < 0.7 ? new(1, 0, 0) : new(0, 1, 0)).Unit;
        return (first, axis.Cross(first));
    }

    public static Point Sum(this IEnumerable<Point> points) =>
        points.Aggregate(default(Point), (sum, point) => sum + point);

    /// <summary>The sides that start at a vertex.</summary>
    public static List<Side> CornersAt(this LiveMesh mesh, Vertex vertex)
    {
        var corners = new List<Side>();
        foreach (var edge in mesh.Complex.Edges(vertex))
        {
            foreach (var side in mesh.Complex.Sides(edge))
            {
                if (mesh.Complex.Tail(side) == vertex)
                {
                    corners.Add(side);
                }
            }
        }

        return corners;
    }

    public static bool IsOnOpenEdge(this LiveMesh mesh, Vertex vertex)
    {
        foreach (var edge in mesh.Complex.Edges(vertex))
        {
            if (mesh.Complex.Degree(edge) == 1)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Once for each of their corners there.</summary>
    public static List<Face> FacesAt(this LiveMesh mesh, Vertex vertex) =>
        mesh.CornersAt(vertex).ConvertAll(mesh.Complex.FaceOf);

    public static IEnumerable<Side> SidesOf(this LiveMesh mesh, Face face) =>
        Enumerable
            .Range(mesh.Complex.IsCell(face) ? mesh.Complex.FirstSide(face) : 0, mesh.Complex.Length(face))
            .Select(side => new Side(side));

    public static List<Side> SidesOn(this LiveMesh mesh, Edge edge)
    {
        var sides = new List<Side>(mesh.Complex.Degree(edge));
        foreach (var side in mesh.Complex.Sides(edge))
        {
            sides.Add(side);
        }

        return sides;
    }

    public static double AngleAt(this LiveMesh mesh, Side corner) =>
        Angle(mesh.Along(corner), mesh.Along(mesh.Complex.Previous(corner)) * -1);

    /// <summary>Where the surface leads from a corner: its bisector, as long as its angle is wide.</summary>
    public static Point Bisector(this LiveMesh mesh, Side corner)
    {
        var (next, back) = (mesh.Along(corner).Unit, mesh.Along(mesh.Complex.Previous(corner)).Unit * -1);
        return (next + back).Unit * Angle(next, back);
    }
}
