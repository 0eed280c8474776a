using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MorseDaemon.Topology;

// The first analysis. Its cores write marks without counting them, since the sheets are not known yet, and count later.
internal sealed partial class SheetTable
{
    public const int PeaksAtOnce = 32;

    private static readonly SearchValues<byte> Unwalked = SearchValues.Create([
        (byte)SideMarks.Rim,
        (byte)(SideMarks.Rim | SideMarks.Free),
        (byte)(SideMarks.Rim | SideMarks.Plus),
        (byte)(SideMarks.Rim | SideMarks.Minus),
        (byte)(SideMarks.Rim | SideMarks.Bounding),
    ]);

    /// <summary>An entry for each face, which must end as twice its label, plus 1 if it is flipped.</summary>
    public int[] Membership => _membership;

    /// <summary>By label, for the counting of faces. It stays good while only the reserved sheets are added.</summary>
    public Span<Sheet> Reserved => _sheets;

    public void Reserve(int sheets) => _sheets = LargeArray.Zeroed<Sheet>(Capacity.For(sheets + 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetUncounted(Side side, SideMarks marks) => _marks[side] = marks;

    /// <summary>Counts the marks <see cref="SideMarks.Rim"/> and <see cref="SideMarks.Free"/> of a face.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CountRimSides(Face face)
    {
        foreach (var side in complex.Sides(face))
        {
            if ((_marks[side] & SideMarks.Free) != 0)
            {
                Count(LabelOf(face), side, SideMarks.Rim | SideMarks.Free, 1);
            }
            else if ((_marks[side] & SideMarks.Rim) != 0)
            {
                _sheets[LabelOf(face)].RimSides++;
            }
        }
    }

    /// <summary>The first rim side from this slot on whose corner is in no fan yet, or none.</summary>
    public Side NextUnwalkedRimSide(int from)
    {
        var marks = MemoryMarshal.AsBytes(_marks.AsSpan(from..complex.SideLimit));
        int skipped = marks.IndexOfAny(Unwalked);
        return skipped < 0 ? Side.None : new(from + skipped);
    }

    /// <summary>
    /// A bit for each of <see cref="PeaksAtOnce"/> sides from this slot on, which is set if the side's only mark is
    /// <see cref="SideMarks.LeadsFan"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint PeaksFrom(int first)
    {
        var marks = MemoryMarshal.AsBytes(_marks.AsSpan(first));
        if (marks.Length >= PeaksAtOnce)
        {
            var peak = Vector256.Create((byte)SideMarks.LeadsFan);
            return Vector256.Equals(Vector256.Create<byte>(marks), peak).ExtractMostSignificantBits();
        }

        uint peaks = 0;
        for (int i = 0; i < marks.Length; i++)
        {
            peaks |= marks[i] == (byte)SideMarks.LeadsFan ? 1u << i : 0;
        }

        return peaks;
    }

    /// <summary>Puts each face that was given coefficients by <see cref="SetUnlisted"/> on its sheet's list.</summary>
    public void ListBoundingFaces()
    {
        for (var face = new Face(0); face < complex.FaceLimit; face = new(face + 1))
        {
            foreach (var side in complex.IsLive(face) ? complex.Sides(face) : default)
            {
                if (Bounds(side))
                {
                    ref var sheet = ref _sheets[LabelOf(face)];
                    sheet.FirstBounding = new(_boundingFaces.Push(sheet.FirstBounding, face));
                    break;
                }
            }
        }
    }

    /// <summary>Ends the first analysis, during which changes are not recorded.</summary>
    public void EndBuild()
    {
        for (int label = 1; label < LabelLimit; label++)
        {
            _totals.Add(_sheets[label], 1);
        }

        _editing = true;
    }
}
