using System.Numerics;

namespace MorseDaemon.Topology;

/// <summary>
/// The sheets, gradient and integer homology of a complex, kept up to date as it is edited. Not thread-safe.
/// </summary>
public sealed partial class MeshTopology
{
    private readonly EdgeRoles _roles;
    private readonly SheetTable _sheets;
    private readonly Fans _fans;
    private readonly Rims _rims;
    private readonly SheetBoundaries _boundaries;
    private readonly VertexFlow _vertexFlow;
    private readonly FaceFlow _faceFlow;
    private readonly MorseHomology _homology;
    private bool _indexed;
    private bool _repairBegun;

    /// <summary>
    /// Analyses a complex from scratch: linear time, and an elimination if sheets meet along non-manifold edges.
    /// </summary>
    /// <param name="anchors">Faces that are to be the anchors of their sheets.</param>
    public MeshTopology(CellComplex complex, IEnumerable<Face> anchors, CancellationToken cancellation)
        : this(complex, anchors, [], cancellation) { }

    /// <param name="solved">From another analysis of a complex with the same cells.</param>
    public MeshTopology(
        CellComplex complex,
        IEnumerable<Face> anchors,
        IEnumerable<SolvedBlock> solved,
        CancellationToken cancellation
    )
    {
        Complex = complex;
        _roles = new(complex.EdgeLimit);
        _sheets = new(complex);
        _fans = new(complex, _sheets);
        _rims = new(complex, _sheets);
        _boundaries = new(complex, _sheets);
        _vertexFlow = new(complex, _roles);
        _faceFlow = new(complex, _sheets, _roles, _vertexFlow);
        _homology = new(complex, _sheets, _roles);
        Build(anchors, solved, cancellation);
    }

    public CellComplex Complex { get; }

    public SheetTotals Totals => _sheets.Totals;

    /// <summary>The rims that have an edge of degree 1.</summary>
    public int Holes => _rims.Holes;

    /// <summary>
    /// One vertex for each component and one face for each sheet without an edge of degree 1, whatever the edits that
    /// led here.
    /// </summary>
    public ByDimension Critical => new(_vertexFlow.Components, _roles.Critical.Length, Totals.CriticalFaces);

    /// <summary>With one critical vertex for each component, the boundary of every critical edge is zero.</summary>
    public ByDimension Betti => Critical with { D1 = Critical.D1 - _homology.Rank, D2 = Critical.D2 - _homology.Rank };

    /// <summary>The invariant factors of H1, ascending.</summary>
    public IReadOnlyList<CyclicFactor> Torsion => _homology.Sources.Factors;

    public ReadOnlySpan<Edge> CriticalEdges => _roles.Critical;

    /// <summary>The sheets that the last repair changed. Empty after an analysis from scratch.</summary>
    public ReadOnlySpan<SheetChange> SheetChanges => _sheets.Changes;

    /// <summary>
    /// The faces that the last repair removed or gave another sheet, each with the label that it had.
    /// </summary>
    public ReadOnlySpan<(Face Face, int Label)> Departures => _sheets.Departures;

    /// <summary>Every label is below this. 0 is no sheet.</summary>
    public int SheetLabelLimit => _sheets.LabelLimit;

    /// <summary>The labels of all sheets.</summary>
    public IEnumerable<int> SheetLabels =>
        Enumerable.Range(1, _sheets.LabelLimit - 1).Where(label => _sheets[label].Faces > 0);

    public IEnumerable<Face> Anchors => SheetLabels.Select(label => _sheets[label].Anchor);

    public SolvedBlock[] Solved() => _homology.Solved(label => _sheets[label].Anchor, beforeEdit: false);

    /// <summary>What <see cref="Solved"/> gave before the last <see cref="Update"/>, however that ended.</summary>
    public SolvedBlock[] SolvedBeforeUpdate()
    {
        var anchors = new Dictionary<int, Face>();
        foreach (var (label, before) in _repairBegun ? SheetChanges : [])
        {
            anchors[label] = before.Anchor;
        }

        return _homology.Solved(label => anchors.GetValueOrDefault(label, _sheets[label].Anchor), beforeEdit: true);
    }

    public Sheet Sheet(int label) => _sheets[label];

    public int SheetOf(Face face) => _sheets.LabelOf(face);

    /// <summary>The faces of a sheet, from one of them outwards.</summary>
    public IEnumerable<Face> SheetThrough(Face start)
    {
        List<Face> faces = [start];
        HashSet<Face> seen = [start];
        for (int i = 0; i < faces.Count; i++)
        {
            yield return faces[i];
            foreach (var side in Complex.Sides(faces[i]))
            {
                if (Complex.Twin(side) is { Exists: true } twin && seen.Add(Complex.FaceOf(twin)))
                {
                    faces.Add(Complex.FaceOf(twin));
                }
            }
        }
    }

    public bool HasSeveralFans(Vertex vertex) => _fans.HasSeveral(vertex);

    /// <summary>The first slot from this one on that has several fans, or the limit of slots.</summary>
    public int NextWithSeveralFans(int from) => _fans.NextWithSeveral(from);

    /// <summary>
    /// Whether reversing this face, and the others for which this is true, winds an orientable sheet consistently.
    /// </summary>
    public bool IsFlipped(Face face) => _sheets.IsFlipped(face);

    /// <summary>
    /// Copies the gradient as it is now. The result spells out its directions, on the complex or a copy of it.
    /// </summary>
    public Func<CellComplex, Gradient> FreezeGradient()
    {
        var roles = _roles.Copy();
        (Face, Edge)[] roots =
        [
            .. SheetLabels
                .Select(Sheet)
                .Select(sheet =>
                    sheet.Gate.Exists
                        ? (Complex.FaceOf(sheet.Gate), Complex.EdgeOf(sheet.Gate))
                        : (sheet.Anchor, Edge.None)
                ),
        ];
        return complex => Gradient.FromForests(complex, roles, roots, complex.LiveVertices);
    }

    /// <summary>Some edge of degree 1, or none.</summary>
    public Edge AnyOpenEdge() =>
        SheetLabels
            .Select(label => _sheets[label].Gate)
            .Where(gate => gate.Exists)
            .Select(Complex.EdgeOf)
            .FirstOrDefault(Edge.None);

    /// <summary>
    /// A face on a sheet that gives rise to an invariant factor: the one with this index among those of its order.
    /// </summary>
    public Face TorsionSource(BigInteger order, int index) =>
        _sheets[_homology.Sources.SheetBehind(order, index)].Anchor;

    /// <summary>The invariant factors for which the last repair may have changed <see cref="TorsionSource"/>.</summary>
    public IEnumerable<(BigInteger Order, int Index)> MovedTorsion() => _homology.Sources.Moved();

    /// <summary>One side of each hole, from which a <see cref="RimWalk"/> goes round it.</summary>
    public IEnumerable<Side> HoleSides() => _rims.HoleLeads();
}
