using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MorseDaemon.Topology;

/// <summary>
/// The paper's frame flow over a whole complex: spans the faces across edges of degree 2, and finds each sheet with
/// its orientation on the way.
/// </summary>
/// <remarks>
/// It is a union-find in the order of the faces, not a search, so it reads memory in order. Runs of faces of a fixed
/// length are spanned on any core, and then joined on one.
/// </remarks>
internal sealed class Expansion(CellComplex complex, SheetTable sheets, EdgeRoles roles)
{
    private const int FacesInRun = 1 << 15;

    /// <summary>How many sides ahead a twin is prefetched, and how many joins ahead a face's entry.</summary>
    private const int SidesAhead = 48;
    private const int JoinsAhead = 16;

    /// <summary>
    /// For each face: twice an earlier face of its tree, plus 1 if their orientations differ. A root has itself.
    /// </summary>
    private readonly int[] _up = sheets.Membership;
    private readonly Run[] _runs = new Run[(complex.FaceLimit + FacesInRun - 1) / FacesInRun];

    public int Runs => _runs.Length;

    /// <summary>One side of each edge that closes a loop which reverses orientation.</summary>
    public List<Side> Seams { get; } = [];

    /// <summary>
    /// Spans one run, and marks its rim sides and the peaks for <see cref="ClosedFans"/>. Runs may be spanned at once.
    /// </summary>
    public void Span(int number)
    {
        var run = _runs[number] = new();
        var up = _up;
        int first = number * FacesInRun;
        int end = Math.Min(complex.FaceLimit, first + FacesInRun);
        for (int face = first; face < end; face++)
        {
            up[face] = 2 * face;
        }

        for (var face = new Face(first); face < end; face = new(face + 1))
        {
            if (!complex.IsCell(face))
            {
                continue;
            }

            // Only where most neighbours are far apart is there anything to wait for.
            foreach (var side in 2 * run.Outwards.Count > face - first ? complex.Sides(face) : default)
            {
                complex.PrefetchRadial(side + SidesAhead);
            }

            SpanFace(face, run, first);
        }
    }

    /// <summary>Joins the runs, and puts each face into its sheet.</summary>
    /// <param name="anchors">Faces that are to be the anchors of their sheets.</param>
    public void Finish(IEnumerable<Face> anchors)
    {
        foreach (var run in _runs)
        {
            JoinOutwards(run);
            Seams.AddRange(run.Seams);
        }

        sheets.Reserve(complex.FaceCount - roles.CountOnly(EdgeRole.Join));
        if (anchors.Any())
        {
            AddSheetsOf(anchors);
        }

        for (int number = 0; number < _runs.Length; number++)
        {
            Label(number);
        }

        foreach (var side in Seams)
        {
            sheets.Change(sheets.LabelOf(side)).Orientable = false;
        }
    }

    /// <summary>Twice the face's root, plus 1 if their orientations differ. Halves the path.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Find(int[] up, int face)
    {
        int odd = 0;
        int link = up[face];
        while (up[link >> 1] is var above && above >> 1 != link >> 1)
        {
            int skip = up[face] = above ^ (link & 1);
            odd ^= skip & 1;
            face = skip >> 1;
            link = up[face];
        }

        return link ^ odd;
    }

    /// <summary>
    /// Takes what two roots make of one face's orientation, and returns what the root that stays does.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Unite(int[] up, int own, int other, Side side, Run run)
    {
        if ((own ^ other) > 1)
        {
            roles.Add(complex.EdgeOf(side), EdgeRole.Join);
            if (other < own)
            {
                up[own >> 1] = other ^ (own & 1);
                return other;
            }

            up[other >> 1] = own ^ (other & 1);
        }
        else if (own != other)
        {
            run.Seams.Add(side);
        }

        return own;
    }

    /// <summary>Makes the joins of a face to sides that come before its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SpanFace(Face face, Run run, int firstOfRun)
    {
        var (cells, up) = (complex, _up);
        var records = cells.SideRecords;
        int own = Find(up, face);
        int side = cells.FirstSide(face);
        int last = side + cells.Length(face) - 1;
        bool afterEarlier = records[last].Radial <= last && cells.HasTwoSides(records[last].Arc);
        for (; side <= last; side++)
        {
            int arc = records[side].Arc;
            int twin = records[side].Radial;
            if (!cells.HasTwoSides(arc))
            {
                run.HasRim = true;
                sheets.SetUncounted(new(side), twin == side ? SideMarks.Rim | SideMarks.Free : SideMarks.Rim);
                afterEarlier = false;
                continue;
            }

            if (twin > last)
            {
                afterEarlier = false;
                continue;
            }

            if (afterEarlier)
            {
                sheets.SetUncounted(new(side), SideMarks.LeadsFan);
            }

            afterEarlier = true;
            int other = records[twin].Face;
            int odd = records[twin].Arc == arc ? 1 : 0;
            if ((uint)(other - firstOfRun) >= FacesInRun)
            {
                run.Outwards.Add(new(new(side), face, (2 * other) + odd));
            }
            else if (twin < side)
            {
                own = Unite(up, own, Find(up, other) ^ odd, new(side), run);
            }
        }
    }

    private void JoinOutwards(Run run)
    {
        var up = _up;
        var joins = CollectionsMarshal.AsSpan(run.Outwards);
        for (int i = 0; i < joins.Length; i++)
        {
            Bulk.Prefetch(up, joins[Math.Min(i + JoinsAhead, joins.Length - 1)].Other >> 1);
            var (side, face, other) = joins[i];
            Unite(up, Find(up, face), Find(up, other >> 1) ^ (other & 1), side, run);
        }
    }

    /// <summary>
    /// Every earlier face is in its sheet by now, and the root of an anchor has that sheet's complement.
    /// </summary>
    private void Label(int number)
    {
        var up = _up;
        var all = sheets.Reserved;
        bool hasRim = _runs[number].HasRim;
        int first = number * FacesInRun;
        int end = Math.Min(complex.FaceLimit, first + FacesInRun);
        for (var face = new Face(first); face < end; face = new(face + 1))
        {
            int link = up[face];
            if (!complex.IsCell(face))
            {
                up[face] = 0;
                continue;
            }

            int member =
                link < 0 ? ~link
                : link >> 1 == face ? 2 * AddSheet(face)
                : up[link >> 1] ^ (link & 1);
            up[face] = member;
            ref var sheet = ref all[member >> 1];
            sheet.Faces++;
            sheet.Flipped += member & 1;
            sheet.Sides += complex.Length(face);
            if (hasRim)
            {
                sheets.CountRimSides(face);
            }
        }
    }

    private void AddSheetsOf(IEnumerable<Face> anchors)
    {
        foreach (var (anchor, root) in anchors.Where(complex.IsCell).Select(face => (face, Find(_up, face))).ToList())
        {
            if (_up[root >> 1] >= 0)
            {
                _up[root >> 1] = ~((2 * AddSheet(anchor)) + (root & 1));
            }
        }
    }

    private int AddSheet(Face anchor)
    {
        int label = sheets.AddSheet();
        sheets.Change(label).Anchor = anchor;
        return label;
    }

    /// <param name="Other">Twice the face beyond the side, plus 1 if its side runs the same way.</param>
    private readonly record struct Join(Side Side, Face Face, int Other);

    private sealed class Run
    {
        /// <summary>The joins to faces of other runs.</summary>
        public List<Join> Outwards { get; } = [];

        public List<Side> Seams { get; } = [];

        public bool HasRim { get; set; }
    }
}
