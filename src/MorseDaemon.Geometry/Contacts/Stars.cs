using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MorseDaemon.Topology;

namespace MorseDaemon.Geometry;

/// <summary>
/// Finds the vertices round which no two triangles can be in contact: seen along some axis, the triangles there all
/// face one way, close up, and go round just once. In a sound mesh that settles most pairs whose boxes meet, and all of
/// a cone's.
/// </summary>
internal sealed class Stars
{
    // Each group of three bits has one for each axis.
    private const int Axes = 7;
    private const int NotAllFront = 0;
    private const int NotAllBack = 3;
    private const int Once = 6;
    private const int Twice = 9;
    private const int Unsettled = Axes << Twice;

    private readonly ushort[] _seen;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Stars(Surface surface, TriangleStore store)
    {
        var complex = surface.Complex;
        _seen = new ushort[complex.VertexLimit];
        for (var edge = complex.NextUnusualEdge(0); edge < complex.EdgeLimit; edge = complex.NextUnusualEdge(edge + 1))
        {
            if (complex.Degree(edge) is not (0 or 2) || complex.IsMiswound(edge))
            {
                _seen[complex.Ends(edge).From] |= Unsettled;
                _seen[complex.Ends(edge).To] |= Unsettled;
            }
        }

        for (var face = new Face(0); face < complex.FaceLimit; face = new(face + 1))
        {
            if (complex.IsLive(face) && AddTriangles(store, surface.Positions, face) < store.PlacesOf(face))
            {
                foreach (var side in complex.Sides(face))
                {
                    _seen[complex.Tail(side)] |= Unsettled;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSettled(int vertex)
    {
        int seen = _seen[vertex];
        return ((((seen >> NotAllFront) & (seen >> NotAllBack)) | (seen >> Twice)) & Axes) != Axes;
    }

    /// <summary>For each axis, whether one point is below another in the coordinate that follows it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Below(in Point a, in Point b) =>
        (int)Vector128.LessThan(Vector128.Create(a.Y, a.Z), Vector128.Create(b.Y, b.Z)).ExtractMostSignificantBits()
        | ((a.X < b.X ? 1 : 0) << 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AddTriangles(TriangleStore store, Positions positions, Face face)
    {
        int count = 0;
        foreach (int item in store.Of(face))
        {
            var (a, b, c) = store.VerticesOf(item);
            ref readonly var p = ref positions[a];
            ref readonly var q = ref positions[b];
            ref readonly var r = ref positions[c];
            var plane = new Plane(p, q, r);
            var (x, y, z) = (plane.Facing(0), plane.Facing(1), plane.Facing(2));
            int notFront = (x <= 0 ? 1 : 0) | ((y <= 0 ? 1 : 0) << 1) | ((z <= 0 ? 1 : 0) << 2);
            int notBack = (x >= 0 ? 1 : 0) | ((y >= 0 ? 1 : 0) << 1) | ((z >= 0 ? 1 : 0) << 2);
            int facing = (notFront << NotAllFront) | (notBack << NotAllBack);
            AddCorner(a, facing, p, q, r);
            AddCorner(b, facing, q, r, p);
            AddCorner(c, facing, r, p, q);
            count++;
        }

        return count;
    }

    /// <summary>The far sides go round the vertex as often as they pass it upwards in one coordinate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddCorner(int vertex, int facing, in Point at, in Point from, in Point to)
    {
        int passes = Below(from, at) & ~Below(to, at);
        int seen = _seen[vertex];
        _seen[vertex] = (ushort)(seen | facing | (passes << Once) | ((passes & (seen >> Once)) << Twice));
    }
}
