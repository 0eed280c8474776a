using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>A mesh with everything that is derived from it, kept in step through edits.</summary>
internal sealed class AnalysedMesh
{
    private const int PlaceVertices = 16;

    private readonly MeshFacts _facts;
    private readonly EditCheck _check;
    private readonly DiagnosticChanges _changes = new();
    private readonly Func<Place> _locateEdit;

    /// <summary>The topology that was asked to follow the latest edit, if that got so far.</summary>
    private MeshTopology? _updated;

    public AnalysedMesh(Mesh mesh, Expectations expectations, CancellationToken cancellation)
        : this(new Seed(new(mesh), mesh.Numbering, expectations, mesh.Geometry ?? false), cancellation) { }

    public AnalysedMesh(Seed seed, CancellationToken cancellation)
    {
        var topology = new MeshTopology(seed.Mesh.Complex, seed.Anchors, seed.Solved, cancellation);
        _facts = new(seed.Mesh, topology, seed.Expectations, seed.Numbering);
        AsksForGeometry = seed.AsksForGeometry;
        FollowGeometry(cancellation);
        Rules = new(_facts, Codes.Entry);
        Summary = new(_facts, Rules);
        _check = new(Mesh);
        _locateEdit = LocateEdit;
    }

    public LiveMesh Mesh => _facts.Mesh;

    public Numbering Numbering => _facts.Numbering;

    public MeshTopology Topology => _facts.Topology;

    public Expectations Expectations => _facts.Expectations;

    /// <summary>It also has geometry while it is expected to be a solid.</summary>
    public bool AsksForGeometry { get; private set; }

    /// <summary>Tests set one with a smaller limit on its work.</summary>
    public MeshGeometry? Geometry
    {
        get => _facts.Geometry;
        set => _facts.Geometry = value;
    }

    public RuleSet Rules { get; }

    public Summary Summary { get; private set; }

    /// <summary>What the last list of problems left for the next. An edit that could change it drops it.</summary>
    public IKept? Kept { get; set; }

    /// <summary>Returns the edit that would undo this one.</summary>
    /// <exception cref="RefusedException">It cannot be carried out.</exception>
    public Edit Check(Edit edit)
    {
        _check.Run(edit);
        return Mesh.Inverse(edit);
    }

    /// <summary>
    /// The edit must have passed <see cref="Check"/>. If this throws, only <see cref="RolledBack"/> may be called.
    /// </summary>
    public (DiagnosticDelta Diagnostics, IReadOnlyList<TopologyEvent> Events) Apply(
        Edit edit,
        int limit,
        CancellationToken cancellation
    )
    {
        var events = Change(edit, cancellation);
        return (_changes.Take(Rules, limit), events);
    }

    /// <summary>As <see cref="Apply"/>, but returns just the diagnostics that the edit brings.</summary>
    public List<DiagnosticKey> Try(Edit edit, CancellationToken cancellation)
    {
        Change(edit, cancellation);
        var appeared = _changes.Appeared();
        _changes.Take(Rules, limit: 0);
        return appeared;
    }

    /// <summary>
    /// The mesh as it was before an edit that failed. What was derived from it may be half mended, and is derived
    /// again.
    /// </summary>
    public Seed RolledBack(Edit undo, Expectations expectations, bool asksForGeometry)
    {
        // A face that the edit removed comes back in another slot.
        var solved = _updated?.SolvedBeforeUpdate() ?? [];
        var idOf = solved
            .SelectMany(block => block.Torsion.Select(pivot => pivot.Source).Append(block.Member))
            .Distinct()
            .ToDictionary(face => face, Mesh.IdOf);
        Mesh.EndEdit();
        Mesh.ApplyAndEnd(undo);
        return new(Mesh, Numbering, expectations, asksForGeometry)
        {
            Solved = Array.ConvertAll(solved, block => block.Moved(face => Mesh.FindFace(idOf[face])!.Value)),
        };
    }

    /// <summary>From which the same mesh, or a copy with the same slots, is analysed in linear time.</summary>
    public Seed ToSeed() =>
        new(Mesh, Numbering, Expectations, AsksForGeometry)
        {
            Anchors = [.. Topology.Anchors],
            Solved = Topology.Solved(),
        };

    /// <summary>Lets go of what only <see cref="RolledBack"/> needs.</summary>
    public void Commit() => _updated = null;

    private IReadOnlyList<TopologyEvent> Change(Edit edit, CancellationToken cancellation)
    {
        var before = Summary;
        _updated = null;
        Topology.PrepareForEdits();
        Mesh.Apply(edit);
        Kept = Kept?.Outlasts(edit, this) == true ? Kept : null;
        _updated = Topology;
        _facts.Expectations = edit.Expectations ?? Expectations;
        _facts.Topology = Topology.Update(cancellation);
        AsksForGeometry = edit.Geometry ?? AsksForGeometry;
        FollowGeometry(cancellation, askedAgain: edit.Geometry == true);
        Rules.Update(_changes);
        Summary = new(_facts, Rules);
        var events = TopologyEvent.Between(before, Summary, _locateEdit);
        Mesh.EndEdit();
        return events;
    }

    /// <param name="askedAgain">Makes geometry that is incomplete try again.</param>
    private void FollowGeometry(CancellationToken cancellation, bool askedAgain = false)
    {
        if (!AsksForGeometry && !Expectations.Solid)
        {
            _facts.Geometry = null;
        }
        else if (Geometry is null || (askedAgain && !Geometry.IsComplete))
        {
            _facts.Geometry = new(Mesh.Surface, Topology, cancellation);
        }
        else
        {
            Geometry.Update(Topology, cancellation);
        }
    }

    private Place LocateEdit()
    {
        var touched = Mesh.Complex.Changes.Vertices.IsEmpty ? Mesh.Moved : Mesh.Complex.Changes.Vertices;
        var ids = new List<uint>();
        for (int i = 0; i < touched.Length && ids.Count < PlaceVertices; i++)
        {
            if (Mesh.Complex.IsLive(touched[i]))
            {
                ids.Add(Mesh.IdOf(touched[i]));
            }
        }

        return new([.. ids], Mesh.Centre(touched));
    }
}
