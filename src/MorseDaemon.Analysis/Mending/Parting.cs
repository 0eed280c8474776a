using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Parts what touches at edges or points, and draws it apart so that rounding to floats and welding do not join it
/// again.
/// </summary>
internal sealed class Parting(Job job)
{
    /// <summary>Of the largest coordinate: four to eight units in the last place of a float.</summary>
    private const double Clearance = 5e-7;

    /// <summary>Returns how many edges and vertices it parts or draws apart.</summary>
    public int Run()
    {
        int defects = Defects();
        if (defects == 0 && job.Scope is not null)
        {
            return 0;
        }

        int crossing = job.Bench.Geometry is null ? int.MaxValue : job.Count(Code.SelfIntersection);
        var known = job.Complex.LiveVertices.Select(job.Mesh.IdOf);
        var old = defects == 0 ? null : known.ToHashSet();
        new SheetSeparation(mayHalve: true).Run(job.Bench, Keys(Code.NonManifoldEdge, key => [key.A, key.B]));
        new PinchSplit().Run(job.Bench, Keys(Code.NonManifoldVertex, key => [key.A]));
        List<Vertex> made = old is null
            ? []
            : [.. job.Complex.LiveVertices.Where(vertex => !old.Contains(job.Mesh.IdOf(vertex)))];
        int drawn = DrawApart(Coinciding(made), crossing);
        return defects > Defects() ? defects - Defects() : drawn;
    }

    private int Defects() => job.Count(Code.NonManifoldEdge) + job.Count(Code.NonManifoldVertex);

    private List<DiagnosticKey> Keys(Code code, Func<DiagnosticKey, uint[]> vertices) =>
        [
            .. job
                .State.Rules[code]
                .Find()
                .Select(found => found.Key)
                .Where(key => job.Scope?.IsSupersetOf(vertices(key)) != false),
        ];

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
    private int DrawApart(List<Vertex> vertices, int crossingBefore)
    {
        if (vertices.Count == 0)
        {
            return 0;
        }

        var mesh = job.Mesh;
        int mark = job.Bench.Mark;
        int contacts = job.Count(Code.SelfIntersection) + job.Count(Code.TouchingFaces);
        var box = job.Complex.LiveVertices.Aggregate(Box.Empty, (sofar, vertex) => sofar.With(mesh.PositionOf(vertex)));
        double clearance = Clearance * Enumerable.Range(0, 3).Max(axis => Math.Max(-box.Min[axis], box.Max[axis]));
        var homes = vertices.ToDictionary(
            vertex => vertex,
            vertex => (At: mesh.At(vertex), Steps: StepsFor(vertex, clearance))
        );
        var all = job.Draft();
        vertices.ForEach(vertex => all.Move(mesh.IdOf(vertex), homes[vertex].At, homes[vertex].Steps[0]));
        job.Bench.Apply(all);

        const int Sweeps = 2;
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (var (vertex, (home, steps)) in homes)
            {
                Improve(vertex, home, steps);
            }
        }

        int after = job.Count(Code.SelfIntersection) + job.Count(Code.TouchingFaces);
        if (job.Bench.Geometry is not null && job.Count(Code.SelfIntersection) <= crossingBefore && after < contacts)
        {
            return vertices.Count;
        }

        job.Bench.RollBack(mark);
        return 0;
    }

    private Point[] StepsFor(Vertex vertex, double clearance)
    {
        var mesh = job.Mesh;
        var corners = mesh.CornersAt(vertex);
        double length = Math.Min(clearance, corners.Min(corner => mesh.Along(corner).Norm) / 10);
        var normal = corners
            .Select(corner => mesh.NormalOf(job.Complex.FaceOf(corner)).Unit * mesh.AngleAt(corner))
            .Sum()
            .Unit;
        var lean = corners.Select(mesh.Lean).Sum();
        var (first, second) = Measures.Across(normal);

        // A flat fan leans nowhere, and goes into its material.
        const double Flat = 1e-3;
        Point[] directions =
        [
            lean.Norm > Flat ? lean.Unit : normal * -1,
            normal * -1,
            normal,
            first - normal,
            second - normal,
            (first + normal) * -1,
            (second + normal) * -1,
            default,
        ];
        return Array.ConvertAll(directions, direction => direction.Unit * length);
    }

    private void Improve(Vertex vertex, Point home, Point[] steps)
    {
        long trouble = TroubleAt(vertex);
        for (int i = 0; i < steps.Length && trouble > 0; i++)
        {
            var draft = job.Draft();
            draft.Move(job.Mesh.IdOf(vertex), home, steps[i]);
            long before = trouble;
            trouble = job.Bench.Try(draft, () => TroubleAt(vertex) < before) ? TroubleAt(vertex) : before;
        }
    }

    private long TroubleAt(Vertex vertex)
    {
        const long Worse = 1000;
        return job.Bench.Geometry is not { } geometry
            ? 0
            : job
                .Mesh.FacesAt(vertex)
                .Where(face => geometry.ContactOf(face) != ContactKind.None)
                .SelectMany(face => geometry.ContactsOf(face, job.Bench.Cancellation))
                .Sum(contact => contact.Kind == ContactKind.Crossing ? Worse : 1);
    }
}
