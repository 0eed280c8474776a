using System.Numerics;
using System.Runtime.CompilerServices;
using MorseDaemon.Topology;

namespace MorseDaemon.Geometry;

/// <summary>The triangles of a surface in a box tree, with their area and the faces that have none.</summary>
internal sealed class TriangleIndex
{
    private readonly FaceCutter _cutter;

    /// <summary>Triangles' areas are rounded, but their sum is not, so it does not drift as they come and go.</summary>
    private readonly ExactSum _areaSince = new();
    private Dyadic _firstArea;

    /// <param name="alongside">Work that needs the triangles but not the tree, and runs while that is made.</param>
    public TriangleIndex(Surface surface, Effort effort, Action<TriangleStore, Frame> alongside)
    {
        Store = new(surface);
        Frame = Frame.Round(surface.Complex, surface.Positions);
        _cutter = new(surface, Store);
        var (items, centres) = CutAll(surface, effort);
        BoxTree? tree = null;
        Cores.Both(Count, () => tree = Pack(items, centres, surface.Positions, effort), () => alongside(Store, Frame));
        Tree = tree!;
    }

    public TriangleStore Store { get; }

    public Frame Frame { get; }

    public BoxTree Tree { get; }

    public int Count { get; private set; }

    public SlotSet ZeroArea { get; } = new();

    public double Area => (_firstArea + _areaSince.Value).Over(1);

    /// <summary>Takes a face's triangles out of the tree. They stay readable until it is cut again.</summary>
    public void Withdraw(Face face)
    {
        ZeroArea.Remove(face);
        foreach (int item in Store.Of(face))
        {
            Tree.Remove(item, Store.LeafOf(item));
            _areaSince.Add(Store[item].Area, -1);
            Count--;
        }
    }

    /// <summary>Works out the triangles of a face that is not in the tree.</summary>
    public void Cut(Face face, Effort effort)
    {
        if (_cutter.Cut(face, effort))
        {
            ZeroArea.Add(face);
        }
    }

    public void Enter(Face face)
    {
        foreach (int item in Store.Of(face))
        {
            var triangle = Store[item];
            Tree.Insert(item, Frame.Of(triangle), hint: Store.LeafOf(item));
            _areaSince.Add(triangle.Area, 1);
            Count++;
        }
    }

    private BoxTree Pack(int[] items, Vector3[] centres, Positions positions, Effort effort)
    {
        int[] order = MortonOrder.Of(centres, Count);
        effort.Cancellation.ThrowIfCancellationRequested();
        return new(Count, place => EntryOf(items[order[place]], positions), NoteLeaf);
    }

    /// <summary>The tree keeps it. As a lambda it would keep the arrays that the tree was packed from, too.</summary>
    private void NoteLeaf(int item, int leaf) => Store.LeafOf(item) = leaf;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int, Bounds) EntryOf(int item, Positions positions)
    {
        var (a, b, c) = Store.VerticesOf(item);
        return (item, Frame.Of(positions[a], positions[b], positions[c]));
    }

    private (int[] Items, Vector3[] Centres) CutAll(Surface surface, Effort effort)
    {
        var complex = surface.Complex;
        int runs = (complex.FaceLimit / Cores.Run) + 1;
        var starts = new int[runs + 1];
        Cores.ForRuns(complex.FaceLimit, Cores.Run, (first, end) =>
        {
            int places = 0;
            for (var face = new Face(first); face < end; face = new(face + 1))
            {
                places += complex.IsLive(face) ? Store.PlacesOf(face) : 0;
            }

            starts[(first / Cores.Run) + 1] = places;
        });

        for (int run = 0; run < runs; run++)
        {
            starts[run + 1] += starts[run];
        }

        var items = LargeArray.Blank<int>(starts[^1]);
        var centres = LargeArray.Blank<Vector3>(starts[^1]);
        var counts = new int[runs];
        Cores.ForRuns(complex.FaceLimit, Cores.Run, (first, end) =>
        {
            int run = first / Cores.Run;
            counts[run] = CutRun(surface, first..end, items.AsSpan(starts[run]), centres.AsSpan(starts[run]), effort);
        });

        // Triangles of zero area have left gaps between the runs.
        for (int run = 0; run < runs; run++)
        {
            Array.Copy(items, starts[run], items, Count, counts[run]);
            Array.Copy(centres, starts[run], centres, Count, counts[run]);
            Count += counts[run];
        }

        return (items, centres);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CutRun(Surface surface, Range faces, Span<int> items, Span<Vector3> centres, Effort effort)
    {
        effort.Cancellation.ThrowIfCancellationRequested();
        var cutter = new FaceCutter(surface, Store);
        var positions = surface.Positions;
        var area = new ExactSum();
        var zeroArea = new List<Face>();
        int count = 0;
        for (var face = new Face(faces.Start.Value); face < faces.End.Value; face = new(face + 1))
        {
            if (!surface.Complex.IsCell(face))
            {
                continue;
            }

            if (cutter.Cut(face, effort))
            {
                zeroArea.Add(face);
            }

            foreach (int item in Store.Of(face))
            {
                var (a, b, c) = Store.VerticesOf(item);
                area.Add(Triangle.AreaOf(positions[a], positions[b], positions[c]), 1);
                items[count] = item;
                centres[count] = Frame.Of(positions[a], positions[b], positions[c]).Centre;
                count++;
            }
        }

        lock (_areaSince)
        {
            _firstArea += area.Value;
            zeroArea.ForEach(face => ZeroArea.Add(face));
        }

        return count;
    }
}
