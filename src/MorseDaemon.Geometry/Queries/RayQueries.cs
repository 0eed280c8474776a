using MorseDaemon.Topology;

namespace MorseDaemon.Geometry;

/// <summary>Where a beam passes through a face.</summary>
/// <param name="Cosine">Of the beam with the face's normal: positive if it leaves through the front.</param>
public readonly record struct Hit(Face Face, double Distance, double Cosine);

/// <summary>
/// A ray in floating point, in any direction. It is for measuring: one that grazes an edge may count it twice or not at
/// all, so nothing exact rests on it.
/// </summary>
/// <param name="Way">A unit vector.</param>
public readonly record struct Beam(Point From, Point Way, double Reach = double.PositiveInfinity)
{
    /// <summary>By the method of Möller and Trumbore (1997).</summary>
    public void Test(Face face, in Point a, in Point b, in Point c, List<Hit> hits)
    {
        var (first, second, offset) = (b - a, c - a, From - a);
        var (normal, across) = (first.Cross(second), offset.Cross(Way));
        double facing = Way.Dot(normal);
        var (u, v) = (-second.Dot(across) / facing, first.Dot(across) / facing);
        double distance = -offset.Dot(normal) / facing;
        if (u >= 0 && v >= 0 && u + v <= 1 && distance >= 0 && distance <= Reach)
        {
            hits.Add(new(face, distance, facing / normal.Norm));
        }
    }
}

/// <summary>What lies along a beam or near a place. The geometry must be complete.</summary>
public static class RayQueries
{
    [ThreadStatic]
    private static List<int>? _items;

    /// <summary>Adds the hits to a list, in no order.</summary>
    public static void Cast(this MeshGeometry geometry, Beam beam, List<Hit> hits)
    {
        var index = geometry.Scene.Index;
        var items = _items ??= [];
        items.Clear();
        index.Tree.Find(index.Frame.Of(beam.From, beam.Way, beam.Reach), items);
        foreach (int item in items)
        {
            var triangle = index.Store[item];
            beam.Test(index.Store.FaceOf(item), triangle[0], triangle[1], triangle[2], hits);
        }
    }

    /// <summary>The faces with a triangle whose box meets this one, some more than once.</summary>
    public static List<Face> FacesNear(this MeshGeometry geometry, Box box)
    {
        var index = geometry.Scene.Index;
        var items = new List<int>();
        index.Tree.Find(new Bounds(index.Frame.Of(box.Min), index.Frame.Of(box.Max)), items);
        return items.ConvertAll(index.Store.FaceOf);
    }
}
