using MorseDaemon.Topology;
using static MorseDaemon.Analysis.Survey;

namespace MorseDaemon.Analysis;

/// <summary>Crossings, contacts, and the shells that are flat, inside out, buried or cavities.</summary>
internal sealed class ContactFinder(Survey survey, MeshGeometry geometry)
{
    /// <summary>A larger shell is not walked to find its lowest face.</summary>
    private const int MostWalked = 1000;

    private const string BoundsCavity = "bounds a cavity of volume {0}";

    private readonly LiveMesh _mesh = survey.Mesh;
    private readonly MeshTopology _topology = survey.Topology;

    public static IEnumerable<Finding> Find(Survey survey) =>
        survey.Geometry is { } geometry ? new ContactFinder(survey, geometry).All() : [];

    private IEnumerable<Finding> All()
    {
        // The two sides of a flat shell lie on each other, or are the same faces.
        var suspects = geometry.FacesInContact.Concat(survey.State.FacesWith(Code.DuplicateFace));
        var flat = suspects
            .Select(_topology.SheetOf)
            .Where(label => geometry.ShellOf(label) is { SixVolumes.Sign: 0 })
            .ToHashSet();
        var loose = AtOtherProblems();
        var groups = geometry.ContactGroups(survey.Cancellation, (face, other, kind) =>
            !(_topology.SheetOf(face) == _topology.SheetOf(other) && flat.Contains(_topology.SheetOf(face)))
            && !(kind == ContactKind.Touching && IsAt(face, loose) && IsAt(other, loose))
        );
        return
        [
            .. groups.Select(Contact),
            .. flat.Select(label =>
                Shell(Kinds.FlatShell, label, geometry.AreaOf(label)!.Value, "has an area of {0} and no volume")
            ),
            .. Shells(Kinds.InsideOut, Code.InsideOut, "of volume {0} is inside out").Select(UnlessHollow),
            .. Shells(Kinds.Buried, Code.BuriedShell, "of volume {0} is buried in another"),
            .. Shells(Kinds.Cavity, Code.Cavity, BoundsCavity),
        ];
    }

    /// <summary>Faces touch across a crack, at a T-junction and round a face of no area. Those are listed already.</summary>
    private HashSet<Vertex> AtOtherProblems() =>
        [
            .. geometry.ZeroAreaFaces.SelectMany(_mesh.Corners),
            .. survey.Gaps?.Search.Pairs.SelectMany(pair =>
                survey.Gaps.EndsOf(pair.A).Concat(survey.Gaps.EndsOf(pair.B))
            )
                ?? [],
        ];

    private bool IsAt(Face face, HashSet<Vertex> vertices) =>
        vertices.Count > 0 && _mesh.Corners(face).Any(vertices.Contains);

    private Finding Contact(ContactGroup group)
    {
        var faces = group.Faces;
        double length = Math.Min(double.MaxValue, group.PiercedLength);
        string Message() =>
            group.Pierces
                ? $"Faces pass through each other along a curve of length {Figure(length)}: {survey.Named(faces)}."
            : group.Curve.Count > 0 ? $"Faces lie on each other: {survey.Named(faces)}."
            : $"Faces touch without being joined: {survey.Named(faces)}.";
        return new(group.Pierces ? Kinds.Crossing : Kinds.Contact, faces.Min(_mesh.IdOf), Message)
        {
            Value = group.Pierces ? length : null,
            Faces = faces,
            Curve = group.Curve,
            Position = group.Position,
            Target = new(
                geometry.ContactOf(faces[0]) == ContactKind.Crossing ? Code.SelfIntersection : Code.TouchingFaces,
                _mesh.IdOf(faces[0])
            ),
        };
    }

    private IEnumerable<Finding> Shells(ProblemKind kind, Code code, string what) =>
        from anchor in survey.State.FacesWith(code)
        let label = _topology.SheetOf(anchor)
        let volume = Math.Min(double.MaxValue, Math.Abs(geometry.ShellOf(label)!.Value.Volume))
        select Shell(kind, label, volume, what) with
        {
            Target = new(code, _mesh.IdOf(anchor)),
        };

    private Finding UnlessHollow(Finding shell) =>
        Hollows.IsHollow(survey, geometry, shell.Sheet!.Value)
            ? Shell(Kinds.Cavity, shell.Sheet.Value, shell.Value!.Value, BoundsCavity)
            : shell;

    /// <param name="what">Has {0} for the value.</param>
    private Finding Shell(ProblemKind kind, int label, double value, string what)
    {
        var sheet = _topology.Sheet(label);
        ulong order =
            sheet.Faces <= MostWalked ? _topology.SheetThrough(sheet.Anchor).Min(_mesh.IdOf) : (ulong)sheet.Faces << 32;
        string Message() =>
            $"A closed surface of {Counted(sheet.Faces, "face")} {what.Replace("{0}", Figure(value), StringComparison.Ordinal)}.";
        return new(kind, order, Message) { Value = value, Sheet = label };
    }
}
