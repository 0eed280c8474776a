namespace MorseDaemon.Analysis;

/// <summary>A point well inside a face, from which to look at what is on its two sides.</summary>
/// <param name="Normal">A unit vector.</param>
/// <param name="Radius">The face reaches about this far round the point.</param>
internal readonly record struct Site(Point At, Point Normal, double Radius)
{
    public Site Reversed => this with { Normal = Normal * -1 };

    /// <summary>In the largest triangle of a face. Null if the face has no area.</summary>
    public static Site? Of(Point[] outline)
    {
        var triangles = TrianglesOf(outline);
        if (triangles.Length == 0)
        {
            return null;
        }

        var (a, b, c) = triangles.MaxBy(each => Measures.AreaOf([outline[each.A], outline[each.B], outline[each.C]]));
        var (first, second) = (outline[b] - outline[a], outline[c] - outline[a]);
        var normal = first.Cross(second);
        double perimeter = first.Norm + second.Norm + (second - first).Norm;

        // Off the centre, so that a beam along the normal does not meet an edge of a regular mesh.
        var at = outline[a] + (first * 0.3183) + (second * 0.3679);
        return normal.Norm > 0 ? new(at, normal.Unit, normal.Norm / perimeter) : null;
    }

    /// <summary>At a random point of a face, every point being as likely.</summary>
    public static Site? Anywhere(Point[] outline, Random random)
    {
        var triangles = Array.ConvertAll(TrianglesOf(outline), each =>
            new[] { outline[each.A], outline[each.B], outline[each.C] }
        );
        double due = random.NextDouble() * triangles.Sum(triangle => Measures.AreaOf(triangle));
        if (
            Array.Find(triangles, triangle => (due -= Measures.AreaOf(triangle)) < 0) is not [var a, var b, var c]
            || Of([a, b, c]) is not { } site
        )
        {
            return null;
        }

        var (far, across) = (Math.Sqrt(random.NextDouble()), random.NextDouble());
        return site with { At = a + ((b - a + ((c - b) * across)) * far) };
    }

    /// <summary>On some of these faces.</summary>
    public static List<Site> On(List<Point[]> outlines, int most) =>
        [.. Spread(outlines, most).Select(Of).OfType<Site>()];

    /// <summary>As indices of corners.</summary>
    public static (int A, int B, int C)[] TrianglesOf(Point[] outline)
    {
        if (outline.Length <= 3)
        {
            return outline.Length == 3 ? [(0, 1, 2)] : [];
        }

        uint[] ids = [.. Enumerable.Range(0, outline.Length).Select(corner => (uint)corner)];
        var triangles = new Triangulator().Run(outline, ids, CancellationToken.None).ToArray();
        return Array.ConvertAll(triangles, each => (each.A, each.B, each.C));
    }

    /// <summary>Some of a list, evenly spread over it.</summary>
    public static IEnumerable<T> Spread<T>(IReadOnlyList<T> items, int most)
    {
        int count = Math.Min(most, items.Count);
        return Enumerable.Range(0, count).Select(i => items[(int)((long)i * items.Count / count)]);
    }
}
