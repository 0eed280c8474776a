using System.Security.Cryptography;

namespace MorseDaemon.Analysis;

/// <summary>A mesh under edit: each change is one revision, and is answered with a report. Not thread-safe.</summary>
public sealed class Document
{
    public const int DefaultReportLimit = 100;

    private readonly WeakReference<Snapshot> _snapshot = new(null!);

    /// <summary>Analyses a mesh as revision 1 of a new epoch.</summary>
    /// <exception cref="RefusedException">The mesh's arrays do not fit together, or name what is not there.</exception>
    public Document(Mesh mesh, Expectations? expectations = null, int reportLimit = DefaultReportLimit, CancellationToken cancellation = default)
    {
        State = new(mesh, expectations ?? Expectations.None, cancellation);
        ReportLimit = reportLimit;
        Epoch = Math.Max(1, BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong))));
        Revision = 1;
        Latest = Baseline();
    }

    /// <summary>Tells this document from any other that has had, or will have, its name. Never 0.</summary>
    public ulong Epoch { get; }

    public ulong Revision { get; private set; }

    /// <summary>The most entries in each of a report's lists of diagnostics.</summary>
    public int ReportLimit { get; private set; }

    public Report Latest { get; private set; }

    internal AnalysedMesh State { get; private set; }

    /// <summary>Refuses a change that was made for another state of the document. An epoch of 0 is not checked.</summary>
    public void Require(ulong epoch, ulong revision)
    {
        if (epoch != 0 && epoch != Epoch)
        {
            throw new RefusedException(RefusalReason.WrongEpoch, "This was meant for an earlier document of the same name. Attach again and replace the mesh.");
        }

        if (revision != Revision)
        {
            throw revision == 0
                ? Refusal.Malformed($"An edit needs a base revision. The document is at revision {Revision}.")
                : new(RefusalReason.StaleRevision, $"This is based on revision {revision}, but the document is at revision {Revision}.");
        }
    }

    /// <exception cref="RefusedException">Nothing has changed.</exception>
    public Report Apply(Edit edit)
    {
        var (diagnostics, events) = State.Apply(edit, ReportLimit);
        return Advance(diagnostics, events);
    }

    /// <summary>Swaps in another mesh, and reports against the one before.</summary>
    /// <exception cref="RefusedException">Nothing has changed.</exception>
    public Report Replace(Mesh mesh, Expectations? expectations = null, int? reportLimit = null, CancellationToken cancellation = default)
    {
        var before = State;
        State = new(mesh, expectations ?? before.Expectations, cancellation);
        ReportLimit = reportLimit ?? ReportLimit;
        return Advance(State.Compare(before, ReportLimit), TopologyEvent.Between(before.Summary, State.Summary, () => new([], null)));
    }

    /// <summary>The present revision for someone who has seen none: every diagnostic has appeared.</summary>
    public Report Baseline()
    {
        var delta = new DiagnosticDelta(Diagnostics(ReportLimit).Diagnostics, [], [], Codes.All.Sum(State.Summary.Count), 0, 0);
        return new(Epoch, Revision, State.Mesh.Checksum, State.Summary, State.Expectations, delta, [], Baseline: true);
    }

    /// <summary>Lists the present diagnostics, most severe first; of all codes unless some are given.</summary>
    public DiagnosticPage Diagnostics(int limit, IReadOnlyCollection<Code>? codes = null, DiagnosticCursor from = default)
    {
        var page = new List<Diagnostic>();
        foreach (var code in Codes.All.Where(code => code >= from.Code && codes?.Contains(code) != false))
        {
            foreach (var (key, cursor) in code.Rule().Find(State, code == from.Code ? from.Index : 0))
            {
                if (page.Count == limit)
                {
                    return new(page, new(code, cursor));
                }

                page.Add(code.Rule().Describe(State, key));
            }
        }

        return new(page, null);
    }

    /// <summary>The present revision for queries, at no cost. It is good only until the next change.</summary>
    public Snapshot View() => new(Latest, State, copy: false);

    /// <summary>A copy of the present revision, to be queried on any thread while editing goes on. Those who ask for the same revision share one.</summary>
    public Snapshot Snapshot()
    {
        if (!_snapshot.TryGetTarget(out var snapshot) || snapshot.Report != Latest)
        {
            _snapshot.SetTarget(snapshot = new(Latest, State, copy: true));
        }

        return snapshot;
    }

    private Report Advance(DiagnosticDelta diagnostics, IReadOnlyList<TopologyEvent> events) =>
        Latest = new(Epoch, ++Revision, State.Mesh.Checksum, State.Summary, State.Expectations, diagnostics, events, Baseline: false);
}
