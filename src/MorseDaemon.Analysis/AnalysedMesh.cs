using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>A mesh with everything that is derived from it, kept in step through edits.</summary>
internal sealed class AnalysedMesh
{
    private const int PlaceVertices = 16;

    private readonly EditCheck _check;
    private readonly DiagnosticChanges _changes = new();
    private readonly Func<Place> _locateEdit;

    public AnalysedMesh(Mesh mesh, Expectations expectations, CancellationToken cancellation)
        : this(new(mesh), [], mesh.Numbering, expectations, cancellation)
    {
    }

    /// <summary>With the anchors of an earlier analysis of the same mesh, its diagnostics keep their ids.</summary>
    public AnalysedMesh(LiveMesh mesh, IEnumerable<Face> anchors, Numbering numbering, Expectations expectations, CancellationToken cancellation)
    {
        (Mesh, Numbering) = (mesh, numbering);
        Topology = new(Mesh.Complex, anchors, cancellation);
        Defects = new(Mesh, Topology);
        Expectations = expectations;
        Summary = new(this);
        _check = new(Mesh);
        _locateEdit = LocateEdit;
    }

    public LiveMesh Mesh { get; }

    public Numbering Numbering { get; }

    public MeshTopology Topology { get; private set; }

    public CellDefects Defects { get; }

    public Expectations Expectations { get; private set; }

    public Summary Summary { get; private set; }

    /// <exception cref="RefusedException">Nothing has changed.</exception>
    public (DiagnosticDelta Diagnostics, IReadOnlyList<TopologyEvent> Events) Apply(Edit edit, int limit)
    {
        _check.Run(edit);
        var events = Change(edit);
        return (_changes.Take(this, limit), events);
    }

    /// <summary>Returns the edit that undoes it, and the diagnostics that it brings.</summary>
    /// <exception cref="RefusedException">Nothing has changed.</exception>
    public (Edit Undo, IReadOnlyList<DiagnosticKey> Appeared) ApplyUndoably(Edit edit)
    {
        _check.Run(edit);
        var undo = Mesh.Inverse(edit);
        Change(edit);
        var appeared = _changes.Appeared();
        _changes.Take(this, limit: 0);
        return (undo, appeared);
    }

    /// <summary>How the diagnostics differ from those of another mesh.</summary>
    public DiagnosticDelta Compare(AnalysedMesh before, int limit)
    {
        var delta = new DeltaBuilder(this, limit);
        foreach (var rule in Codes.All.Select(Codes.Rule))
        {
            foreach (var (key, _) in rule.Find(this, 0))
            {
                delta.Add(key, rule.Holds(before, key), after: true);
            }

            foreach (var (key, _) in rule.Find(before, 0).Where(found => !rule.Holds(this, found.Key)))
            {
                delta.Add(key, before: true, after: false);
            }
        }

        return delta.Build();
    }

    private IReadOnlyList<TopologyEvent> Change(Edit edit)
    {
        var (summary, topology, failures) = (Summary, Topology, ExpectationFailed.Failures(this));

        Mesh.Apply(edit);
        Expectations = edit.Expectations ?? Expectations;
        Topology = topology.Update();
        Defects.Update(Topology, _changes);
        Summary = new(this);

        NonOrientable.Compare(Mesh, topology, Topology, _changes);
        Torsion.Compare(summary.Torsion, Topology, _changes);
        ExpectationFailed.Compare(failures, ExpectationFailed.Failures(this), _changes);
        var events = TopologyEvent.Between(summary, Summary, _locateEdit);
        Mesh.Complex.EndEdit();
        return events;
    }

    private Place LocateEdit()
    {
        var touched = Mesh.Complex.Changes.Vertices;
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
