namespace MorseDaemon.Analysis;

/// <summary>
/// A private copy of a mesh on which fixes are tried. Any of them can be undone, and those that stay add up to one
/// edit.
/// </summary>
internal sealed class Workbench
{
    private readonly Snapshot _original;
    private readonly List<Deed> _history = [];
    private readonly double? _volumeBefore;
    private uint _lastVertex;
    private uint _lastFace;

    public Workbench(Snapshot snapshot, CancellationToken cancellation)
    {
        var mesh = snapshot.Mesh;
        _original = snapshot;
        Cancellation = cancellation;
        State = snapshot.EditableCopy(cancellation);
        _lastVertex = mesh.Complex.LiveVertices.Select(mesh.IdOf).DefaultIfEmpty().Max();
        _lastFace = mesh.Complex.Cells.Select(mesh.IdOf).DefaultIfEmpty().Max();
        _volumeBefore = Volume();
    }

    public AnalysedMesh State { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>A point that <see cref="RollBack"/> can return to. A face that comes back has another slot.</summary>
    public int Mark => _history.Count;

    /// <summary>Grows with every change, and with every undoing.</summary>
    public long Changes { get; private set; }

    /// <summary>Switched on at its first use, and kept up from then on. Null while it is incomplete.</summary>
    public MeshGeometry? Geometry
    {
        get
        {
            if (State.Geometry is null)
            {
                State.Try(new() { Geometry = true }, Cancellation);
            }

            return State.Geometry is { HasFindings: true } geometry ? geometry : null;
        }
    }

    /// <summary>What is on the bench now, for queries. It is good until the next change.</summary>
    public Snapshot View() => new(_original.Report with { Summary = State.Summary }, State, copy: false);

    public uint FreeVertexId() => Next(ref _lastVertex, id => _original.Mesh.FindVertex(id) is null);

    public uint FreeFaceId() => Next(ref _lastFace, id => _original.Mesh.FindFace(id) is null);

    /// <summary>
    /// Keeps a draft if it is valid, brings no new error, and leaves <paramref name="succeeded"/> true.
    /// </summary>
    public bool Try(Draft draft, Func<bool> succeeded)
    {
        int twisted = State.Summary.Count(Code.NonOrientable);
        if (Carry(draft) is not { } appeared)
        {
            return false;
        }

        // A non-orientable sheet that only changes its name is nothing new.
        bool harmless =
            State.Summary.Count(Code.NonOrientable) <= twisted
            && !appeared.Exists(key => key.Code.Severity() == Severity.Error && key.Code != Code.NonOrientable);
        if (harmless && succeeded())
        {
            return true;
        }

        RollBack(Mark - 1);
        return false;
    }

    /// <summary>
    /// Keeps a draft if it is valid, whatever it brings. That is for later drafts to mend, or the caller to undo.
    /// </summary>
    public bool Apply(Draft draft) => Carry(draft) is not null;

    public void RollBack(int mark)
    {
        for (; _history.Count > mark; _history.RemoveAt(_history.Count - 1))
        {
            Changes++;
            State.Try(_history[^1].Undo, Cancellation);
        }
    }

    /// <summary>The furthest that any one draft since a mark has moved a vertex.</summary>
    public double WidthSince(int mark) => _history.Skip(mark).Select(step => step.Draft.Width).DefaultIfEmpty().Max();

    /// <summary>The edit from the original to what is on the bench.</summary>
    public QuickFix Result(string title, int mended, int left) =>
        new Difference(_original.Mesh, Since(0)).ToFix(title, mended, left, _volumeBefore, Volume());

    public Change Since(int mark) => new(State, _history[mark..]);

    /// <summary>It takes the geometry only if every face may be in a shell.</summary>
    private double? Volume() =>
        State.Summary is { Closed: true, EdgeManifold: true, ConsistentlyWound: true } && Geometry is not null
            ? State.Summary.Geometry!.Volume
            : null;

    private static uint Next(ref uint last, Func<uint, bool> isFree)
    {
        do
        {
            last++;
        } while (!isFree(last));

        return last;
    }

    /// <summary>Returns the diagnostics that appear, or null if the draft is empty or not valid.</summary>
    private List<DiagnosticKey>? Carry(Draft draft)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (draft.Edit.IsEmpty)
        {
            return null;
        }

        try
        {
            _history.Add(new(draft, State.Check(draft.Edit), State.Summary, []));
        }
        catch (RefusedException)
        {
            return null;
        }

        Changes++;
        return State.Try(draft.Edit, Cancellation);
    }
}
