using System.Runtime.CompilerServices;

namespace MorseDaemon.Topology;

/// <summary>The fans round each vertex: marks one corner of each, and knows the vertices that have several.</summary>
internal sealed class Fans(CellComplex complex, SheetTable sheets)
{
    /// <summary>The number of fans at each vertex, counted no further than 2.</summary>
    private byte[] _count = new byte[Capacity.For(complex.VertexLimit)];

    public bool HasSeveral(Vertex vertex) => _count[vertex] > 1;

    public int NextWithSeveral(int from) =>
        _count.AsSpan(from..complex.VertexLimit).IndexOf((byte)2) is >= 0 and var skipped
            ? from + skipped
            : complex.VertexLimit;

    /// <summary>
    /// For the first analysis: marks the fan at one end of a rim side, and returns what <see cref="RimWalk.Beyond"/>
    /// would.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Side Side, bool AtTail) MarkOpenFan(Side side, bool atTail)
    {
        var walk = FanWalk.AwayFrom(complex, side, atTail);
        var lead = atTail ? side : walk.Exit;
        var vertex = complex.Tail(lead);
        _count[vertex] = (byte)(_count[vertex] == 0 ? 1 : 2);
        sheets.SetUncounted(lead, sheets.MarksOf(lead) | SideMarks.InFan | SideMarks.LeadsFan);
        while ((sheets.MarksOf(walk.Exit) & SideMarks.Rim) == 0 && walk.Step())
        {
            sheets.SetUncounted(walk.Corner, (sheets.MarksOf(walk.Corner) | SideMarks.InFan) & ~SideMarks.LeadsFan);
        }

        return (walk.Exit, walk.AtTail);
    }

    /// <summary>For the first analysis, once the open fans are marked.</summary>
    public void MarkClosedFans() => new ClosedFans(complex, sheets).Find(_count);

    /// <summary>Walks the stars of the touched vertices again.</summary>
    public void Repair()
    {
        Capacity.Ensure(ref _count, complex.VertexLimit);
        foreach (var vertex in complex.Changes.Vertices)
        {
            foreach (var edge in complex.Edges(vertex))
            {
                foreach (var side in complex.Sides(edge))
                {
                    if (complex.Tail(side) == vertex)
                    {
                        sheets.Unmark(side, SideMarks.InFan | SideMarks.LeadsFan);
                    }
                }
            }

            WalkStar(vertex);
        }
    }

    private void WalkStar(Vertex vertex)
    {
        _count[vertex] = 0;
        foreach (var edge in complex.Edges(vertex))
        {
            foreach (var side in complex.Sides(edge))
            {
                if (complex.Tail(side) == vertex && (sheets.MarksOf(side) & SideMarks.InFan) == 0)
                {
                    Walk(side);
                }
            }
        }
    }

    private void Walk(Side lead)
    {
        ref byte count = ref _count[complex.Tail(lead)];
        count = (byte)Math.Min(2, count + 1);
        sheets.Mark(lead, SideMarks.InFan | SideMarks.LeadsFan);
        var onwards = new FanWalk(complex, lead, atTail: true);
        while (onwards.Step())
        {
            if (onwards.Corner == lead)
            {
                return;
            }

            sheets.Mark(onwards.Corner, SideMarks.InFan);
        }

        var back = FanWalk.AwayFrom(complex, lead, atTail: true);
        while (back.Step())
        {
            sheets.Mark(back.Corner, SideMarks.InFan);
        }
    }
}
