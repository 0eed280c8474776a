using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MorseDaemon.Topology;

/// <summary>What an edit added to a sheet's coefficient on an edge.</summary>
internal readonly record struct EntryChange(int Label, Edge Edge, int Added);

// The coefficients. Nearly all are 0 or ±1, and are two of a side's marks.
internal sealed partial class SheetTable
{
    private readonly Dictionary<Side, int> _largeCoefficients = [];
    private readonly ListLinks _boundingFaces = new(complex.FaceLimit);
    private readonly List<EntryChange> _entryChanges = [];

    /// <summary>Those of the edit under way, in no order. They may cancel each other.</summary>
    public ReadOnlySpan<EntryChange> EntryChanges => CollectionsMarshal.AsSpan(_entryChanges);

    /// <summary>
    /// The signed count of a sheet's sides on a non-manifold edge is kept on one of those sides, and is 0 on the
    /// others. The two sides along a fin cancel, so a sheet with any number of fins has nothing to eliminate.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Coefficient(Side side)
    {
        int bits = (int)_marks[side] / (int)SideMarks.Plus;
        return bits == 3 ? _largeCoefficients[side] : (bits & 1) - (bits >> 1);
    }

    /// <summary>Whether its coefficient is not 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Bounds(Side side) => (_marks[side] & SideMarks.Bounding) != 0;

    /// <summary>The sheet for whose column of the Morse boundary the side holds an entry, or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ColumnAt(Side side) =>
        Bounds(side) && LabelOf(side) is var label && this[label].FreeSides == 0 ? label : 0;

    /// <summary>The sides of a sheet whose coefficient is not 0.</summary>
    public BoundingSides Bounding(int label) => new(this, _sheets[label].FirstBounding);

    public void SetCoefficient(Side side, int coefficient)
    {
        int old = Coefficient(side);
        if (old == coefficient)
        {
            return;
        }

        var face = complex.FaceOf(side);
        ref var sheet = ref Change(LabelOf(face));
        if (_editing)
        {
            sheet.BoundaryChanged = true;
            _entryChanges.Add(new(LabelOf(face), complex.EdgeOf(side), coefficient - old));
        }

        if ((old == 0 || coefficient == 0) && !OtherSideBounds(face, side))
        {
            var first = sheet.FirstBounding;
            sheet.FirstBounding = new(old == 0 ? _boundingFaces.Push(first, face) : _boundingFaces.Drop(first, face));
        }

        if (old is < -1 or > 1)
        {
            _largeCoefficients.Remove(side);
        }

        _marks[side] &= ~SideMarks.Bounding;
        SetUnlisted(side, coefficient);
    }

    /// <summary>Gives a coefficient to a side that has none, and leaves the lists alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetUnlisted(Side side, int coefficient)
    {
        if (coefficient is < -1 or > 1)
        {
            _largeCoefficients[side] = coefficient;
            _marks[side] |= SideMarks.Bounding;
        }
        else
        {
            _marks[side] |= (SideMarks)(((coefficient + 3) % 3) * (int)SideMarks.Plus);
        }
    }

    /// <summary>Looks outwards from the side, so that all n sides of a face cost O(n log n) in any order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool OtherSideBounds(Face face, Side side)
    {
        int first = complex.FirstSide(face);
        int end = first + complex.Length(face);
        for (int below = side - 1, above = side + 1; below >= first || above < end; below--, above++)
        {
            if ((below >= first && Bounds(new(below))) || (above < end && Bounds(new(above))))
            {
                return true;
            }
        }

        return false;
    }

    private FaceSides SidesOf(Face face) => complex.Sides(face);

    /// <summary>For <c>foreach</c> without allocation.</summary>
    public struct BoundingSides(SheetTable sheets, Face first)
    {
        private Face _next = first;
        private FaceSides _sides;

        public readonly Side Current => _sides.Current;

        public readonly BoundingSides GetEnumerator() => this;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            while (true)
            {
                while (_sides.MoveNext())
                {
                    if (sheets.Bounds(_sides.Current))
                    {
                        return true;
                    }
                }

                if (!_next.Exists)
                {
                    return false;
                }

                _sides = sheets.SidesOf(_next);
                _next = new(sheets._boundingFaces.Next(_next));
            }
        }
    }
}
