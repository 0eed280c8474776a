using MorseDaemon.Topology;

namespace MorseDaemon.Geometry;

/// <summary>Faces that are joined by contacts, or by edges between faces in contact.</summary>
/// <param name="Curve">
/// Where they cross, in no order. Where they lie on each other, the outlines of those areas.
/// </param>
/// <param name="Position">A point where two of them meet.</param>
public sealed record ContactGroup(List<Face> Faces, List<(Point From, Point To)> Curve, Point Position)
{
    /// <summary>Whether some of them pass through each other, and do not just touch or lie on each other.</summary>
    public bool Pierces { get; init; }

    /// <summary>Of the part of the curve along which they do.</summary>
    public double PiercedLength { get; init; }
}

/// <summary>Where the contacts are. The geometry must be complete.</summary>
public static class ContactQueries
{
    private const int BytesPerSegment = 128;

    /// <summary>The faces that one is in contact with, once for each pair of triangles.</summary>
    public static List<(Face Other, ContactKind Kind)> ContactsOf(
        this MeshGeometry geometry,
        Face face,
        CancellationToken cancellation
    )
    {
        var index = geometry.Scene.Index;
        var found = new List<(Face, ContactKind)>();
        foreach (var (_, other, kind) in new Neighbours(index).Of(face, Unlimited(cancellation)))
        {
            found.Add((index.Store.FaceOf(other), kind));
        }

        return found;
    }

    /// <summary>A point where two faces have their worst contact, which there must be.</summary>
    public static Point MeetingOf(this MeshGeometry geometry, Face face, Face other)
    {
        var index = geometry.Scene.Index;
        var pairs = new Neighbours(index).Of(face, Unlimited(default)).ToArray();
        var (own, item, _) = pairs
            .Where(pair => index.Store.FaceOf(pair.Other) == other)
            .MaxBy(pair => (pair.Kind, -pair.Own, -pair.Other));
        return Meeting.Middle(Meeting.Of(index.Store[own], index.Store[item]));
    }

    /// <summary>It costs a search round each face that is in contact, and no result depends on their slots.</summary>
    /// <param name="counts">If given, the contacts for which it is false are left out.</param>
    public static List<ContactGroup> ContactGroups(
        this MeshGeometry geometry,
        CancellationToken cancellation,
        Func<Face, Face, ContactKind, bool>? counts = null
    )
    {
        var (index, idOf) = (geometry.Scene.Index, geometry.Surface.FaceIdOf);
        var neighbours = new Neighbours(index);
        var effort = Unlimited(cancellation);
        Face[] faces = [.. geometry.FacesInContact.OrderBy(idOf)];
        var placeOf = faces.Index().ToDictionary(each => each.Item, each => each.Index);
        var sets = new DisjointSets(faces.Length);
        var firstContacts = new Dictionary<Face, (int Own, int Other)>();
        var segments = new List<Segment>();
        using var memory = new WorkMemory();
        foreach (var face in faces)
        {
            var contacts = neighbours
                .Of(face, effort)
                .ToArray()
                .Select(each => (each.Own, each.Other, each.Kind, Face: index.Store.FaceOf(each.Other)));
            foreach (
                var (own, item, kind, other) in contacts.OrderBy(each =>
                    (placeOf[each.Face], IdsOf(each.Own), IdsOf(each.Other))
                )
            )
            {
                if (counts?.Invoke(face, other, kind) != false)
                {
                    firstContacts.TryAdd(face, (own, item));
                    sets.Join(placeOf[face], placeOf[other]);
                    if (kind == ContactKind.Crossing && placeOf[face] < placeOf[other])
                    {
                        AddOutline(face, index.Store[own], index.Store[item], segments);
                    }
                }
            }

            memory.Set((long)BytesPerSegment * segments.Count);
        }

        JoinAcrossEdges(geometry.Topology.Complex, firstContacts.Keys, (a, b) => sets.Join(placeOf[a], placeOf[b]));
        var curves = segments.ToLookup(segment => sets.Find(placeOf[segment.Face]));
        var groups = faces.Where(firstContacts.ContainsKey).GroupBy(face => sets.Find(placeOf[face]));
        return [.. groups.Select(group => Group([.. group], [.. curves[group.Key]]))];

        (uint, uint, uint) IdsOf(int item)
        {
            var (a, b, c) = index.Store.VerticesOf(item);
            return (geometry.Surface.IdOf(new(a)), geometry.Surface.IdOf(new(b)), geometry.Surface.IdOf(new(c)));
        }

        ContactGroup Group(List<Face> members, List<Segment> curve)
        {
            var pierced = curve.FindAll(segment => segment.Pierces);
            var position = (pierced.Count > 0 ? pierced : curve) is [var first, ..]
                ? Meeting.Middle([first.From, first.To])
                : Meeting.Middle(
                    Meeting.Of(index.Store[firstContacts[members[0]].Own], index.Store[firstContacts[members[0]].Other])
                );
            return new(members, curve.ConvertAll(segment => (segment.From, segment.To)), position)
            {
                Pierces = pierced.Count > 0,
                PiercedLength = pierced.Sum(segment => (segment.To - segment.From).Length),
            };
        }
    }

    private static Effort Unlimited(CancellationToken cancellation) => new(long.MaxValue, cancellation);

    private static void JoinAcrossEdges(CellComplex complex, IEnumerable<Face> faces, Action<Face, Face> join)
    {
        var firstOn = new Dictionary<Edge, Face>();
        foreach (var face in faces)
        {
            foreach (var side in complex.Sides(face))
            {
                if (!firstOn.TryAdd(complex.EdgeOf(side), face))
                {
                    join(face, firstOn[complex.EdgeOf(side)]);
                }
            }
        }
    }

    private static void AddOutline(Face face, in Triangle own, in Triangle other, List<Segment> segments)
    {
        var corners = Meeting.Of(own, other);
        bool pierces = !new Section(own, other).IsWhole;
        int count = corners.Count == 2 ? 1 : corners.Count;
        for (int i = 0; i < count; i++)
        {
            segments.Add(new(face, corners[i], corners[(i + 1) % corners.Count], pierces));
        }
    }

    private readonly record struct Segment(Face Face, Point From, Point To, bool Pierces);
}
