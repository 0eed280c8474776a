using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MorseDaemon.Topology;

/// <summary>
/// Which sheet each face is in, and the figures of each sheet. Every change goes through here, so the figures are
/// always the sums of the marks. Labels start at 1; 0 is no sheet.
/// </summary>
internal sealed partial class SheetTable(CellComplex complex)
{
    private readonly SlotPool _labels = new(1);
    private readonly ListLinks _freeSides = new(complex.SideLimit);
    private readonly PagedArray<int> _seamSides = new();
    private readonly List<SheetChange> _changes = [];

    private readonly List<(Face Face, int Label)> _departures = [];
    private Sheet[] _sheets = new Sheet[4];
    private SideMarks[] _marks = new SideMarks[Capacity.For(complex.SideLimit)];

    /// <summary>Twice the face's label, plus 1 if it is flipped.</summary>
    private int[] _membership = LargeArray.Zeroed<int>(Capacity.For(complex.FaceLimit));
    private SheetTotals _totals;
    private bool _editing;

    public SheetTotals Totals => _totals;

    public int LabelLimit => _labels.Limit;

    public ReadOnlySpan<SheetChange> Changes => CollectionsMarshal.AsSpan(_changes);

    public ReadOnlySpan<(Face Face, int Label)> Departures => CollectionsMarshal.AsSpan(_departures);

    public ref readonly Sheet this[int label] => ref _sheets[label];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LabelOf(Face face) => _membership[face] >> 1;

    public int LabelOf(Side side) => LabelOf(complex.FaceOf(side));

    /// <summary>
    /// Reversing the flipped faces makes the winding consistent, except across the seam of a non-orientable sheet.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsFlipped(Face face) => (_membership[face] & 1) != 0;

    public SideMarks MarksOf(Side side) => _marks[side];

    /// <summary>
    /// Whether the faces' orientations disagree across some edge. Between edits that is so unless it is orientable.
    /// </summary>
    public bool HasSeam(int label) => _seamSides[label] > 0;

    /// <summary>The side after this one in its sheet's list of free sides.</summary>
    public Side NextFree(Side side) => new(_freeSides.Next(side));

    public void BeginEdit()
    {
        Capacity.Reset(_changes);
        Capacity.Reset(_departures);
        Capacity.Reset(_entryChanges);
        Capacity.Ensure(ref _marks, complex.SideLimit);
        Capacity.Ensure(ref _membership, complex.FaceLimit);
    }

    public void EndEdit()
    {
        foreach (var change in Changes)
        {
            ref var sheet = ref _sheets[change.Label];
            sheet.Changed = sheet.BoundaryChanged = false;
            _totals.Add(sheet, 1);
            if (sheet.Faces == 0)
            {
                _labels.Free(change.Label);
            }
        }
    }

    public int AddSheet()
    {
        int label = _labels.Take();
        Capacity.Ensure(ref _sheets, LabelLimit);
        _sheets[label] = Sheet.Empty;
        return label;
    }

    /// <summary>The sheet, for writing. It leaves the totals until <see cref="EndEdit"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Sheet Change(int label)
    {
        ref var sheet = ref _sheets[label];
        if (_editing && !sheet.Changed)
        {
            RecordChange(label);
        }

        return ref sheet;
    }

    /// <summary>Puts a face that is in no sheet, and has no marks, into one.</summary>
    public void Enter(Face face, int label, bool flipped)
    {
        Assign(face, label, flipped);
        ref var sheet = ref Change(label);
        sheet.Faces++;
        sheet.Flipped += flipped ? 1 : 0;
        sheet.Sides += complex.Length(face);
    }

    /// <summary>Takes a face out of its sheet, and wipes its marks.</summary>
    public void Leave(Face face)
    {
        foreach (var side in complex.Sides(face))
        {
            SetCoefficient(side, 0);
            SetMarks(side, SideMarks.None);
        }

        Depart(face);
    }

    /// <summary>Moves a face with its marks. Its coefficients are dropped, to be counted again.</summary>
    public void Move(Face face, int label, bool flipped)
    {
        int old = LabelOf(face);
        foreach (var side in complex.Sides(face))
        {
            if ((_marks[side] & SideMarks.Counted) is var marks and not SideMarks.None)
            {
                SetCoefficient(side, 0);
                Count(old, side, marks, -1);
                Count(label, side, marks, 1);
            }
        }

        if (old == label)
        {
            Change(label).Flipped += (flipped ? 1 : 0) - (IsFlipped(face) ? 1 : 0);
            Assign(face, label, flipped);
            return;
        }

        Depart(face);
        Enter(face, label, flipped);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Mark(Side side, SideMarks marks) => SetMarks(side, _marks[side] | marks);

    public void Unmark(Side side, SideMarks marks) => SetMarks(side, _marks[side] & ~marks);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Assign(Face face, int label, bool flipped) => _membership[face] = (2 * label) + (flipped ? 1 : 0);

    private void RecordChange(int label)
    {
        _changes.Add(new(label, _sheets[label]));
        _totals.Add(_sheets[label], -1);
        _sheets[label].Changed = true;
    }

    private void Depart(Face face)
    {
        ref var sheet = ref Change(LabelOf(face));
        _departures.Add((face, LabelOf(face)));
        sheet.Faces--;
        sheet.Flipped -= IsFlipped(face) ? 1 : 0;
        sheet.Sides -= complex.Length(face);
        sheet.Anchor = sheet.Anchor == face ? Face.None : sheet.Anchor;
        _membership[face] = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetMarks(Side side, SideMarks marks)
    {
        var differ = (_marks[side] ^ marks) & SideMarks.Counted;
        _marks[side] = marks;
        if (differ != SideMarks.None)
        {
            Count(LabelOf(side), side, differ & ~marks, -1);
            Count(LabelOf(side), side, differ & marks, 1);
        }
    }

    private void Count(int label, Side side, SideMarks marks, int times)
    {
        ref var sheet = ref Change(label);
        sheet.RimSides += (marks & SideMarks.Rim) != 0 ? times : 0;
        sheet.Fans += (marks & SideMarks.LeadsFan) != 0 ? times : 0;
        sheet.Rims += (marks & SideMarks.LeadsRim) != 0 ? times : 0;
        if ((marks & SideMarks.Seam) != 0)
        {
            _seamSides.At(label) += times;
        }

        if ((marks & SideMarks.Free) != 0)
        {
            sheet.FreeSides += times;
            var first = sheet.FirstFree;
            sheet.FirstFree = new(times > 0 ? _freeSides.Push(first, side) : _freeSides.Drop(first, side));
        }
    }
}
