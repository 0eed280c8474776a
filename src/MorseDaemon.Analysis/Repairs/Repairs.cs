namespace MorseDaemon.Analysis;

/// <summary>What one step of a repair did.</summary>
/// <param name="Width">The furthest that it moved a vertex.</param>
public sealed record RepairStep(string Name, int Count, double Width, string Message);

/// <summary>Something that a repair leaves, and why.</summary>
public sealed record Leftover(Code? Code, int Count, string Message, Point? Position);

/// <param name="Fix">Its edit is empty if there are no steps.</param>
/// <param name="After">Of the result, with its geometry.</param>
public sealed record Repair(QuickFix Fix, IReadOnlyList<RepairStep> Steps, IReadOnlyList<Leftover> Left, Summary After);

/// <summary>
/// Plans all fixes in a safe order, as one edit. A solid is left as it is, and so is the result of a repair.
/// </summary>
public static class Repairs
{
    /// <summary>
    /// Parting opens rims, and a filled hole shows a wall. More rounds than this have not been seen to help.
    /// </summary>
    private const int MostRounds = 6;

    /// <param name="progress">
    /// Hears the name of each step as it starts, and the share of the first round that is done.
    /// </param>
    /// <exception cref="RefusedException">The options are not valid.</exception>
    public static Repair Repair(
        this Snapshot snapshot,
        RepairOptions options,
        Action<string, double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options.Check();
        var bench = new Workbench(snapshot, cancellation);
        var job = new Job(bench)
        {
            LargestHole = options.LargestHole,
            WidestCrack = options.WidestCrack,
            InFloats = options.InFloats,
            IsInspected = options.IsInspected,
        };
        var left = new List<Leftover>();
        var steps = Plan(job, options, left);
        List<RepairStep> done = [];
        job.RunWhole(() => done = Run(job, steps, options, progress));
        bench.EnsureGeometry();
        var after = bench.State.Summary;
        left.InsertRange(0, Leftovers.Of(job.State, job.OpenRims, options));
        left.AddRange(after.Geometry!.Solid ? [] : Leftovers.Of(job.Vetoes));
        var fix = bench.Result("Repair", done.Sum(step => step.Count), left.Sum(each => each.Count));

        // Steps can undo each other.
        return fix.Edit.IsEmpty ? new(fix with { Fixed = 0 }, [], left, after) : new(fix, done, left, after);
    }

    private static Step[] Plan(Job job, RepairOptions options, List<Leftover> left)
    {
        Step[] wanted = [.. Steps.All.Where(step => !options.Skip.Contains(step.Name))];
        var summary = job.State.Summary;
        if (!job.Bench.IsMeasurable)
        {
            string cause =
                summary.Faces == 0
                    ? "The mesh has no faces."
                    : "A repair needs a position for every corner, and a size between 1e-60 and 1e60. "
                        + "The quick fixes do without.";
            left.Add(new(null, 0, cause, null));
            return [];
        }

        bool maybeSolid =
            summary is { Closed: true, EdgeManifold: true, VertexManifold: true, ConsistentlyWound: true };
        if (maybeSolid)
        {
            job.Bench.EnsureGeometry();
        }

        return job.State.Summary.Geometry is { Solid: true } ? [.. wanted.Intersect([Steps.Handles])] : wanted;
    }

    private static List<RepairStep> Run(Job job, Step[] steps, RepairOptions options, Action<string, double>? progress)
    {
        var done = new OrderedDictionary<string, (Step Step, int Count, double Width)>();
        for (int round = 0, start = -1; round < MostRounds && start != job.Bench.Mark; round++)
        {
            start = job.Bench.Mark;

            // What one round must leave, the next may be able to mend.
            job.Vetoes.Clear();
            foreach (var (index, step) in steps.Index())
            {
                progress?.Invoke(step.Name, round == 0 ? (double)index / steps.Length : 1);
                int mark = job.Bench.Mark;
                if (step.Take(job, options) is > 0 and var count)
                {
                    var (_, earlier, width) = done.GetValueOrDefault(step.Name);
                    done[step.Name] = (step, earlier + count, Math.Max(width, job.Bench.WidthSince(mark)));
                }
            }
        }

        return
        [
            .. done.Values.Select(each => new RepairStep(
                each.Step.Name,
                each.Count,
                each.Width,
                Word(each.Step, each.Count, each.Width)
            )),
        ];
    }

    private static string Word(Step step, int count, double width)
    {
        string did = string.Format(
            System.Globalization.CultureInfo.InvariantCulture,
            step.Did,
            $"{count:N0}",
            count == 1 ? "" : "s"
        );
        return width > 0 ? $"{did}, within {width:G2}." : $"{did}.";
    }
}
