using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// One revision of a document, for questions that take a pass over the mesh. A copy has only the cells and the
/// gradient; the sheets are found again, if a query needs them.
/// </summary>
public sealed class Snapshot
{
    private readonly Lock _analysing = new();
    private readonly Lazy<Gradient> _gradient;
    private readonly Seed _seed;
    private readonly LateCopy? _late;
    private AnalysedMesh? _state;
    private MeshGeometry? _geometry;

    /// <param name="copy">Whether it is to outlast the next change, for which it must be <see cref="Filled"/>.</param>
    internal Snapshot(Report report, AnalysedMesh state, bool copy)
    {
        _late = copy ? new() : null;
        Report = report;
        Mesh = copy ? new(state.Mesh, _late) : state.Mesh;
        AsksForGeometry = state.AsksForGeometry;
        _seed = state.ToSeed() with
        {
            Mesh = Mesh,
            AsksForGeometry = false,
            Expectations = state.Expectations with { Solid = false },
        };
        _state = copy ? null : state;

        var frozen = copy ? state.Topology.FreezeGradient() : null;
        var topology = copy ? null : state.Topology;
        _gradient = new(() => (frozen ?? topology!.FreezeGradient())(Mesh.Complex));
        _late?.Begin();
    }

    public Report Report { get; }

    /// <summary>What the document was told, whatever its expectations imply.</summary>
    public bool AsksForGeometry { get; }

    internal LiveMesh Mesh { get; }

    /// <summary>The document's own gradient, as repair has left it.</summary>
    internal Gradient Gradient => _gradient.Value;

    public Point? PositionOf(uint vertex) => Mesh.FindVertex(vertex) is { } found ? Mesh.PositionOf(found) : null;

    /// <summary>The faces that are cells, without consecutive repeats.</summary>
    public IEnumerable<NewFace> Faces() => Mesh.Complex.Cells.Select(Mesh.Written);

    /// <summary>The ends of each edge of degree 1.</summary>
    public IEnumerable<(PlacedVertex A, PlacedVertex B)> OpenEdges()
    {
        return Mesh
            .Complex.LiveEdges.Where(edge => Mesh.Complex.Degree(edge) == 1)
            .Select(Mesh.Complex.Ends)
            .Select(ends => (Placed(ends.From), Placed(ends.To)));

        PlacedVertex Placed(Vertex vertex) => new(Mesh.IdOf(vertex), Mesh.PositionOf(vertex));
    }

    /// <summary>Finishes a copy, on any thread.</summary>
    internal Snapshot Filled()
    {
        _late?.Make();
        return this;
    }

    /// <summary>Shared between queries, so only for reading.</summary>
    internal AnalysedMesh State(CancellationToken cancellation)
    {
        lock (_analysing)
        {
            return _state ??= new(_seed, cancellation);
        }
    }

    /// <summary>
    /// Worked out if need be, whether or not the document has it. Shared between queries, so only for reading.
    /// </summary>
    internal MeshGeometry Geometry(CancellationToken cancellation)
    {
        var state = State(cancellation);
        lock (_analysing)
        {
            return _geometry ??= state.Geometry ?? new(Mesh.Surface, state.Topology, cancellation);
        }
    }

    /// <summary>Worked out if need be.</summary>
    internal bool IsSolid(CancellationToken cancellation)
    {
        var summary = Report.Summary;
        if (summary.Geometry is { } known)
        {
            return known.Solid;
        }

        if (
            !summary.Closed
            || !summary.EdgeManifold
            || !summary.VertexManifold
            || summary.Count(Code.DuplicateFace) > 0
        )
        {
            return false;
        }

        var geometry = Geometry(cancellation);
        return geometry.SixVolumes is not null
            && !geometry.FacesInContact.Any()
            && !geometry.ZeroAreaFaces.Any()
            && geometry.Shells.All(label => geometry.ShellOf(label)!.Value.Kind is ShellKind.Plain or ShellKind.Cavity);
    }

    /// <summary>It has no geometry until it is asked to, and so is not expected to be a solid.</summary>
    internal AnalysedMesh EditableCopy(CancellationToken cancellation) =>
        new(_seed with { Mesh = new(Mesh) }, cancellation);

    /// <summary>Picks the component of a vertex, or all if none is given.</summary>
    internal Func<Vertex, bool> Component(uint? member)
    {
        if (member is not { } id)
        {
            return _ => true;
        }

        var labels = new ComponentLabels(Mesh);
        uint wanted = labels[Mesh.RequireVertex(id)];
        return vertex => labels[vertex] == wanted;
    }
}
