using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MorseDaemon.Topology;

/// <summary>
/// Finds one corner of each closed fan of a whole complex, for the most part without walking round it.
/// </summary>
/// <remarks>
/// A peak is a corner that is joined on both its sides to corners that come before it. A fan's last corner is a peak,
/// and where the faces are in some order most fans have no other. So the last peak at a vertex leads a fan, and any
/// other does only if a walk from it meets no later corner.
/// </remarks>
internal sealed class ClosedFans(CellComplex complex, SheetTable sheets)
{
    private const int WalksAtOnce = 64;

    /// <summary>
    /// The peaks of closed fans must have the one mark <see cref="SideMarks.LeadsFan"/>, uncounted. Afterwards only the
    /// leads have it, counted.
    /// </summary>
    /// <param name="counts">For each vertex, its fans so far, counted no further than 2.</param>
    public void Find(byte[] counts)
    {
        var doubtful = CountLastPeaks(counts);
        Cores.ForRuns(doubtful.Count, Cores.Run, (first, end) =>
        {
            var walks = new Walk[WalksAtOnce];
            for (; first < end; first += WalksAtOnce)
            {
                WalkTogether(walks, CollectionsMarshal.AsSpan(doubtful)[first..Math.Min(end, first + WalksAtOnce)]);
            }
        });
        foreach (var peak in doubtful)
        {
            if (sheets.MarksOf(peak) != SideMarks.None)
            {
                Count(peak, ref counts[complex.Tail(peak)]);
            }
        }
    }

    /// <summary>Returns the other peaks.</summary>
    private List<Side> CountLastPeaks(byte[] counts)
    {
        const int Step = SheetTable.PeaksAtOnce;
        var seen = new bool[complex.VertexLimit];
        var doubtful = new List<Side>();
        for (int first = complex.SideLimit / Step * Step; first >= 0; first -= Step)
        {
            for (uint peaks = sheets.PeaksFrom(first); peaks != 0; peaks ^= 1u << BitOperations.Log2(peaks))
            {
                var peak = new Side(first + BitOperations.Log2(peaks));
                var vertex = complex.Tail(peak);
                if (seen[vertex])
                {
                    doubtful.Add(peak);
                }
                else
                {
                    seen[vertex] = true;
                    Count(peak, ref counts[vertex]);
                }
            }
        }

        return doubtful;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Count(Side lead, ref byte fans)
    {
        fans = (byte)(fans == 0 ? 1 : 2);
        sheets.Change(sheets.LabelOf(lead)).Fans++;
    }

    /// <summary>Steps round several vertices in turn, so that their waits for memory overlap.</summary>
    private void WalkTogether(Span<Walk> walks, ReadOnlySpan<Side> peaks)
    {
        int active = 0;
        foreach (var peak in peaks)
        {
            walks[active++] = new(new(complex, peak, atTail: true), peak);
            complex.PrefetchRadial(peak);
        }

        while (active > 0)
        {
            foreach (ref var walk in walks[..active])
            {
                complex.Prefetch(complex.FaceOf(complex.Radial(walk.Fan.Exit)));
            }

            for (int i = active - 1; i >= 0; i--)
            {
                ref var walk = ref walks[i];
                walk.Fan.Step();
                if (walk.Fan.Corner < walk.Peak)
                {
                    complex.PrefetchRadial(walk.Fan.Exit);
                    continue;
                }

                if (walk.Fan.Corner != walk.Peak)
                {
                    sheets.SetUncounted(walk.Peak, SideMarks.None);
                }

                walk = walks[--active];
            }
        }
    }

    private struct Walk(FanWalk fan, Side peak)
    {
        public FanWalk Fan = fan;
        public Side Peak = peak;
    }
}
