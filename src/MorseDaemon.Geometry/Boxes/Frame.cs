using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MorseDaemon.Topology;

namespace MorseDaemon.Geometry;

/// <summary>
/// Takes positions to floats, where the mesh is of about unit size. No step reverses the order of two coordinates, so
/// boxes that meet still do, and nothing needs rounding outward. A poor frame only makes searches slower.
/// </summary>
internal readonly struct Frame(Point origin, double scale)
{
    /// <summary>Keeps the squares of extents finite.</summary>
    private const float Farthest = 1e15f;

    private readonly Vector128<double> _originPlan = Plan(origin);
    private readonly Vector128<double> _originHeight = Vector128.Create(origin.Z);
    private readonly Vector128<double> _scale = Vector128.Create(scale);

    /// <summary>Goes by the medians of a sample, which a few stray vertices do not move.</summary>
    public static Frame Round(CellComplex complex, Positions positions)
    {
        const int Samples = 63;
        var sample = new List<Point>();
        for (int vertex = 0; vertex < complex.VertexLimit; vertex += 1 + (complex.VertexLimit / Samples))
        {
            if (positions.Has(vertex))
            {
                sample.Add(positions[vertex]);
            }
        }

        var centre = new Point(Median(point => point.X), Median(point => point.Y), Median(point => point.Z));
        sample.RemoveAll(point => point == centre);
        double spread = Median(point => Math.Min(double.MaxValue, (point - centre).Length));
        return new(centre, spread == 0 ? 1 : Math.ScaleB(1, Math.Min(1000, -Math.ILogB(spread))));

        double Median(Func<Point, double> value)
        {
            var values = sample.ConvertAll(point => value(point));
            values.Sort();
            return values.Count == 0 ? 0 : values[values.Count / 2];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 Of(in Point point) => Narrow(Plan(point), Vector128.Create(point.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bounds Of(in Point a, in Point b, in Point c)
    {
        var (p, q, r) = (Plan(a), Plan(b), Plan(c));
        var (s, t, u) = (Vector128.Create(a.Z), Vector128.Create(b.Z), Vector128.Create(c.Z));
        return new(Narrow(Least(p, q, r), Least(s, t, u)), Narrow(Most(p, q, r), Most(s, t, u)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bounds Of(in Triangle triangle) => Of(triangle[0], triangle[1], triangle[2]);

    /// <param name="way">A unit vector.</param>
    public Course Of(in Point from, in Point way, double reach) =>
        new(Of(from), new((float)way.X, (float)way.Y, (float)way.Z), (float)(reach * _scale[0]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Plan(in Point point) => Vector128.Create(point.X, point.Y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Least(Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
        Vector128.MinNative(a, Vector128.MinNative(b, c));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Most(Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
        Vector128.MaxNative(a, Vector128.MaxNative(b, c));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3 Narrow(Vector128<double> plan, Vector128<double> height)
    {
        var floats = Vector128.Narrow((plan - _originPlan) * _scale, (height - _originHeight) * _scale);
        return Vector128.ClampNative(floats, Vector128.Create(-Farthest), Vector128.Create(Farthest)).AsVector3();
    }
}
