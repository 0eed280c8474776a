namespace MorseDaemon.Analysis;

/// <summary>Splits the triangles of a patch at their centres, and flips edges to keep them well shaped. Its rim stays.</summary>
/// <param name="points">Gets the new ones.</param>
/// <param name="isTaken">Whether two points are joined outside the patch, so that no flip may join them.</param>
internal sealed class Refinement(List<Point> points, List<int[]> triangles, Func<int, int, bool> isTaken)
{
    private const int MostRounds = 24;
    private const int MostSweeps = 30;

    /// <summary>For each side of each triangle, the corner opposite.</summary>
    private readonly Dictionary<(int, int), int> _apex = [];

    /// <param name="edge">The length that edges should have.</param>
    public List<int[]> To(double edge, CancellationToken cancellation)
    {
        // A triangle of this area is as far above an equilateral one as its thirds are below.
        double largest = 0.75 * edge * edge;
        triangles.ForEach(each => Make(each[0], each[1], each[2]));
        for (int round = 0; round < MostRounds; round++)
        {
            for (int sweep = 0, flips = 1; sweep < MostSweeps && flips > 0; sweep++)
            {
                cancellation.ThrowIfCancellationRequested();
                flips = _apex.Keys.ToList().Count(FlipIfBetter);
            }

            var large = Triangles()
                .FindAll(each => Measures.AreaOf([points[each[0]], points[each[1]], points[each[2]]]) > largest);
            if (large.Count == 0)
            {
                break;
            }

            large.ForEach(Split);
        }

        return Triangles();
    }

    private List<int[]> Triangles() =>
        [
            .. _apex
                .Where(side => side.Key.Item1 < Math.Min(side.Key.Item2, side.Value))
                .Select(side => new[] { side.Key.Item1, side.Key.Item2, side.Value }),
        ];

    private void Make(int a, int b, int c) => (_apex[(a, b)], _apex[(b, c)], _apex[(c, a)]) = (c, a, b);

    private void Split(int[] corners)
    {
        points.Add(corners.Select(corner => points[corner]).Sum() * (1.0 / 3));
        for (int i = 0; i < 3; i++)
        {
            Make(corners[i], corners[(i + 1) % 3], points.Count - 1);
        }
    }

    /// <summary>Delaunay's rule: the angles opposite an edge add up to no more than half a turn.</summary>
    private bool FlipIfBetter((int, int) side)
    {
        const double Margin = 1e-6;
        var (a, b) = side;
        if (
            a > b
            || !_apex.TryGetValue((a, b), out int c)
            || !_apex.TryGetValue((b, a), out int d)
            || AngleAt(c) + AngleAt(d) < Math.PI + Margin
            || _apex.ContainsKey((c, d))
            || isTaken(c, d)
        )
        {
            return false;
        }

        _apex.Remove((a, b));
        _apex.Remove((b, a));
        Make(a, d, c);
        Make(b, c, d);
        return true;

        double AngleAt(int apex) => Measures.Angle(points[a] - points[apex], points[b] - points[apex]);
    }
}
