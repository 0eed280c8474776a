using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>Finds the open sheets that hang on non-manifold edges of a surface which goes on without them.</summary>
internal static class FinSearch
{
    /// <summary>Of its body's area. A larger fin may be the point of the model, and is not deleted.</summary>
    public const double LargestShare = 0.1;

    /// <summary>Each fin's label, with its sides on non-manifold edges. A fin encloses nothing.</summary>
    public static Dictionary<int, List<Side>> Of(AnalysedMesh state)
    {
        var sounding = new Lazy<Sounding>(() => Sounding.Of(state));
        var fins = Hanging(state);
        var sheets = state.FacesOf(fins.Keys);
        var flat = sheets.Where(sheet => state.IsNearlyFlat(sheet.Value)).Select(sheet => sheet.Key).ToHashSet();
        foreach (var (label, faces) in sheets)
        {
            if (IsPartOfABody(label, faces))
            {
                fins.Remove(label);
            }
        }

        return fins;

        bool IsPartOfABody(int label, List<Face> faces)
        {
            var complex = state.Mesh.Complex;
            var ends = fins[label].SelectMany(side => new[] { complex.Tail(side), complex.Head(side) }).ToList();
            var tips = faces.SelectMany(state.Mesh.Corners).Except(ends);
            if (tips.Any(tip => IsOnAHole(state, tip, other => other != label && !flat.Contains(other))))
            {
                return true;
            }

            // If its root is a closed loop, its open edges are a hole.
            bool isCollar = ends.CountBy(end => end).All(end => end.Value % 2 == 0);
            return !flat.Contains(label)
                && (
                    isCollar
                    || Encloses(sounding.Value, [.. faces.OrderBy(state.Mesh.IdOf).Select(state.Mesh.OutlineOf)])
                );
        }
    }

    /// <summary>The same by the edges alone, which takes a body with a large hole for a fin too.</summary>
    public static Dictionary<int, List<Side>> Hanging(AnalysedMesh state)
    {
        var (mesh, complex) = (state.Mesh, state.Mesh.Complex);
        var seams = state.EdgesWith(Code.NonManifoldEdge).ToDictionary(edge => edge, mesh.SidesOn);
        if (seams.Count == 0)
        {
            return [];
        }

        var free = state
            .EdgesWith(Code.BoundaryEdge)
            .Select(complex.FirstSide)
            .GroupBy(state.SheetOf)
            .ToDictionary(sheet => sheet.Key, LengthOf);

        // A sheet that has two sides on an edge goes on past it.
        var open = seams
            .Values.SelectMany(sides => sides)
            .GroupBy(state.SheetOf)
            .Where(sheet => free.ContainsKey(sheet.Key) && sheet.DistinctBy(complex.EdgeOf).Count() == sheet.Count())
            .ToDictionary(sheet => sheet.Key, sheet => sheet.ToList());

        // A sheet with holes is held along far more than it is open.
        var loose = open.Keys.Where(label => 2 * free[label] >= LengthOf(open[label])).ToHashSet();
        var staying = Staying(loose.Contains);
        var fins = loose.Where(label => open[label].TrueForAll(side => staying[complex.EdgeOf(side)] >= 2)).ToList();

        // Fins that branch hold each other, and are judged as one.
        var clusters = new DisjointSets(state.Topology.SheetLabelLimit);
        staying = Staying(open.ContainsKey);
        foreach (var sides in seams.Where(seam => staying[seam.Key] == 0).Select(seam => seam.Value))
        {
            sides.ForEach(side => clusters.Join(state.SheetOf(side), state.SheetOf(sides[0])));
        }

        foreach (var cluster in open.Keys.GroupBy(clusters.Find).Where(cluster => cluster.Count() > 1))
        {
            var roots = cluster.SelectMany(label => open[label]).Where(side => staying[complex.EdgeOf(side)] > 0);
            bool hangs = roots.Any() && roots.All(side => staying[complex.EdgeOf(side)] >= 2);
            if (hangs && 2 * cluster.Sum(label => free[label]) >= LengthOf(roots))
            {
                fins.AddRange(cluster);
            }
        }

        return fins.Distinct().ToDictionary(label => label, label => open[label]);

        double LengthOf(IEnumerable<Side> sides) => sides.Sum(side => mesh.Along(side).Norm);

        Dictionary<Edge, int> Staying(Func<int, bool> goes) =>
            seams.ToDictionary(seam => seam.Key, seam => seam.Value.Count(side => !goes(state.SheetOf(side))));
    }

    /// <summary>Between two holes, a single face of a body can hang by one edge as a fin does.</summary>
    private static bool IsOnAHole(AnalysedMesh state, Vertex vertex, Func<int, bool> isBody)
    {
        var complex = state.Mesh.Complex;
        return state
            .Mesh.CornersAt(vertex)
            .SelectMany(corner => new[] { corner, complex.Previous(corner) })
            .Any(side => complex.Degree(complex.EdgeOf(side)) == 1 && isBody(state.SheetOf(side)));
    }

    /// <summary>A fin that stands inside a body has material on both sides.</summary>
    private static bool Encloses(Sounding sounding, List<Point[]> outlines)
    {
        const int Samples = 8;
        double resolution = Sounding.Resolution(Box.Of([.. outlines.SelectMany(outline => outline)]).DiagonalTimes(1));
        var sides = Site.On(outlines, Samples)
            .Select(site =>
                (Front: sounding.Before(site, resolution), Back: sounding.Before(site.Reversed, resolution))
            )
            .ToList();
        return 3
                * sides.Count(side =>
                    (side.Front.IsAir && side.Back.IsWalledIn) || (side.Back.IsAir && side.Front.IsWalledIn)
                )
            > sides.Count;
    }
}
