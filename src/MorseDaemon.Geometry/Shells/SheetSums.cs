using System.Runtime.CompilerServices;
using MorseDaemon.Topology;

namespace MorseDaemon.Geometry;

/// <summary>What is known of a sheet that is a shell, or that is too large to add up when it becomes one.</summary>
internal sealed class SheetRecord
{
    public Dyadic SixVolumes { get; set; }

    /// <summary>The exact sum of its triangles' rounded areas, which does not drift.</summary>
    public Dyadic Area { get; set; }

    /// <summary>It only grows, so it may be too large.</summary>
    public Bounds Box { get; set; } = Bounds.Empty;

    /// <summary>The faces with a corner that has no position.</summary>
    public int Unplaced { get; set; }

    /// <summary>Its leaf in the tree of shells, or -1.</summary>
    public int Leaf { get; set; } = -1;

    /// <summary>As when it was last settled, and 0 unless it was then a shell.</summary>
    public int ShellFaces { get; set; }

    public Face Anchor { get; set; }

    public int Depth { get; set; }

    public bool IsShell => ShellFaces > 0;

    public Shell Shell => new(SixVolumes, Depth);
}

/// <summary>What a run of faces adds to a <see cref="SheetRecord"/>.</summary>
internal readonly record struct RunSums(Dyadic SixVolumes, Dyadic Area, Bounds Box, int Unplaced);

/// <summary>Adds up faces for their sheets, a run of one sheet at a time. Each thread has its own.</summary>
/// <param name="take">Gets a run's sheet and its sums.</param>
internal sealed class SheetSums(Surface surface, TriangleStore store, Frame frame, Action<int, RunSums> take)
{
    private readonly ExactSum _volume = new();
    private readonly ExactSum _area = new();
    private Bounds _box = Bounds.Empty;
    private int _unplaced;
    private int _label;

    /// <param name="times">+1, or -1 to take the face away.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Face face, int label, int times)
    {
        if (label != _label)
        {
            Flush();
            _label = label;
        }

        var positions = surface.Positions;
        bool any = false;
        foreach (int item in store.Of(face))
        {
            var (a, b, c) = store.VerticesOf(item);
            _volume.AddDeterminant(positions[a] * times, positions[b], positions[c]);
            _area.Add(Triangle.AreaOf(positions[a], positions[b], positions[c]), times);
            _box = _box.With(frame.Of(positions[a], positions[b], positions[c]));
            any = true;
        }

        _unplaced += any || surface.IsPlaced(face) ? 0 : times;
    }

    public void Flush()
    {
        if (_label != 0)
        {
            take(_label, new(_volume.Value, _area.Value, _box, _unplaced));
        }

        _volume.Clear();
        _area.Clear();
        _box = Bounds.Empty;
        _unplaced = 0;
        _label = 0;
    }
}
