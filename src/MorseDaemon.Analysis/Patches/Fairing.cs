using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// A patch that continues the surface round a hole (Liepa, 2003). The triangles that span the rim are refined until they
/// are as large as its edges, and their new vertices are placed so that the Laplacian varies least, with the faces
/// round the rim held still.
/// </summary>
internal sealed class Fairing
{
    private const int MostInner = 20_000;

    /// <summary>Each pass weighs the edges by the shape that the one before found.</summary>
    private const int Passes = 6;

    private readonly List<Point> _points;
    private readonly List<int[]> _patch;
    private readonly List<int[]> _collar = [];
    private readonly int _rimCount;
    private readonly int _innerEnd;

    private Fairing(LiveMesh mesh, Rim rim, List<Point> points, List<int[]> patch)
    {
        (_points, _patch, _rimCount, _innerEnd) = (points, patch, rim.Points.Length, points.Count);
        var indexOf = rim.Vertices.Index().ToDictionary(each => each.Item, each => each.Index);
        foreach (var face in rim.Vertices.SelectMany(mesh.FacesAt).Distinct().OrderBy(mesh.IdOf))
        {
            int[] corners = Array.ConvertAll(mesh.Corners(face), IndexOf);
            _collar.AddRange(
                Site.TrianglesOf(mesh.OutlineOf(face))
                    .Select(each => new[] { corners[each.A], corners[each.B], corners[each.C] })
            );
        }

        int IndexOf(Vertex vertex)
        {
            if (indexOf.TryAdd(vertex, _points.Count))
            {
                _points.Add(mesh.At(vertex));
            }

            return indexOf[vertex];
        }
    }

    /// <summary>Null where a plain patch is right: on a flat rim between sharp edges, or in a flat surface.</summary>
    /// <inheritdoc cref="Spanning"/>
    public static Patch? For(LiveMesh mesh, Rim rim, Func<int, int, bool> isTaken, CancellationToken cancellation)
    {
        // The cosines between a flat patch and the faces beside it, at a sharp edge and in a flat surface.
        const double Sharp = 0.5;
        const double Level = 0.9999;
        double alike = rim.Mean(side => rim.Beside[side].Dot(rim.Normal.Unit));
        if (
            (Rounding.IsFlat(rim.Points, rim.Normal) && alike is < Sharp or > Level)
            || rim.OpenSides.Length < rim.Sides.Length
            || new Spanning(rim.Points, rim.Beside, isTaken, stiffness: 0, cancellation).Run() is not { } triangles
        )
        {
            return null;
        }

        List<Point> points = [.. rim.Points];
        double edge = Math.Max(rim.Length / rim.Points.Length, Math.Sqrt(2 * rim.Normal.Norm / MostInner));
        triangles = new Refinement(points, triangles, (a, b) => Math.Max(a, b) < rim.Points.Length && isTaken(a, b)).To(
            edge,
            cancellation
        );
        return points.Count == rim.Points.Length ? null : new Fairing(mesh, rim, points, triangles).Run(cancellation);
    }

    private Patch? Run(CancellationToken cancellation)
    {
        for (int pass = 0; pass < Passes; pass++)
        {
            Smooth(cancellation);
        }

        Point[] inner = [.. _points[_rimCount.._innerEnd]];
        return Array.TrueForAll(inner, point => point.IsFinite) ? new(_patch, inner) : null;
    }

    /// <summary>Minimises the sum of squared cotangent Laplacians over their areas, by conjugate gradients.</summary>
    private void Smooth(CancellationToken cancellation)
    {
        const double Enough = 1e-12;
        var (edges, areas) = Weigh();
        var place = _points.Select(point => point - _points[0]).ToArray();
        var residual = Array.ConvertAll(Gradient(place), each => each * -1);
        Point[] way = [.. residual];
        double first = Dot(residual, residual);
        for (var (step, square) = (0, first); step < 4 * _innerEnd && square > Enough * first; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var bent = Gradient(way);
            double length = square / Dot(way, bent);
            for (int i = _rimCount; i < _innerEnd; i++)
            {
                _points[i] += way[i] * length;
                residual[i] -= bent[i] * length;
            }

            double next = Dot(residual, residual);
            for (int i = _rimCount; i < _innerEnd; i++)
            {
                way[i] = residual[i] + (way[i] * (next / square));
            }

            square = next;
        }

        // Only the patch's vertices have all their faces here, and only its inner ones may move.
        Point[] Gradient(Point[] values)
        {
            var curvatures = Laplacian(values)
                .Select((each, i) => i < _innerEnd ? each * (1 / areas[i]) : default)
                .ToArray();
            return [.. Laplacian(curvatures).Select((each, i) => i >= _rimCount && i < _innerEnd ? each : default)];
        }

        Point[] Laplacian(Point[] values)
        {
            var sums = new Point[values.Length];
            foreach (var (a, b, weight) in edges)
            {
                var pull = (values[b] - values[a]) * weight;
                (sums[a], sums[b]) = (sums[a] + pull, sums[b] - pull);
            }

            return sums;
        }

        static double Dot(Point[] a, Point[] b) => a.Zip(b, (p, q) => p.Dot(q)).Sum();
    }

    private (List<(int A, int B, double Weight)> Edges, double[] Areas) Weigh()
    {
        // A sliver's cotangents would outweigh all others.
        const double Largest = 20;
        var (edges, areas) = (new List<(int, int, double)>(), new double[_points.Count]);
        foreach (int[] face in _patch.Concat(_collar))
        {
            for (int i = 0; i < 3; i++)
            {
                var (apex, a, b) = (face[i], face[(i + 1) % 3], face[(i + 2) % 3]);
                var (first, second) = (_points[a] - _points[apex], _points[b] - _points[apex]);
                double twiceArea = first.Cross(second).Norm;
                edges.Add((a, b, twiceArea > 0 ? Math.Clamp(first.Dot(second) / twiceArea, -Largest, Largest) : 0));
                areas[apex] += twiceArea;
            }
        }

        return (edges, areas);
    }
}
