using System.Numerics;

namespace MorseDaemon.Geometry;

/// <summary>A ray in the coordinates of a <see cref="Frame"/>, ready to be tested against boxes.</summary>
internal readonly struct Course
{
    public Course(Vector3 from, Vector3 way, float reach)
    {
        // Boxes are rounded to the nearest float, so they are met as if they were some floats wider.
        const float Margin = 1e-6f;
        const float Least = 1e-12f;
        var margin = (Vector3.Abs(from) + Vector3.One) * Margin;
        FromForMin = from + margin;
        FromForMax = from - margin;
        Inverse = Vector3.One / Vector3.CopySign(Vector3.Max(Vector3.Abs(way), new(Least)), way);
        Reach = reach;
    }

    public Vector3 FromForMin { get; }

    public Vector3 FromForMax { get; }

    public Vector3 Inverse { get; }

    public float Reach { get; }
}
