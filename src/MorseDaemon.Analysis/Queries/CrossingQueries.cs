namespace MorseDaemon.Analysis;

/// <summary>A connected group of faces that cross or touch.</summary>
/// <param name="Faces">Ascending.</param>
/// <param name="CrossingFaces">How many of them have a self-intersection. The others only touch.</param>
/// <param name="Curve">
/// Segments, in no order, where they cross. Where faces lie on each other, the outlines of those areas.
/// </param>
/// <param name="Position">A point where two of them meet.</param>
/// <param name="Box">Round the curve, or round the faces if there is none.</param>
public sealed record Crossing(
    uint[] Faces,
    int CrossingFaces,
    IReadOnlyList<(Point From, Point To)> Curve,
    Point Position,
    Box Box
);

/// <summary>Where the surface meets itself.</summary>
public static class CrossingQueries
{
    /// <summary>
    /// Groups that cross come first, and larger before smaller. It works whether or not the document has geometry. Null
    /// if the geometry is incomplete.
    /// </summary>
    public static List<Crossing>? Crossings(this Snapshot snapshot, CancellationToken cancellation)
    {
        var summary = snapshot.Report.Summary;
        var known = summary.Geometry;

        // A mesh with no area may be all in one place, and then its contacts are not counted.
        int inContact = summary.Count(Code.SelfIntersection) + summary.Count(Code.TouchingFaces);
        if (known is { Solid: true } || (known is { Incomplete: false, Area: > 0 } && inContact == 0))
        {
            return [];
        }

        if (known is { Incomplete: true } || snapshot.Geometry(cancellation) is not { IsComplete: true } geometry)
        {
            return null;
        }

        var groups = geometry.ContactGroups(cancellation).Select(group => InIds(snapshot.Mesh, geometry, group));
        return
        [
            .. groups
                .OrderByDescending(group => (group.CrossingFaces, group.Faces.Length))
                .ThenBy(group => group.Faces[0]),
        ];
    }

    private static Crossing InIds(LiveMesh mesh, MeshGeometry geometry, ContactGroup group)
    {
        var points =
            group.Curve.Count > 0
                ? group.Curve.SelectMany(segment => new[] { segment.From, segment.To })
                : group.Faces.SelectMany(mesh.Corners).Select(vertex => mesh.Positions[vertex]);
        return new(
            [.. group.Faces.Select(mesh.IdOf).Order()],
            group.Faces.Count(face => geometry.ContactOf(face) == ContactKind.Crossing),
            group.Curve,
            group.Position,
            points.Aggregate(Box.Empty, (box, point) => box.With(point))
        );
    }
}
