using System.Runtime.InteropServices;

namespace MorseDaemon.Topology;

/// <summary>
/// Keeps the signed count of each sheet's sides on each non-manifold edge: the entries of the Morse boundary.
/// </summary>
internal sealed class SheetBoundaries(CellComplex complex, SheetTable sheets)
{
    /// <summary>Up to this many sides of an edge are compared with each other, and more are sorted.</summary>
    private const int FewSides = 8;

    private readonly Pockets _pockets = new(complex, sheets);
    private readonly List<Edge> _stale = [];
    private (int Label, Side Side, int Coefficient)[] _onEdge = [];

    public SheetBoundaries Build()
    {
        bool any = false;
        for (var edge = complex.NextUnusualEdge(0); edge < complex.EdgeLimit; edge = complex.NextUnusualEdge(edge + 1))
        {
            foreach (var (_, side, coefficient) in complex.Degree(edge) > 2 ? Count(edge) : [])
            {
                sheets.SetUnlisted(side, coefficient);
                any |= coefficient != 0;
            }
        }

        if (any)
        {
            sheets.ListBoundingFaces();
            _pockets.FormAll();
        }

        return this;
    }

    public void Invalidate(Edge edge)
    {
        if (!_pockets.IsEmpty)
        {
            _pockets.Dissolve(edge, _stale);
        }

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
        // Counting changes columns, which can end pockets, whose edges must be counted in turn.
        int counted = 0;
        do
        {
            var edges = CollectionsMarshal.AsSpan(_stale)[counted..];
            MemoryMarshal.Cast<Edge, int>(edges).Sort();
            for (int i = 0; i < edges.Length; i++)
            {
                if (complex.Degree(edges[i]) > 2 && (i == 0 || edges[i] != edges[i - 1]))
                {
                    foreach (var (_, side, coefficient) in Count(edges[i]))
                    {
                        sheets.SetCoefficient(side, coefficient);
                    }
                }
            }

            counted = _stale.Count;
            _pockets.DissolveChanged(_stale);
        } while (counted < _stale.Count);

        _pockets.Form(_stale);
        Capacity.Reset(_stale);
    }

    /// <summary>
    /// Puts each sheet's sum on its lowest side, so that a count that has not changed is not seen as a change.
    /// </summary>
    private Span<(int Label, Side Side, int Coefficient)> Count(Edge edge)
    {
        Capacity.Ensure(ref _onEdge, complex.Degree(edge));
        var sides = _onEdge.AsSpan(0, complex.Degree(edge));
        bool shared = sides.Length > FewSides;
        var side = complex.FirstSide(edge);
        for (int i = 0; i < sides.Length; i++, side = complex.Radial(side))
        {
            var face = complex.FaceOf(side);
            int label = sheets.LabelOf(face);
            sides[i] = (label, side, sheets.IsFlipped(face) ? -complex.Sign(side) : complex.Sign(side));
            for (int earlier = 0; !shared && earlier < i; earlier++)
            {
                shared = sides[earlier].Label == label;
            }
        }

        if (shared)
        {
            sides.Sort(static (a, b) => a.Label != b.Label ? a.Label - b.Label : a.Side - b.Side);
            for (int i = sides.Length - 1; i > 0; i--)
            {
                if (sides[i - 1].Label == sides[i].Label)
                {
                    sides[i - 1].Coefficient += sides[i].Coefficient;
                    sides[i].Coefficient = 0;
                }
            }
        }

        return sides;
    }
}
