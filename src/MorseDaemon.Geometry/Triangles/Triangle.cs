using System.Runtime.CompilerServices;

namespace MorseDaemon.Geometry;

/// <summary>Three vertices with their positions. Side i runs from corner i to the next.</summary>
public struct Triangle
{
    private InlineArray3<Point> _points;
    private InlineArray3<int> _vertices;

    /// <param name="diagonals">
    /// A bit for each side that is inside the triangle's face, and not one of its sides.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Triangle((int A, int B, int C) vertices, in Point a, in Point b, in Point c, int diagonals = 0)
    {
        (_vertices[0], _vertices[1], _vertices[2]) = vertices;
        _points[0] = a;
        _points[1] = b;
        _points[2] = c;
        Diagonals = diagonals;
    }

    public int Diagonals { get; }

    /// <summary>The largest double, if it is more.</summary>
    public readonly double Area => AreaOf(this[0], this[1], this[2]);

    internal readonly Plane Plane
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_points[0], _points[1], _points[2]);
    }

    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    public readonly ref readonly Point this[int corner] => ref _points[corner];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int VertexAt(int corner) => _vertices[corner];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double AreaOf(in Point a, in Point b, in Point c)
    {
        var normal = (b - a).Cross(c - a);
        double square = normal.Dot(normal);
        double area = (square is > 1e-280 and < 1e280 ? Math.Sqrt(square) : normal.Length) / 2;
        return double.IsFinite(area) ? area : double.MaxValue;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int After(int corner) => corner == 2 ? 0 : corner + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int Before(int corner) => corner == 0 ? 2 : corner - 1;

    internal readonly bool IsDiagonal(int side) => ((Diagonals >> side) & 1) != 0;

    /// <summary>A bit for each corner whose vertex the other triangle has too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal readonly int SharedWith(in Triangle other) =>
        (other.Has(_vertices[0]) ? 1 : 0) | (other.Has(_vertices[1]) ? 2 : 0) | (other.Has(_vertices[2]) ? 4 : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool Has(int vertex) =>
        (vertex == _vertices[0]) | (vertex == _vertices[1]) | (vertex == _vertices[2]);
}
