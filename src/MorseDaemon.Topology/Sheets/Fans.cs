namespace MorseDaemon.Topology;

/// <summary>The fans round each vertex: marks one corner of each, and knows the vertices that have several.</summary>
internal sealed class Fans(CellComplex complex, SheetTable sheets)
{
    private const int WalksAtOnce = 64;

    /// <summary>The number of fans at each vertex that is not known to be ordinary, counted no further than 2.</summary>
    private byte[] _count = new byte[Capacity.For(complex.VertexLimit)];

    public bool HasSeveral(Vertex vertex) => _count[vertex] > 1;

    /// <summary>
    /// A corner of each vertex that has one closed fan, which most have, and none for the others. It reads only the
    /// complex, so it can run while the sheets are found.
    /// </summary>
    public Side[] FindOrdinary()
    {
        // A vertex is ordinary if all its edges have degree 2 and one walk crosses them all.
        var valence = LargeArray.Zeroed<int>(complex.VertexLimit);
        var corners = LargeArray.Blank<Side>(complex.VertexLimit);
        corners.AsSpan().Fill(Side.None);
        for (var edge = new Edge(0); edge < complex.EdgeLimit; edge = new(edge + 1))
        {
            var (from, to) = complex.Ends(edge);
            int odd = complex.Degree(edge) == 2 ? 0 : int.MinValue;
            if (complex.Degree(edge) > 0)
            {
                corners[from] = corners[to] = complex.FirstSide(edge);
                valence[from] = (valence[from] + 1) | odd;
                valence[to] = (valence[to] + 1) | odd;
            }
        }

        var walks = new (FanWalk Walk, int Vertex)[WalksAtOnce];
        for (int first = 0; first < corners.Length; first += WalksAtOnce)
        {
            WalkTogether(walks, first, Math.Min(corners.Length, first + WalksAtOnce), valence, corners);
        }

        return corners;
    }

    /// <summary>Marks the fans, given the result of <see cref="FindOrdinary"/>.</summary>
    public void Build(Side[] ordinary)
    {
        for (var vertex = new Vertex(0); vertex < ordinary.Length; vertex = new(vertex + 1))
        {
            if (vertex + 16 < ordinary.Length && ordinary[vertex + 16].Exists)
            {
                complex.Prefetch(ordinary[vertex + 16]);
            }

            if (ordinary[vertex].Exists)
            {
                sheets.Mark(ordinary[vertex], SideMarks.LeadsFan);
            }
            else
            {
                WalkStar(vertex);
            }
        }
    }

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

    /// <summary>Steps round several vertices in turn, so that their waits for memory overlap.</summary>
    private void WalkTogether((FanWalk Walk, int Vertex)[] walks, int first, int end, int[] valence, Side[] corners)
    {
        int active = 0;
        for (int vertex = first; vertex < end; vertex++)
        {
            if (valence[vertex] > 0)
            {
                var side = corners[vertex];
                corners[vertex] = complex.Tail(side) == vertex ? side : complex.Next(side);
                walks[active++] = (new(complex, corners[vertex], atTail: true), vertex);
            }
            else
            {
                corners[vertex] = Side.None;
            }
        }

        while (active > 0)
        {
            foreach (ref var each in walks.AsSpan(0, active))
            {
                complex.Prefetch(complex.FaceOf(complex.Radial(each.Walk.Exit)));
            }

            for (int i = active - 1; i >= 0; i--)
            {
                ref var each = ref walks[i];
                each.Walk.Step();
                valence[each.Vertex]--;
                if (each.Walk.Corner == corners[each.Vertex])
                {
                    corners[each.Vertex] = valence[each.Vertex] == 0 ? each.Walk.Corner : Side.None;
                    each = walks[--active];
                }
            }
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
        for (var walk = new FanWalk(complex, lead, atTail: true); walk.Step(); sheets.Mark(walk.Corner, SideMarks.InFan))
        {
            if (walk.Corner == lead)
            {
                return;
            }
        }

        for (var walk = FanWalk.AwayFrom(complex, lead, atTail: true); walk.Step();)
        {
            sheets.Mark(walk.Corner, SideMarks.InFan);
        }
    }
}
