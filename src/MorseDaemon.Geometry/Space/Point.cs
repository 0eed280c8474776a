using System.Runtime.CompilerServices;

namespace MorseDaemon.Geometry;

/// <summary>A position in the client's own coordinates.</summary>
public readonly record struct Point(double X, double Y, double Z)
{
    public bool IsFinite => double.IsFinite(X) && double.IsFinite(Y) && double.IsFinite(Z);

    public double Length => double.Hypot(double.Hypot(X, Y), Z);

    /// <summary>A quick length, for a vector whose square neither overflows nor underflows.</summary>
    public double Norm => Math.Sqrt(Dot(this));

    /// <summary>Of length 1, or zero if this has no <see cref="Norm"/>.</summary>
    public Point Unit => Norm is > 0 and var norm ? this * (1 / norm) : default;

    public double this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    public double Dot(Point other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point Cross(Point other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    /// <summary>A record would print <see cref="Unit"/>, and its unit, without end.</summary>
    public override string ToString() => $"({X}, {Y}, {Z})";

    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Point operator *(Point a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);
}
