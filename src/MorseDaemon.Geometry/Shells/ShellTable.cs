using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MorseDaemon.Topology;

namespace MorseDaemon.Geometry;

/// <summary>
/// Which sheets are shells, their exact volumes, a tree of their boxes, and which of them are in contact.
/// </summary>
internal sealed class ShellTable
{
    /// <summary>
    /// A smaller sheet is added up only when it becomes a shell. A soup or a block of voxels has no others.
    /// </summary>
    private const int LargeSheet = 256;

    private readonly MeshTopology _topology;
    private readonly Dictionary<(int, int), int> _contacts = [];
    private SheetRecord?[] _records;
    private BoxTree _tree = null!;

    public ShellTable(MeshTopology topology)
    {
        _topology = topology;
        _records = new SheetRecord?[topology.SheetLabelLimit];
        for (int label = 1; label < _records.Length; label++)
        {
            if (NeedsRecord(label))
            {
                _records[label] = new();
            }
        }
    }

    /// <summary>The faces that are in shells.</summary>
    public int Faces { get; private set; }

    public int Count { get; private set; }

    public Dyadic SixVolumes { get; private set; }

    public int PairsInContact => _contacts.Count;

    public IEnumerable<int> Labels =>
        Enumerable.Range(0, _records.Length).Where(label => _records[label] is { IsShell: true });

    public SheetRecord? this[int label] => label < _records.Length ? _records[label] : null;

    public bool NeedsRecord(int label) =>
        this[label] is null && _topology.Sheet(label) is var sheet && (sheet.Faces >= LargeSheet || IsClosed(sheet));

    public void AddRecord(int label)
    {
        Capacity.Ensure(ref _records, label + 1);
        _records[label] = new();
    }

    /// <summary>Adds up every recorded sheet, and makes the tree.</summary>
    public void Build(Surface surface, TriangleStore store, Frame frame)
    {
        var faces = RecordedFacesBySheet();
        Cores.ForRuns(faces.Length, Cores.Run, (first, end) =>
        {
            var sums = new SheetSums(surface, store, frame, AddLocked);
            foreach (var face in faces.AsSpan(first..end))
            {
                sums.Add(face, _topology.SheetOf(face), 1);
            }

            sums.Flush();
        });

        var boxed = new List<int>();
        for (int label = 1; label < _records.Length; label++)
        {
            if (_records[label] is { } record && Include(label, record) && !record.Box.IsEmpty)
            {
                boxed.Add(label);
            }
        }

        int[] order = MortonOrder.Of([.. boxed.ConvertAll(label => _records[label]!.Box.Centre)], boxed.Count);
        _tree = new(
            order.Length,
            place => (boxed[order[place]], _records[boxed[order[place]]]!.Box),
            (label, leaf) => _records[label]!.Leaf = leaf
        );
    }

    public void Add(int label, RunSums sums)
    {
        var record = _records[label]!;
        record.SixVolumes += sums.SixVolumes;
        record.Area += sums.Area;
        record.Box = record.Box.With(sums.Box);
        record.Unplaced += sums.Unplaced;
    }

    /// <summary>Takes a recorded sheet out of the totals and the tree, before an edit changes it.</summary>
    public void Open(int label)
    {
        var record = _records[label]!;
        if (record.IsShell)
        {
            Faces -= record.ShellFaces;
            Count--;
            SixVolumes -= record.SixVolumes;
        }

        if (record.Leaf >= 0)
        {
            _tree.Remove(label, record.Leaf);
        }
    }

    /// <summary>Puts it back as the edit has left it.</summary>
    public void Settle(int label)
    {
        var record = _records[label]!;
        int hint = record.Leaf;
        record.Leaf = -1;
        if (Include(label, record) && !record.Box.IsEmpty)
        {
            _tree.Insert(label, record.Box, hint);
        }

        if (_topology.Sheet(label).Faces == 0)
        {
            _records[label] = null;
        }
    }

    public void Tidy() => _tree.Tidy();

    /// <summary>Adds the labels of the shells whose boxes meet this one to a list.</summary>
    public void Find(in Bounds box, List<int> found) => _tree.Find(box, found);

    public bool AreInContact(int a, int b) => _contacts.ContainsKey(Pair(a, b));

    /// <summary>Returns whether that was the first contact of two recorded sheets, or their last.</summary>
    public bool CountContact(int a, int b, int times)
    {
        if (a == b || this[a] is null || this[b] is null)
        {
            return false;
        }

        ref int count = ref CollectionsMarshal.GetValueRefOrAddDefault(_contacts, Pair(a, b), out bool existed);
        count += times;
        return count == 0 ? _contacts.Remove(Pair(a, b)) : !existed;
    }

    private static bool IsClosed(in Sheet sheet) => sheet is { Faces: > 0, Rims: 0, ConsistentlyWound: true };

    private static (int, int) Pair(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    private void AddLocked(int label, RunSums sums)
    {
        lock (_records[label]!)
        {
            Add(label, sums);
        }
    }

    /// <summary>Returns whether it is a shell.</summary>
    private bool Include(int label, SheetRecord record)
    {
        var sheet = _topology.Sheet(label);
        record.Anchor = sheet.Anchor;
        record.ShellFaces = IsClosed(sheet) && record.Unplaced == 0 ? sheet.Faces : 0;
        if (record.IsShell)
        {
            Faces += record.ShellFaces;
            Count++;
            SixVolumes += record.SixVolumes;
        }

        return record.IsShell;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Face[] RecordedFacesBySheet()
    {
        var complex = _topology.Complex;
        var next = new int[_records.Length + 1];
        for (int label = 1; label < _records.Length; label++)
        {
            next[label + 1] = next[label] + (_records[label] is null ? 0 : _topology.Sheet(label).Faces);
        }

        var faces = LargeArray.Blank<Face>(next[^1]);
        for (var face = new Face(0); face < complex.FaceLimit; face = new(face + 1))
        {
            int label = complex.IsCell(face) ? _topology.SheetOf(face) : 0;
            if (_records[label] is not null)
            {
                faces[next[label]++] = face;
            }
        }

        return faces;
    }
}
