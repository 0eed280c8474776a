namespace MorseDaemon.Tests;

/// <summary>Compares how two meshes look from outside, by brute force and with none of the product's own measures.</summary>
internal static class Looks
{
    /// <summary>
    /// Of random lines of sight that meet the first mesh, the share that meet the second further back or not at all.
    /// </summary>
    public static double Lost(List<Point[]> before, List<Point[]> after)
    {
        const int Lines = 300;
        var random = new Random(1);
        double size = Box.Of([.. before.SelectMany(face => face)]).DiagonalTimes(1);
        var (seen, lost) = (0, 0);
        for (int line = 0; line < Lines && before.Count > 0; line++)
        {
            var way = random.GridPoint(1000).Unit;
            var eye = random.Pick(before).Middle() + (random.GridPoint(1000) * (size / 20_000)) - (way * (2 * size));
            if (Depth(before, eye, way) is < double.MaxValue and var depth)
            {
                seen++;
                lost += Depth(after, eye, way) > depth + (size / 500) ? 1 : 0;
            }
        }

        return (double)lost / Math.Max(1, seen);
    }

    private static double Depth(List<Point[]> triangles, Point eye, Point way)
    {
        double nearest = double.MaxValue;
        foreach (var triangle in triangles)
        {
            var (a, b, c) = (triangle[0] - eye, triangle[1] - eye, triangle[2] - eye);
            var (u, v, w) = (b.Cross(c).Dot(way), c.Cross(a).Dot(way), a.Cross(b).Dot(way));
            if ((u > 0 && v > 0 && w > 0) || (u < 0 && v < 0 && w < 0))
            {
                nearest = Math.Min(nearest, ((a * u) + (b * v) + (c * w)).Dot(way) / (u + v + w));
            }
        }

        return nearest;
    }
}
