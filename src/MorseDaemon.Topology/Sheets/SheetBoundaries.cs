using System.Runtime.InteropServices;

namespace MorseDaemon.Topology;

/// <summary>Keeps the signed count of each sheet's sides on each non-manifold edge: the entries of the Morse boundary.</summary>
internal sealed class SheetBoundaries(CellComplex complex, SheetTable sheets)
{
    private readonly List<Edge> _stale = [];
    private readonly List<long> _bySheet = [];

    public void Invalidate(Edge edge)
    {
        if (complex.Degree(edge) > 2)
        {
            _stale.Add(edge);
        }
    }

    /// <summary>For a face that has changed its sheet or its orientation.</summary>
    public void Invalidate(Face face)
    {
        foreach (var side in complex.Sides(face))
        {
            if ((sheets.MarksOf(side) & SideMarks.Rim) != 0)
            {
                Invalidate(complex.EdgeOf(side));
            }
        }
    }

    public void Repair()
    {
        _stale.Sort(static (a, b) => a - b);
        for (int i = 0; i < _stale.Count; i++)
        {
            if (i == 0 || _stale[i] != _stale[i - 1])
            {
                Count(_stale[i]);
            }
        }

        Capacity.Reset(_stale);
        Capacity.Reset(_bySheet);
    }

    /// <summary>Puts each sheet's sum on its lowest side, so that a count that has not changed is not seen as a change.</summary>
    public void Count(Edge edge)
    {
        _bySheet.Clear();
        foreach (var side in complex.Sides(edge))
        {
            _bySheet.Add(((long)sheets.LabelOf(side) << 32) | (uint)side.Index);
        }

        var sorted = CollectionsMarshal.AsSpan(_bySheet);
        sorted.Sort();
        for (int i = sorted.Length - 1, sum = 0; i >= 0; i--)
        {
            var side = new Side((int)sorted[i]);
            sum += sheets.IsFlipped(complex.FaceOf(side)) ? -complex.Sign(side) : complex.Sign(side);
            bool lowest = i == 0 || sorted[i - 1] >> 32 != sorted[i] >> 32;
            sheets.SetCoefficient(side, lowest ? sum : 0);
            sum = lowest ? 0 : sum;
        }
    }
}
