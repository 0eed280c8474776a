using System.Runtime.InteropServices;
using MorseDaemon.Topology;

namespace MorseDaemon.Geometry;

/// <summary>
/// Cuts a polygon into triangles of its own corners. The result does not depend on the first corner or on the winding,
/// because the work is done on the polygon's least rotation in either direction. Not thread-safe.
/// </summary>
public sealed class Triangulator
{
    private readonly List<(int A, int B, int C)> _triangles = [];
    private readonly EarClipper _clipper = new();
    private readonly Delaunay _delaunay = new();

    /// <summary>The polygon's corners in the order in which they are worked on.</summary>
    private int[] _order = [];
    private Flat[] _flat = [];

    /// <summary>
    /// The polygon's n - 2 triangles, as indices of corners, each wound like it. Good until the next call.
    /// </summary>
    /// <param name="ids">The vertex at each corner. They tell apart corners that are at one position.</param>
    public ReadOnlySpan<(int A, int B, int C)> Run(
        ReadOnlySpan<Point> corners,
        ReadOnlySpan<uint> ids,
        CancellationToken cancellation
    ) => Run(corners, ids, new Effort(long.MaxValue, cancellation), Face.None);

    internal ReadOnlySpan<(int A, int B, int C)> Run(
        ReadOnlySpan<Point> corners,
        ReadOnlySpan<uint> ids,
        Effort effort,
        Face face
    )
    {
        _triangles.Clear();
        Capacity.Ensure(ref _order, corners.Length);
        Capacity.Ensure(ref _flat, corners.Length);
        bool reversed = new Cycle(corners, ids).WriteLeast(_order);
        var flat = _flat.AsSpan(0, corners.Length);
        int axis = AxisOf(corners);
        for (int i = 0; i < flat.Length; i++)
        {
            flat[i] = Flat.Of(corners[_order[i]], axis);
        }

        if (flat.Length != 4 || !SplitQuad(flat))
        {
            _clipper.Run(flat, _triangles, effort, face);
            _delaunay.Improve(flat, _triangles);
        }

        var triangles = CollectionsMarshal.AsSpan(_triangles);
        foreach (ref var triangle in triangles)
        {
            var (a, b, c) = (_order[triangle.A], _order[triangle.B], _order[triangle.C]);
            triangle = reversed ? (a, c, b) : (a, b, c);
        }

        return triangles;
    }

    /// <summary>The axis along which the polygon looks largest. A flat one is never seen edge on.</summary>
    private int AxisOf(ReadOnlySpan<Point> corners)
    {
        // Halving keeps the differences finite, and a power of two brings them near 1.
        var origin = corners[_order[0]] * 0.5;
        double largest = double.Epsilon;
        foreach (var corner in corners)
        {
            var (x, y, z) = (corner * 0.5) - origin;
            largest = Math.Max(Math.Max(largest, Math.Abs(x)), Math.Max(Math.Abs(y), Math.Abs(z)));
        }

        double scale = Math.ScaleB(1, Math.Min(1000, -Math.ILogB(largest)));
        Point normal = default;
        Point previous = default;
        for (int i = 1; i < corners.Length; i++)
        {
            var next = ((corners[_order[i]] * 0.5) - origin) * scale;
            normal += previous.Cross(next);
            previous = next;
        }

        var (alongX, alongY, alongZ) = (Math.Abs(normal.X), Math.Abs(normal.Y), Math.Abs(normal.Z));
        int axis =
            alongX > alongY && alongX > alongZ ? 0
            : alongY > alongZ ? 1
            : 2;
        for (int tried = 0; tried < 2 && IsEdgeOn(corners, axis); tried++)
        {
            axis = Triangle.After(axis);
        }

        return axis;
    }

    private static bool IsEdgeOn(ReadOnlySpan<Point> corners, int axis)
    {
        var first = Flat.Of(corners[0], axis);
        var second = first;
        foreach (var corner in corners[1..])
        {
            var next = Flat.Of(corner, axis);
            if (second == first)
            {
                second = next;
            }
            else if (Predicates.Turn(first, second, next) != 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether all the corners are on one line.</summary>
    public static bool IsOnALine(ReadOnlySpan<Point> corners) =>
        IsEdgeOn(corners, 0) && IsEdgeOn(corners, 1) && IsEdgeOn(corners, 2);

    /// <summary>Takes the better of the diagonals that lie inside the quad. Returns false if neither does.</summary>
    private bool SplitQuad(ReadOnlySpan<Flat> flat)
    {
        bool even = Predicates.Turn(flat[0], flat[1], flat[2]) * Predicates.Turn(flat[2], flat[3], flat[0]) > 0;
        bool odd = Predicates.Turn(flat[1], flat[2], flat[3]) * Predicates.Turn(flat[3], flat[0], flat[1]) > 0;
        if (!even && !odd)
        {
            return false;
        }

        int from = !even || (odd && Delaunay.IsPoor(flat[0], flat[2], flat[1], flat[3])) ? 1 : 0;
        _triangles.Add((from, from + 1, from + 2));
        _triangles.Add((from + 2, (from + 3) % 4, from));
        return true;
    }

    /// <summary>A polygon's corners, ordered by position and then by id.</summary>
    private readonly ref struct Cycle(ReadOnlySpan<Point> corners, ReadOnlySpan<uint> ids)
    {
        private readonly ReadOnlySpan<Point> _corners = corners;
        private readonly ReadOnlySpan<uint> _ids = ids;

        /// <summary>Returns whether the least reading runs backwards.</summary>
        public bool WriteLeast(Span<int> order)
        {
            int forwards = LeastStart(1);
            int backwards = LeastStart(-1);
            int difference = 0;
            for (int i = 0; i < _corners.Length && difference == 0; i++)
            {
                difference = Compare(At(forwards + i, 1), At(backwards + i, -1));
            }

            var (start, step) = difference > 0 ? (backwards, -1) : (forwards, 1);
            for (int i = 0; i < _corners.Length; i++)
            {
                order[i] = At(start + i, step);
            }

            return step < 0;
        }

        /// <summary>In linear time: a start that loses after some equal corners takes those with it.</summary>
        private int LeastStart(int step)
        {
            var (first, second) = (0, 1);
            int equal = 0;
            while (second < _corners.Length && equal < _corners.Length)
            {
                int difference = Compare(At(first + equal, step), At(second + equal, step));
                if (difference > 0)
                {
                    (first, second) = (second, Math.Max(second + 1, first + equal + 1));
                }
                else if (difference < 0)
                {
                    second += equal + 1;
                }

                equal = difference == 0 ? equal + 1 : 0;
            }

            return first;
        }

        private int At(int place, int step)
        {
            int wrapped = place >= _corners.Length ? place - _corners.Length : place;
            return step > 0 ? wrapped : _corners.Length - 1 - wrapped;
        }

        private int Compare(int i, int j)
        {
            var (a, b) = (_corners[i], _corners[j]);
            return a.X != b.X ? a.X.CompareTo(b.X) : (a.Y, a.Z, _ids[i]).CompareTo((b.Y, b.Z, _ids[j]));
        }
    }
}
