using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Parts what touches at edges or points, and draws it apart so that rounding to floats and welding do not join it
/// again.
/// </summary>
internal sealed class Parting(Job job)
{
    /// <summary>In steps between floats. Two vertices that each go this far are not rounded to one place.</summary>
    private const double Clearance = 2;

    /// <summary>A crossing is as bad as this many faces that touch.</summary>
    private const long Worse = 1000;

    /// <summary>Returns how many edges and vertices it parts or draws apart.</summary>
    public int Run()
    {
        int defects = Defects();
        if (defects == 0 && job.Scope is not null)
        {
            return 0;
        }

        var known = job.Complex.LiveVertices.Select(job.Mesh.IdOf);
        var old = defects == 0 ? null : known.ToHashSet();
        job.Apply(new SheetSeparation(mayHalve: true), WithoutFins(Keys(Code.NonManifoldEdge, key => [key.A, key.B])));
        job.Apply(new PinchSplit(), Keys(Code.NonManifoldVertex, key => [key.A]));
        List<Vertex> made = old is null
            ? []
            : [.. job.Complex.LiveVertices.Where(vertex => !old.Contains(job.Mesh.IdOf(vertex)))];
        int drawn = DrawApart(Coinciding(made));
        return defects > Defects() ? defects - Defects() : drawn;
    }

    private int Defects() => job.Count(Code.NonManifoldEdge) + job.Count(Code.NonManifoldVertex);

    private List<DiagnosticKey> Keys(Code code, Func<DiagnosticKey, uint[]> vertices) =>
        job.Keys(code).FindAll(key => job.Scope?.IsSupersetOf(vertices(key)) != false);

    /// <summary>A fin that is too large to delete stays on its closed body, where it would otherwise float beside it.</summary>
    private List<DiagnosticKey> WithoutFins(List<DiagnosticKey> keys)
    {
        var fins = keys.Count == 0 ? [] : FinSearch.Of(job.State);
        return keys.FindAll(key =>
        {
            var isFin = job
                .Mesh.SidesOn(job.Mesh.FindEdge(key.Edge)!.Value)
                .Select(job.State.SheetOf)
                .ToLookup(fins.ContainsKey);
            return !isFin[true].Any() || isFin[false].Any(label => job.Topology.Sheet(label).FreeSides > 0);
        });
    }

    /// <summary>
    /// The new vertices and their twins; and in a whole repair, those where closed surfaces merely touch.
    /// </summary>
    private List<Vertex> Coinciding(List<Vertex> made)
    {
        var mesh = job.Mesh;
        if (job.Bench.Geometry is not { } geometry)
        {
            return [];
        }

        var places = made.Select(mesh.At).ToHashSet();
        var inContact = geometry
            .FacesInContact.SelectMany(mesh.Corners)
            .Distinct()
            .GroupBy(mesh.At)
            .Where(twins => twins.Count() > 1);
        return
        [
            .. made.Union(
                inContact
                    .Where(twins => places.Contains(twins.Key) || (job.Scope is null && twins.All(OnlyTouches)))
                    .Where(twins => !twins.Any(job.Spares))
                    .SelectMany(twins => twins)
            ),
        ];

        bool OnlyTouches(Vertex vertex) =>
            mesh.CornersAt(vertex)
                .TrueForAll(corner =>
                    job.Complex.Twin(corner).Exists
                    && geometry.ContactOf(job.Complex.FaceOf(corner)) != ContactKind.Crossing
                    && !geometry.HasZeroArea(job.Complex.FaceOf(corner))
                );
    }

    /// <summary>
    /// Each vertex moves into its own fan. Where that leaves a contact, other directions are tried, and where a
    /// crossing, none.
    /// </summary>
    private int DrawApart(List<Vertex> vertices)
    {
        if (vertices.Count == 0 || job.Bench.Geometry is null)
        {
            return 0;
        }

        var mesh = job.Mesh;
        int mark = job.Bench.Mark;
        long trouble = Trouble();
        var homes = Lengths(vertices)
            .ToDictionary(
                each => each.Vertex,
                each => (At: mesh.At(each.Vertex), Steps: StepsFor(each.Vertex, each.Lengths))
            );
        var all = job.Draft();
        foreach (var (vertex, (home, steps)) in homes)
        {
            all.Move(mesh.IdOf(vertex), home, steps[0]);
        }

        job.Bench.Apply(all);

        const int Sweeps = 2;
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (var (vertex, (home, steps)) in homes)
            {
                Improve(vertex, home, steps);
            }
        }

        if (Trouble() < trouble)
        {
            return homes.Count;
        }

        job.Bench.RollBack(mark);
        return 0;

        long Trouble() => (Worse * job.Count(Code.SelfIntersection)) + job.Count(Code.TouchingFaces);
    }

    /// <summary>
    /// How far each vertex may go: best, far enough for floats wherever the model is moved to, and at least far enough
    /// for its format where it is now. The smallest body at a place sets the limit for all that meet there.
    /// </summary>
    private IEnumerable<(Vertex Vertex, double[] Lengths)> Lengths(List<Vertex> vertices)
    {
        var (mesh, bodies) = (job.Mesh, job.Bench.Bodies);
        var points = job.Complex.LiveVertices.Select(mesh.PositionOf).OfType<Point>();
        var box = points.Aggregate(Box.Empty, (sofar, point) => sofar.With(point));
        bool inFloats = job.InFloats ?? vertices.TrueForAll(vertex => Rounding.IsFloat(mesh.At(vertex)));
        double ifMoved =
            Clearance * Rounding.FloatStep * Rounding.FurthestMove * Rounding.Reach(new(default, box.Max - box.Min));
        foreach (var twins in vertices.GroupBy(mesh.At))
        {
            double size = twins.SelectMany(mesh.CornersAt).Min(corner => bodies.SizeOfBody(job.State.SheetOf(corner)));

            // A little short of the limit, since the body shrinks as its vertices are drawn in.
            double most = 0.99 * MoveRules.FurthestShare * size;
            double inPlace = Clearance * Rounding.FloatStep * Rounding.Reach(Box.Of([twins.Key]));
            if (inPlace > most && inFloats)
            {
                job.Decline(
                    "take a move of more than a thousandth of a body to last in floats",
                    twins.Select(mesh.IdOf)
                );
                continue;
            }

            double best = Math.Min(most, ifMoved + (inPlace > most ? 0 : inPlace));
            double least = Math.Min(best, 2 * Clearance * Rounding.FloatStep * Rounding.Reach(box));
            foreach (var vertex in twins)
            {
                yield return (vertex, [best, least]);
            }
        }
    }

    private Point[] StepsFor(Vertex vertex, double[] lengths)
    {
        var mesh = job.Mesh;
        var corners = mesh.CornersAt(vertex);
        double tenthOfAnEdge = corners.Min(corner => mesh.Along(corner).Norm) / 10;
        var normal = corners
            .Select(corner => mesh.NormalOf(job.Complex.FaceOf(corner)).Unit * mesh.AngleAt(corner))
            .Sum()
            .Unit;
        var inward = corners.Select(mesh.Bisector).Sum();
        var (first, second) = Measures.Across(normal);

        // The bisectors of a flat fan cancel, so it goes into its material.
        const double Flat = 1e-3;
        Point[] directions =
        [
            inward.Norm > Flat ? inward.Unit : normal * -1,
            normal * -1,
            normal,
            first - normal,
            second - normal,
            (first + normal) * -1,
            (second + normal) * -1,
        ];
        var distinct = lengths.Select(length => Math.Min(length, tenthOfAnEdge)).Distinct();
        return [.. distinct.SelectMany(length => directions.Select(direction => direction.Unit * length)), default];
    }

    private void Improve(Vertex vertex, Point home, Point[] steps)
    {
        long trouble = TroubleAt(vertex);
        for (int i = 0; i < steps.Length && trouble > 0; i++)
        {
            var draft = job.Draft();
            draft.Move(job.Mesh.IdOf(vertex), home, steps[i]);
            int mark = job.Bench.Mark;
            if (job.Bench.Apply(draft) && TroubleAt(vertex) is var now && now < trouble)
            {
                trouble = now;
            }
            else
            {
                job.Bench.RollBack(mark);
            }
        }
    }

    private long TroubleAt(Vertex vertex)
    {
        return job.Bench.Geometry is not { } geometry
            ? 0
            : job
                .Mesh.FacesAt(vertex)
                .Where(face => geometry.ContactOf(face) != ContactKind.None)
                .SelectMany(face => geometry.ContactsOf(face, job.Bench.Cancellation))
                .Sum(contact => contact.Kind == ContactKind.Crossing ? Worse : 1);
    }
}
