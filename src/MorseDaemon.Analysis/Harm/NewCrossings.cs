using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// A patch never crosses or lies on its own sheet, and a sheet that did not cross itself still does not. Crossing
/// another part is no fault.
/// </summary>
internal sealed class NewCrossings
{
    private readonly Evidence _evidence;
    private readonly MeshGeometry _geometry;
    private readonly Dictionary<int, bool> _crossedBefore = [];

    private NewCrossings(Evidence evidence, MeshGeometry geometry) => (_evidence, _geometry) = (evidence, geometry);

    private MeshTopology Topology => _evidence.State.Topology;

    public static IEnumerable<Fault> Of(Evidence evidence)
    {
        var faces = evidence.Change.Patches.Concat(evidence.Moved.Keys);
        if (!faces.Any())
        {
            yield break;
        }

        if (evidence.Geometry is not { } geometry)
        {
            yield return evidence.At("not have been tested, for the geometry is incomplete", faces);
            yield break;
        }

        var rule = new NewCrossings(evidence, geometry);
        foreach (var face in faces)
        {
            bool isPatch = evidence.SourceOf(face).IsPatch;
            bool isDouble =
                isPatch
                && evidence.State.Rules[Code.DuplicateFace].Holds(new(Code.DuplicateFace, evidence.Mesh.IdOf(face)));
            if (isDouble || rule.CrossedInOwnSheet(face).Any(other => isPatch || !rule.IsOld(face, other)))
            {
                yield return evidence.At("make a surface cross or double itself", [face]);
            }
        }
    }

    private IEnumerable<Face> CrossedInOwnSheet(Face face) =>
        _geometry.ContactOf(face) != ContactKind.Crossing
            ? []
            : _geometry
                .ContactsOf(face, _evidence.Cancellation)
                .Where(contact => contact.Kind == ContactKind.Crossing)
                .Select(contact => contact.Other)
                .Where(other => Topology.SheetOf(other) == Topology.SheetOf(face));

    /// <summary>Whether these two faces crossed before, or any two of their sheet did.</summary>
    private bool IsOld(Face face, Face other)
    {
        int label = Topology.SheetOf(face);
        if (CrossedBefore(face, other))
        {
            return true;
        }

        if (!_crossedBefore.TryGetValue(label, out bool crossed))
        {
            crossed = _crossedBefore[label] = _geometry
                .FacesInContact.Where(each => Topology.SheetOf(each) == label)
                .Any(each => CrossedInOwnSheet(each).Any(partner => CrossedBefore(each, partner)));
        }

        return crossed;
    }

    private bool CrossedBefore(Face face, Face other)
    {
        var (first, second) = (_evidence.SourceOf(face), _evidence.SourceOf(other));
        if (first.IsPatch || second.IsPatch)
        {
            return false;
        }

        bool areStill = !_evidence.Moved.ContainsKey(face) && !_evidence.Moved.ContainsKey(other);
        return areStill
            || TrianglesBefore(first.Face)
                .Any(a => TrianglesBefore(second.Face).Any(b => Contact.Of(a, b) == ContactKind.Crossing));
    }

    private IEnumerable<Triangle> TrianglesBefore(uint face)
    {
        var (ids, at) = (_evidence.Change.CornersBefore(face), _evidence.Change.OutlineBefore(face));
        return Site.TrianglesOf(at)
            .Where(each => Predicates.AxisFacing(at[each.A], at[each.B], at[each.C]) >= 0)
            .Select(each => new Triangle(
                ((int)ids[each.A], (int)ids[each.B], (int)ids[each.C]),
                at[each.A],
                at[each.B],
                at[each.C]
            ));
    }
}
