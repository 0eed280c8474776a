namespace MorseDaemon.Analysis;

/// <summary>
/// A ring of triangles between two closed paths that run opposite ways. It starts with a rung from one corner of the
/// first to the nearest of the second, and each triangle takes a step along one of them.
/// </summary>
internal sealed class Strip(Point[] first, Point[] second, int start)
{
    private readonly int _across = Enumerable
        .Range(0, second.Length)
        .MinBy(corner => (second[corner] - first[start]).Norm);

    public Patch ByShortRungs() => Walk((i, j) => Rung(i + 1, j).Norm <= Rung(i, j + 1).Norm);

    /// <summary>By dynamic programming (Fuchs, Kedem and Uselton, 1977).</summary>
    public Patch OfLeastArea()
    {
        var toEnd = new double[first.Length + 1, second.Length + 1];
        for (int i = first.Length; i >= 0; i--)
        {
            for (int j = second.Length; j >= 0; j--)
            {
                toEnd[i, j] = (i, j) == (first.Length, second.Length) ? 0 : Math.Min(By(i, j, 1, 0), By(i, j, 0, 1));
            }
        }

        return Walk((i, j) => By(i, j, 1, 0) <= By(i, j, 0, 1));

        // Short rungs break the ties among flat strips, which all have one area.
        double By(int i, int j, int alongFirst, int alongSecond)
        {
            const double RungCost = 0.1;
            var (k, l) = (i + alongFirst, j + alongSecond);
            return k > first.Length || l > second.Length
                ? double.PositiveInfinity
                : Rung(i, j).Cross(Rung(k, l)).Norm + (RungCost * Rung(k, l).Dot(Rung(k, l))) + toEnd[k, l];
        }
    }

    private Patch Walk(Func<int, int, bool> prefersFirst)
    {
        var faces = new List<int[]>();
        var (i, j) = (0, 0);
        while (i < first.Length || j < second.Length)
        {
            bool alongFirst = j == second.Length || (i < first.Length && prefersFirst(i, j));
            faces.Add(
                alongFirst
                    ? [OnFirst(i), OnFirst(i + 1), first.Length + OnSecond(j)]
                    : [first.Length + OnSecond(j + 1), first.Length + OnSecond(j), OnFirst(i)]
            );
            (i, j) = alongFirst ? (i + 1, j) : (i, j + 1);
        }

        return new(faces);
    }

    private int OnFirst(int steps) => (start + steps) % first.Length;

    private int OnSecond(int steps) => (_across - steps + (2 * second.Length)) % second.Length;

    private Point Rung(int along, int back) => first[OnFirst(along)] - second[OnSecond(back)];
}
