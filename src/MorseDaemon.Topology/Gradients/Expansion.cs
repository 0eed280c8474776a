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

    /// <summary>The sides of this many faces are still in the cache when they are joined.</summary>
    private const int FacesInBatch = 512;

    /// <summary>How many joins ahead a face's entry is prefetched.</summary>
    private const int JoinsAhead = 16;

    /// <summary>
    /// For each face: twice an earlier face of its tree, plus 1 if their orientations differ. A root has itself.
    /// </summary>
    private readonly int[] _up = sheets.Membership;
    private readonly Run[] _runs = new Run[(complex.FaceLimit + FacesInRun - 1) / FacesInRun];

    public int Runs => _runs.Length;

    /// <summary>Whether any side is on a rim. Known once every run is spanned.</summary>
    public bool HasRim => Array.Exists(_runs, run => run.HasRim);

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

        var later = new Side[4 * FacesInBatch];
        for (int batch = first; batch < end; batch += FacesInBatch)
        {
            int count = MarkSides(batch, Math.Min(end, batch + FacesInBatch), run, ref later);
            JoinWithin(run, first, later.AsSpan(0, count));
        }
    }

    /// <summary>Makes the joins between runs, which are the last roles that it gives to edges.</summary>
    public void JoinRuns()
    {
        foreach (var run in _runs)
        {
            JoinOutwards(run);
            Seams.AddRange(run.Seams);
        }

        sheets.Reserve(complex.FaceCount - roles.CountOnly(EdgeRole.Join));
    }

    /// <summary>Puts each face into its sheet.</summary>
    /// <param name="anchors">Faces that are to be the anchors of their sheets.</param>
    public void FormSheets(IEnumerable<Face> anchors)
    {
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

    /// <summary>Takes what two roots make of the orientation of the side's face.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Unite(int[] up, int own, int other, Side side, Run run)
    {
        if ((own ^ other) > 1)
        {
            roles.Add(complex.EdgeOf(side), EdgeRole.Join);
            var (later, earlier) = (Math.Max(own, other), Math.Min(own, other));
            up[later >> 1] = earlier ^ (later & 1);
        }
        else if (own != other)
        {
            run.Seams.Add(side);
        }
    }

    /// <summary>Also lists the sides that come after their twins, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int MarkSides(int first, int end, Run run, ref Side[] later)
    {
        var (cells, table) = (complex, sheets);
        var records = cells.SideRecords;
        int count = 0;
        for (var face = new Face(first); face < end; face = new(face + 1))
        {
            if (!cells.IsCell(face))
            {
                continue;
            }

            int side = cells.FirstSide(face);
            int last = side + cells.Length(face) - 1;
            Capacity.Ensure(ref later, count + last - side + 1);
            var listed = later;
            int afterEarlier = cells.HasTwoSides(records[last].Arc) ? (records[last].Radial - last - 1) >>> 31 : 0;
            for (; side <= last; side++)
            {
                int twin = records[side].Radial;
                if (!cells.HasTwoSides(records[side].Arc))
                {
                    run.HasRim = true;
                    table.SetUncounted(new(side), twin == side ? SideMarks.Rim | SideMarks.Free : SideMarks.Rim);
                    afterEarlier = 0;
                    continue;
                }

                // No branch on which twin comes first: in a mesh in no order it cannot be predicted.
                int earlier = (twin - last - 1) >>> 31;
                table.SetUncounted(new(side), (SideMarks)((earlier & afterEarlier) * (int)SideMarks.LeadsFan));
                afterEarlier = earlier;
                listed[count] = new(side);
                count += (twin - side) >>> 31;
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void JoinWithin(Run run, int first, ReadOnlySpan<Side> sides)
    {
        var up = _up;
        var records = complex.SideRecords;

        // Where many joins leave the run, the mesh is in no order, and the twins are not in the cache.
        int facesDone = sides.IsEmpty ? 0 : records[sides[0]].Face - first;
        if (2 * run.Outwards.Count > facesDone)
        {
            foreach (var side in sides)
            {
                complex.PrefetchRadial(side);
            }
        }

        foreach (var side in sides)
        {
            ref var own = ref records[side];
            ref var twin = ref records[own.Radial];
            int odd = ~(own.Arc ^ twin.Arc) & 1;
            if ((uint)(twin.Face - first) < FacesInRun)
            {
                Unite(up, Find(up, own.Face), Find(up, twin.Face) ^ odd, side, run);
            }
            else
            {
                run.Outwards.Add(new(side, new(own.Face), (2 * twin.Face) + odd));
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
