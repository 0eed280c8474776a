using MorseDaemon.Topology;
using static MorseDaemon.Analysis.Survey;

namespace MorseDaemon.Analysis;

/// <summary>Open edges as holes, fins, borders, cracks and T-junctions.</summary>
internal sealed class GapFinder(Survey survey, GapSearch gaps)
{
    private const string OpenEdge = "open edge";

    private readonly LiveMesh _mesh = survey.Mesh;
    private readonly CellComplex _complex = survey.Complex;

    public static IEnumerable<Finding> Find(Survey survey)
    {
        if (survey.Gaps is { } gaps)
        {
            return new GapFinder(survey, gaps).Measured();
        }

        var kind = survey.HasTooManyOpenEdges ? Kinds.OpenEdges : Kinds.Hole;
        return survey
            .EdgesWith(Code.BoundaryEdge)
            .Connected(survey.EndsOf)
            .Select(run => survey.AtEdges(kind, run, edges => $"{survey.Named(edges, OpenEdge)}.", Code.BoundaryEdge));
    }

    private IEnumerable<Finding> Measured() =>
        [
            .. gaps.Cracks().Select(crack => Crack(crack.Sides, crack.Width, crack.Widest)),
            .. gaps.Junctions.Select(Junction),
            .. gaps.Rims.SelectMany(each => Pages(each.Rim.OpenSides) ?? [Opening(each.Rim.OpenSides, each.IsBorder)]),
            .. AmongCracks(),
            .. gaps
                .Chains.Where(chain => !chain.EndsAtCrack)
                .SelectMany(chain => Pages(chain.Sides) ?? [Opening(chain.Sides, AreAllOfFlatSheets(chain.Sides))]),
            .. Fins(),
        ];

    private Finding Crack(List<Side> sides, double width, Side widest) =>
        survey.AtEdges(Kinds.Crack, sides.Select(_complex.EdgeOf), edges =>
            $"A crack {Figure(width)} wide: {survey.Named(edges, OpenEdge)}."
        ) with
        {
            Value = width,
            Position = _mesh.Centre(gaps.EndsOf(widest)),
        };

    private Finding Junction(Junction junction)
    {
        var edge = _complex.EdgeOf(junction.Side);
        var ends = survey.EndsOf(edge).OrderBy(_mesh.IdOf).Select(survey.NumberOf);
        ulong order = new EdgeId(_mesh.IdOf(junction.Vertex), _mesh.IdOf(edge).A).Order;
        return new(Kinds.Junction, order, () =>
            $"Vertex {survey.NumberOf(junction.Vertex)} is {Figure(junction.Distance)} from the inside of edge {string.Join('-', ends)}."
        )
        {
            Value = junction.Distance,
            Vertices = [junction.Vertex],
            Edges = [edge],
            Position = _mesh.At(junction.Vertex),
        };
    }

    private Finding Opening(IReadOnlyList<Side> sides, bool isBorder)
    {
        double width = Box.Of([.. sides.SelectMany(gaps.EndsOf).Select(_mesh.At)]).DiagonalTimes(1);
        string what = isBorder ? "The border of an open sheet" : "A hole";
        var finding = survey.AtEdges(
            isBorder ? Kinds.Border : Kinds.Hole,
            sides.Select(_complex.EdgeOf),
            edges => $"{what} {Figure(width)} across: {survey.Named(edges, OpenEdge)}.",
            Code.BoundaryEdge
        );
        return finding with { Value = width };
    }

    /// <summary>A rim that cracks run into is in pieces, which are one rim once the cracks are closed.</summary>
    private IEnumerable<Finding> AmongCracks()
    {
        List<Side> sides = [.. gaps.Chains.Where(chain => chain.EndsAtCrack).SelectMany(chain => chain.Sides)];
        if (sides.Count == 0)
        {
            return [];
        }

        var state = survey.State;
        var joined = gaps.Search.Pairs.ConvertAll(pair => (state.SheetOf(pair.A), state.SheetOf(pair.B)));
        List<int> labels =
        [
            .. joined.SelectMany(pair => new[] { pair.Item1, pair.Item2 }).Union(sides.Select(state.SheetOf)),
        ];
        var sheetsWith = labels
            .Connected(label => [label], joined)
            .SelectMany(sheets => sheets, (sheets, label) => (label, sheets))
            .ToDictionary();
        return sides
            .Connected(gaps.EndsOf, gaps.Welds)
            .Select(rim => Opening(rim, IsBorder(rim, sheetsWith[state.SheetOf(rim[0])])));
    }

    /// <summary>
    /// The pages of a book end at their spine, where the tracer runs on along that or the next page. Each has a
    /// border of its own. Null unless the sides are those of pages.
    /// </summary>
    private IEnumerable<Finding>? Pages(IReadOnlyList<Side> sides)
    {
        if (survey.State.Summary.EdgeManifold)
        {
            return null;
        }

        List<List<Side>> pages = [.. sides.GroupBy(survey.State.SheetOf, (_, own) => own.ToList())];
        List<Vertex> ends = [.. pages.SelectMany(LooseEndsOf)];
        bool isBook =
            ends.Count > 0 && ends.TrueForAll(end => Seams.IsOnSeam(_complex, end)) && AreAllOfFlatSheets(sides);
        return isBook ? pages.Select(page => Opening(page, isBorder: true)) : null;
    }

    private bool AreAllOfFlatSheets(IReadOnlyList<Side> sides) =>
        sides.GroupBy(survey.State.SheetOf).All(own => IsBorder([.. own], [own.Key]));

    private IEnumerable<Vertex> LooseEndsOf(List<Side> sides) =>
        sides.SelectMany(gaps.EndsOf).CountBy(end => end).Where(end => end.Value % 2 == 1).Select(end => end.Key);

    /// <summary>As <see cref="Rim.IsBorder"/>, for sides that are in no order and need not close.</summary>
    private bool IsBorder(List<Side> sides, List<int> sheets)
    {
        var origin = _mesh.At(LooseEndsOf(sides).DefaultIfEmpty(_complex.Tail(sides[0])).MinBy(_mesh.IdOf));
        var spanned = sides
            .Select(side => (_mesh.At(_complex.Tail(side)) - origin).Cross(_mesh.Along(side)) * 0.5)
            .Sum();
        double length = sides.Sum(side => _mesh.Along(side).Norm);
        double folded = sides.Sum(side =>
            _mesh.NormalOf(_complex.FaceOf(side)).Unit.Dot(spanned.Unit) * _mesh.Along(side).Norm
        );
        return Rim.CoversItsSheets(folded / length, spanned.Norm, sheets, gaps.Areas);
    }

    /// <summary>Fins that branch from each other are one.</summary>
    private IEnumerable<Finding> Fins()
    {
        var sheets = survey.State.FacesOf(gaps.Fins).Values.ToList();
        foreach (var fin in sheets.Connected(faces => faces.SelectMany(EdgesOf).Where(edge => !IsRoot(edge))))
        {
            List<Face> faces = [.. fin.SelectMany(sheet => sheet).OrderBy(_mesh.IdOf)];
            List<Edge> edges = [.. faces.SelectMany(EdgesOf).Distinct().OrderBy(survey.OrderOf)];
            var root = edges.FindAll(IsRoot);
            double area = faces.Sum(face => _mesh.NormalOf(face).Norm);
            string held =
                root.Count == 0 ? "which has come off the surface" : $"on {Counted(root.Count, "non-manifold edge")}";
            yield return new(Kinds.Fin, _mesh.IdOf(faces[0]), () =>
                $"A fin of area {Figure(area)}, {held}: {survey.Named(faces)}."
            )
            {
                Value = area,
                Faces = faces,
                Edges = edges.FindAll(edge => _complex.Degree(edge) != 2),
                Fixes = root.Count == 0 ? [] : [Kinds.Fin.Fixes[0] with { Step = null, Diagnostic = IdOf(root[0]) }],
            };
        }

        bool IsRoot(Edge edge) => _mesh.SidesOn(edge).Exists(side => !gaps.Fins.Contains(survey.State.SheetOf(side)));
        IEnumerable<Edge> EdgesOf(Face face) => _mesh.SidesOf(face).Select(_complex.EdgeOf);
        string IdOf(Edge edge) =>
            survey.State.Rules[Code.NonManifoldEdge].IdOf(DiagnosticKey.Of(Code.NonManifoldEdge, _mesh.IdOf(edge)));
    }
}
