namespace MorseDaemon.Analysis;

/// <summary>
/// Fixes that remove handles, by cutting along their loops and capping both sides. Null means that none is clean.
/// </summary>
public static class HandleFixes
{
    /// <summary>Removes the handle that a loop goes round.</summary>
    /// <exception cref="RefusedException">The loop names a vertex that does not exist.</exception>
    public static QuickFix? RemoveHandle(this Snapshot snapshot, uint[] loop, CancellationToken cancellation)
    {
        var job = new Job(new(snapshot, cancellation));
        int removed = Inspected(job, handles => handles.Remove(loop) ? 1 : 0);
        return removed > 0 ? job.Bench.Result(TitleFor(snapshot, new(loop, 0, Box.Empty), cancellation), 1, 0) : null;
    }

    /// <summary>Removes the handles with the shortest loops.</summary>
    public static QuickFix? RemoveShortestHandles(this Snapshot snapshot, int count, CancellationToken cancellation) =>
        Remove(snapshot, count, (view, wanted) => view.Handles(wanted, cancellation), cancellation);

    /// <summary>Removes the handles whose loops are no longer than this, as a scan's noise is.</summary>
    /// <exception cref="RefusedException">The length is negative or no number.</exception>
    public static QuickFix? RemoveHandlesUpTo(this Snapshot snapshot, double length, CancellationToken cancellation)
    {
        new RepairOptions { LongestHandle = length }.Check();
        return Remove(snapshot, int.MaxValue, (view, _) => view.HandlesUpTo(length, cancellation), cancellation);
    }

    private static QuickFix? Remove(
        Snapshot snapshot,
        int count,
        Func<Snapshot, int, List<EdgeLoop>> find,
        CancellationToken cancellation
    )
    {
        var job = new Job(new(snapshot, cancellation));
        var loops = find(snapshot, count);
        int removed = Inspected(job, handles => handles.Remove(loops, find));
        if (removed == 0)
        {
            return null;
        }

        string title =
            loops is [var only] ? TitleFor(snapshot, only, cancellation)
            : removed == 1 ? "Remove a handle"
            : "Remove handles";
        return job.Bench.Result(title, removed, loops.Count - removed);
    }

    private static int Inspected(Job job, Func<Handles, int> remove) =>
        job.RunStep(Steps.Handles.Name, Steps.Handles.Leave, () => remove(new(job, job.Bench.IsMeasurable)));

    /// <summary>Only a document with geometry is told which it is.</summary>
    private static string TitleFor(Snapshot snapshot, EdgeLoop loop, CancellationToken cancellation) =>
        (snapshot.Report.Summary.Geometry is null ? null : snapshot.WithKinds([loop], cancellation)[0].Kind) switch
        {
            LoopKind.Bridge => "Cut this bridge",
            LoopKind.Tunnel => "Plug this tunnel",
            _ => "Remove a handle",
        };
}
