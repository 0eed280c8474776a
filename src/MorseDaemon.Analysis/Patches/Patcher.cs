namespace MorseDaemon.Analysis;

/// <summary>Faces over some numbered corners. If there is a centre, it is the corner after the last.</summary>
internal sealed record Patch(List<int[]> Faces, Point? Centre = null);

/// <summary>
/// The ways to close a path or a pair of them, best first. Each has yet to be tried against the mesh.
/// </summary>
internal static class Patcher
{
    /// <inheritdoc cref="Spanning"/>
    public static IEnumerable<Patch> For(
        Point[] points,
        Point[] beside,
        Func<int, int, bool> isTaken,
        CancellationToken cancellation
    )
    {
        int[] all = [.. Enumerable.Range(0, points.Length)];
        var normal = Measures.NormalOf(points);
        var projected = new Lazy<List<int[]>?>(() =>
            normal == default ? null : new Outline(points, normal).Triangulate(cancellation)
        );
        bool flat = points.Length == 3 || (Rounding.IsFlat(points, normal) && projected.Value is not null);
        if (flat)
        {
            yield return new([all]);
        }

        if (points.Length > 3)
        {
            const double Stiff = 0.5;
            Func<List<int[]>?>[] ways = [() => Span(Stiff), () => Span(0), () => projected.Value];
            foreach (var way in flat || points.Length > Spanning.MostForBest ? ways.Reverse() : ways)
            {
                if (way() is { } triangles)
                {
                    yield return new(triangles);
                }
            }
        }

        var centre = points.Sum() * (1.0 / points.Length);
        var outward = beside.Sum().Unit * Measures.BreadthOf(points);
        foreach (double lift in (double[])[0, 0.15, -0.15])
        {
            yield return new(
                [.. all.Select(corner => new[] { corner, (corner + 1) % all.Length, all.Length })],
                centre + (outward * lift)
            );
        }

        List<int[]>? Span(double stiffness) => new Spanning(points, beside, isTaken, stiffness, cancellation).Run();
    }

    /// <summary>
    /// A strip between two paths that run opposite ways, each time by the shorter rung. The second's corners are
    /// numbered after the first's.
    /// </summary>
    public static Patch Band(Point[] first, Point[] second)
    {
        int start = Enumerable.Range(0, second.Length).MinBy(corner => (second[corner] - first[0]).Norm);
        var faces = new List<int[]>();
        var (i, j) = (0, 0);
        while (i < first.Length || j < second.Length)
        {
            bool advanceFirst = j == second.Length || (i < first.Length && Rung(i + 1, j) <= Rung(i, j + 1));
            faces.Add(
                advanceFirst
                    ? [First(i), First(i + 1), first.Length + Second(j)]
                    : [first.Length + Second(j + 1), first.Length + Second(j), First(i)]
            );
            (i, j) = advanceFirst ? (i + 1, j) : (i, j + 1);
        }

        return new(faces);

        int First(int steps) => steps % first.Length;
        int Second(int steps) => (start - steps + (2 * second.Length)) % second.Length;
        double Rung(int along, int back) => (first[First(along)] - second[Second(back)]).Norm;
    }
}
