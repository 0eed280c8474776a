namespace MorseDaemon.Analysis;

/// <summary>Closed paths as seen along a direction: an outer one, and others within it.</summary>
internal sealed class Outline
{
    private readonly Point _origin;
    private readonly Point _first;
    private readonly Point _second;
    private readonly List<Flat> _points = [];
    private readonly List<int[]> _inner = [];
    private readonly int _outerCount;

    /// <summary>Corners are numbered through all paths in the order in which they are given.</summary>
    public Outline(Point[] outer, Point normal)
    {
        _origin = outer[0];
        (_first, _second) = Measures.Across(normal.Unit);
        _points.AddRange(outer.Select(Project));
        _outerCount = outer.Length;
    }

    /// <summary>Whether a point is within the outer path.</summary>
    public bool Holds(Point point)
    {
        var at = Project(point);
        bool inside = false;
        for (int i = 0; i < _outerCount; i++)
        {
            var (a, b) = (_points[i], _points[(i + 1) % _outerCount]);

            // A ray to the right crosses the path an odd number of times if it starts inside.
            bool spansTheRay = (a.V <= at.V) != (b.V <= at.V);
            bool isToTheRight = (Predicates.Turn(a, b, at) > 0) == (b.V > a.V);
            inside ^= spansTheRay && isToTheRight;
        }

        return inside;
    }

    public void AddInner(Point[] path)
    {
        int[] corners = [.. Enumerable.Range(_points.Count, path.Length)];
        _points.AddRange(path.Select(Project));
        _inner.Add(Measures.NormalOf(path).Dot(_first.Cross(_second)) < 0 ? corners : [.. corners.Reverse()]);
    }

    /// <summary>Triangles that cover the area between the paths. Null if the paths cross, as seen from here.</summary>
    public List<int[]>? Triangulate(CancellationToken cancellation)
    {
        List<int> keyhole = [.. Enumerable.Range(0, _outerCount)];

        // From right to left, each path has a corner that sees one of those joined before it.
        foreach (int[] path in _inner.OrderByDescending(path => path.Max(corner => _points[corner].U)))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!Join(keyhole, path))
            {
                return null;
            }
        }

        Point[] corners = [.. keyhole.Select(corner => new Point(_points[corner].U, _points[corner].V, 0))];
        var triangles = new Triangulator()
            .Run(corners, [.. keyhole.Select(corner => (uint)corner)], cancellation)
            .ToArray();
        var patch = triangles
            .Select(each => new[] { keyhole[each.A], keyhole[each.B], keyhole[each.C] })
            .Where(each => each.DistinctBy(corner => _points[corner]).Count() == 3)
            .ToList();
        return patch.TrueForAll(each => Turn(each[0], each[1], each[2]) > 0) ? patch : null;
    }

    private Flat Project(Point point) => new((point - _origin).Dot(_first), (point - _origin).Dot(_second));

    private int Turn(int a, int b, int c) => Predicates.Turn(_points[a], _points[b], _points[c]);

    private bool Join(List<int> keyhole, int[] path)
    {
        // A path that touches the keyhole is joined there, by a slit of no length.
        var touching = keyhole.Select(corner => _points[corner]).ToHashSet();
        int start = Array.FindIndex(path, corner => touching.Contains(_points[corner]));
        start = start >= 0 ? start : Array.IndexOf(path, path.MaxBy(corner => _points[corner].U));
        int own = path[start];
        var from = _points[own];
        foreach (
            int place in Enumerable
                .Range(0, keyhole.Count)
                .OrderBy(place => double.Hypot(_points[keyhole[place]].U - from.U, _points[keyhole[place]].V - from.V))
        )
        {
            int other = keyhole[place];
            if (
                _points[other] == from
                || (
                    FacesInto(keyhole, place, own)
                    && FacesInto(path, start, other)
                    && IsClear(own, other, keyhole)
                    && _inner.TrueForAll(inner => IsClear(own, other, inner))
                )
            )
            {
                keyhole.InsertRange(place + 1, [.. path[start..], .. path[..start], own, other]);
                return true;
            }
        }

        return false;
    }

    private bool FacesInto(IReadOnlyList<int> path, int place, int target)
    {
        var (before, at, after) = (
            path[(place + path.Count - 1) % path.Count],
            path[place],
            path[(place + 1) % path.Count]
        );
        var (leftOfIn, leftOfOut) = (Turn(before, at, target) > 0, Turn(at, after, target) > 0);
        return Turn(before, at, after) > 0 ? leftOfIn && leftOfOut : leftOfIn || leftOfOut;
    }

    private bool IsClear(int a, int b, IReadOnlyList<int> path)
    {
        for (int i = 0; i < path.Count; i++)
        {
            var (c, d) = (path[i], path[(i + 1) % path.Count]);
            bool sharesAnEnd = c == a || c == b || d == a || d == b;
            if (!sharesAnEnd && Turn(a, b, c) != Turn(a, b, d) && Turn(c, d, a) != Turn(c, d, b))
            {
                return false;
            }
        }

        return true;
    }
}
