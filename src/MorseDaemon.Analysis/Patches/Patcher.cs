namespace MorseDaemon.Analysis;

/// <summary>Faces over some numbered corners. Its inner points are numbered after the last of those.</summary>
internal sealed record Patch(List<int[]> Faces, params Point[] Inner);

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
    /// Strips between two paths that run opposite ways. The second's corners are numbered after the first's. The first
    /// strip takes the shorter rung each time. The others have the least area, from several starts, which suits ragged
    /// rims better but costs the product of their lengths.
    /// </summary>
    public static IEnumerable<Patch> Bands(Point[] first, Point[] second)
    {
        const int MostPairs = 250_000;
        const int Starts = 6;
        yield return new Strip(first, second, 0).ByShortRungs();
        foreach (
            int start in (long)first.Length * second.Length > MostPairs
                ? []
                : Site.Spread([.. Enumerable.Range(0, first.Length)], Starts)
        )
        {
            yield return new Strip(first, second, start).OfLeastArea();
        }
    }
}
