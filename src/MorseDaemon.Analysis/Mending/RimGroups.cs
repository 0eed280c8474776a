namespace MorseDaemon.Analysis;

/// <summary>
/// Finds the rims that bound one ring together: those that lie within another, and two that face each other across a
/// gap.
/// </summary>
internal sealed class RimGroups(List<Rim> rims, HashSet<Rim> borders)
{
    private readonly BoxIndex _index = new(rims.Count, i => rims[i].Box);
    private readonly HashSet<Rim> _taken = [];
    private readonly List<int> _near = [];

    /// <summary>Each rim that is no border, largest first, with those that belong to it. A band has one such.</summary>
    public IEnumerable<(Rim Rim, List<Rim> Others, bool IsBand)> All()
    {
        foreach (var rim in rims.Where(rim => !borders.Contains(rim)).OrderByDescending(rim => rim.Normal.Norm))
        {
            if (_taken.Add(rim))
            {
                var inner = Within(rim);
                List<Rim> others = inner.Count == 0 && Facing(rim) is { } partner ? [partner] : inner;
                _taken.UnionWith(others);
                yield return (rim, others, others.Count > inner.Count);
            }
        }
    }

    private static bool IsOnOutline(Outline outline, Rim outer, Rim inner)
    {
        var own = inner.Vertices.Except(outer.Vertices).ToHashSet();
        const int Samples = 16;
        return own.Count > 0
            && inner
                .Points.Where((_, i) => own.Contains(inner.Vertices[i]))
                .Where((_, i) => i % (1 + (own.Count / Samples)) == 0)
                .All(outline.Holds);
    }

    /// <summary>Whether the surface at one rim heads straight for the other.</summary>
    private static bool HeadsFor(Rim rim, Rim other)
    {
        const int Samples = 16;
        const double Straight = 0.55;
        return Enumerable
                .Range(0, rim.Points.Length)
                .Where(side => side % (1 + (rim.Points.Length / Samples)) == 0)
                .Average(side =>
                {
                    var (from, along) = (rim.Points[side], rim.Step(side).Unit);
                    var way = other.Points.MinBy(point => (point - from).Norm) - from;
                    return (way - (along * way.Dot(along))).Unit.Dot(rim.Onward(side));
                }) > Straight;
    }

    private IEnumerable<Rim> Near(Rim rim, double margin) =>
        _index.Find(rim.Box.Widened(margin), _near).Select(i => rims[i]).Where(other => !_taken.Contains(other));

    /// <summary>
    /// The rims of a wall's end, which are in this one's plane and run the other way; and of islands, which need only
    /// be near it.
    /// </summary>
    private List<Rim> Within(Rim rim)
    {
        const double InPlane = 0.005;
        const double NearPlane = 0.25;
        var normal = rim.Normal.Unit;
        var candidates = Near(rim, NearPlane * rim.Width)
            .Where(other =>
                other.Normal.Norm < rim.Normal.Norm && (borders.Contains(other) || other.Normal.Unit.Dot(normal) < -0.9)
            )
            .ToList();
        if (candidates.Count == 0)
        {
            return [];
        }

        var centre = rim.Centre;
        double bend = rim.Points.Max(Height);
        var outline = new Outline(rim.Points, normal);
        candidates.RemoveAll(other =>
            other.Points.Max(Height)
                > (
                    borders.Contains(other)
                        ? bend + (NearPlane * rim.Width)
                        : Math.Min(bend, 10 * InPlane * rim.Width) + (InPlane * rim.Width)
                )
            || !IsOnOutline(outline, rim, other)
        );

        // What lies within one of those starts a ring of its own.
        return candidates.FindAll(inner =>
            !candidates.Exists(other =>
                other.Normal.Norm > inner.Normal.Norm
                && other.Box.Widened(InPlane * rim.Width).Holds(inner.Box)
                && IsOnOutline(new(other.Points, normal), other, inner)
            )
        );

        double Height(Point point) => Math.Abs((point - centre).Dot(normal));
    }

    private Rim? Facing(Rim rim)
    {
        const double Tubular = 0.6;
        const double Widest = 0.75;
        if (Math.Abs(rim.Mean(side => rim.Onward(side).Dot(rim.Normal.Unit))) < Tubular)
        {
            return null;
        }

        return Near(rim, Widest * rim.Width)
            .Where(other =>
                !borders.Contains(other)
                && other.Normal.Unit.Dot(rim.Normal.Unit) < -Tubular
                && !other.Vertices.Intersect(rim.Vertices).Any()
            )
            .Where(other =>
                (other.Centre - rim.Centre).Norm <= Widest * rim.Width && HeadsFor(rim, other) && HeadsFor(other, rim)
            )
            .MinBy(other => (other.Centre - rim.Centre).Norm);
    }
}
