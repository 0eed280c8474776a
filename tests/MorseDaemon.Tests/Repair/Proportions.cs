namespace MorseDaemon.Tests;

/// <summary>
/// Solids of few faces and of every proportion, with walls and gaps down to a thousandth of their size. They are wound
/// outward.
/// </summary>
internal static class Proportions
{
    public static string[] Kinds { get; } = ["sheet", "needle", "pipe", "hollow", "stacked", "sharing"];

    public static List<Point[]> Any(string kind, Random random)
    {
        double thin = Math.Pow(10, -3 + (2.5 * random.NextDouble()));
        var size = new Point(1, Between(0.3, 1), Between(0.3, 1));
        int segments = random.Next(3, 17);
        return kind switch
        {
            "sheet" => Box(default, size with { Z = thin }, random),
            "needle" => Specimens.Lathe(segments, (0, 0), (thin, 0), (thin, 1), (0, 1)),
            "pipe" => Specimens.Lathe(
                segments,
                (0.5 - thin, 0),
                (0.5, 0),
                (0.5, size.Z),
                (0.5 - thin, size.Z),
                (0.5 - thin, 0)
            ),
            "hollow" => Hollow(Math.Min(thin, 0.1)),
            "stacked" => [.. Box(default, size, random), .. OnTop(gap: thin)],
            "sharing" => [.. Box(default, size, random), .. OnTop(gap: 0)],
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };

        double Between(double least, double most) => least + ((most - least) * random.NextDouble());

        List<Point[]> Hollow(double wall) =>
            [
                .. Box(default, size, random),
                .. Box(new(wall, wall, wall), size - new Point(wall, wall, wall), random).Select(Soup.Turned),
            ];

        List<Point[]> OnTop(double gap)
        {
            double height = Math.Pow(10, -3 * random.NextDouble());
            return Box(new(0, 0, size.Z + gap), size with { Z = size.Z + gap + height }, random);
        }
    }

    /// <summary>At any scale; half of the time tilted, and half of the time up to 30 sizes from the origin.</summary>
    public static List<Point[]> Anywhere(this List<Point[]> faces, Random random)
    {
        double scale = Math.Pow(10, random.Next(-2, 4));
        var shift = random.Next(2) == 0 ? default : random.GridPoint(30);
        var (x, y) = (new Point(1, 0, 0), new Point(0, 1, 0));
        if (random.Next(2) == 0)
        {
            x = Direction();
            y = x.Cross(Direction()).Unit;
        }

        return faces.ConvertAll(face =>
            Array.ConvertAll(face, p => ((x * p.X) + (y * p.Y) + (x.Cross(y) * p.Z) + shift) * scale)
        );

        Point Direction() =>
            new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5).Unit;
    }

    /// <summary>Twelve triangles. Each side is cut along either diagonal.</summary>
    public static List<Point[]> Box(Point min, Point max, Random random)
    {
        int[][] sides =
        [
            [0, 2, 3, 1],
            [4, 5, 7, 6],
            [0, 1, 5, 4],
            [2, 6, 7, 3],
            [0, 4, 6, 2],
            [1, 3, 7, 5],
        ];
        var triangles = new List<Point[]>();
        foreach (int[] side in sides)
        {
            int first = random.Next(2);
            Point[] quad = [.. side[first..].Concat(side[..first]).Select(Corner)];
            triangles.AddRange([
                [quad[0], quad[1], quad[2]],
                [quad[0], quad[2], quad[3]],
            ]);
        }

        return triangles;

        Point Corner(int bits) =>
            new((bits & 1) == 0 ? min.X : max.X, (bits & 2) == 0 ? min.Y : max.Y, (bits & 4) == 0 ? min.Z : max.Z);
    }
}
