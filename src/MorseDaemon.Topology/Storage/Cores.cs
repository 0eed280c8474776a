using System.Runtime.ExceptionServices;

namespace MorseDaemon.Topology;

/// <summary>
/// Shares a pass over a mesh among all cores. No result may depend on their number, or on which takes which job.
/// </summary>
public static class Cores
{
    /// <summary>Items in one job of a pass that is cheap for each.</summary>
    public const int Run = 1 << 13;

    /// <summary>A mesh with fewer cells than this is quicker on one core.</summary>
    internal const int WorthAThread = 1 << 15;

    private static readonly AsyncLocal<int?> Pretended = new();

    /// <summary>Tests set it, for the rest of their async flow.</summary>
    internal static int Count
    {
        get => Pretended.Value ?? Environment.ProcessorCount;
        set => Pretended.Value = value;
    }

    /// <summary>Runs two independent jobs, at once if the mesh is large enough to gain by it.</summary>
    public static void Both(int size, Action first, Action second) =>
        ForEach(size, 2, job => (job == 0 ? first : second)());

    /// <summary>Runs numbered jobs, at once if the mesh is large enough to gain by it.</summary>
    public static void ForEach(int size, int jobs, Action<int> job) =>
        new Pass(jobs, job).Finish(size < WorthAThread ? 1 : Math.Min(Count, jobs));

    /// <summary>
    /// Calls <paramref name="job"/> with the start and end of each run. The first exception ends the pass.
    /// </summary>
    public static void ForRuns(int count, int run, Action<int, int> job)
    {
        if (count <= run)
        {
            job(0, count);
            return;
        }

        int runs = ((count - 1) / run) + 1;
        ForEach(WorthAThread, runs, each => job(each * run, (int)Math.Min(count, (each + 1L) * run)));
    }

    /// <summary>
    /// The caller works too, and waits only for jobs that have begun. So passes can nest, however busy the pool is.
    /// </summary>
    private sealed class Pass(int jobs, Action<int> job)
    {
        private readonly TaskCompletionSource _done = new();
        private Action<int>? _job = job;
        private int _taken;
        private int _ended;
        private ExceptionDispatchInfo? _failure;

        public void Finish(int cores)
        {
            for (int helper = 1; helper < cores; helper++)
            {
                _ = Task.Run(Work);
            }

            Work();
            if (jobs > 0)
            {
                _done.Task.Wait();
            }

            // A helper that is still queued must not keep the mesh alive.
            _job = null;
            _failure?.Throw();
        }

        private void Work()
        {
            while (Interlocked.Increment(ref _taken) - 1 is var next && next < jobs)
            {
                try
                {
                    if (Volatile.Read(ref _failure) is null)
                    {
                        _job!(next);
                    }
                }
                catch (Exception error)
                {
                    Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(error), null);
                }

                if (Interlocked.Increment(ref _ended) == jobs)
                {
                    _done.SetResult();
                }
            }
        }
    }
}
