using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MorseDaemon.Topology;

namespace MorseDaemon.Geometry;

/// <summary>Where the vertices are, by slot, and where those that the edit under way has moved were before.</summary>
public sealed class Positions
{
    private readonly List<Vertex> _moved = [];
    private readonly List<Point> _other = [];
    private readonly WriteLog<Point> _log = new();

    /// <summary>May be shorter than the vertices; those beyond its end have no position.</summary>
    private Point[] _points;

    /// <summary>If the array is another's, how many of its entries count.</summary>
    private int? _borrowed;

    /// <summary>Takes over an array, in which <see cref="Nowhere"/> stands for no position.</summary>
    public Positions(Point[] points) => _points = points;

    public static Point Nowhere => new(double.NaN, double.NaN, double.NaN);

    /// <summary>A vertex that was moved twice is here twice.</summary>
    public ReadOnlySpan<Vertex> Moved => CollectionsMarshal.AsSpan(_moved);

    /// <summary>For a vertex that is known to have a position.</summary>
    public ref readonly Point this[int vertex] => ref _points[vertex];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Has(int vertex) => vertex < _points.Length && !double.IsNaN(_points[vertex].X);

    public Point? Of(Vertex vertex) => Has(vertex) ? _points[vertex] : null;

    /// <summary>Reads the start of another's array until the first write, so that a mere check needs no copy.</summary>
    public static Positions Borrow(Point[] points, int count) => new(points) { _borrowed = count };

    public Positions Copy(LateCopy? late) =>
        _borrowed is { } count ? Borrow(_points, count) : new(_log.Copy(_points, late));

    /// <summary>Copies a borrowed array.</summary>
    public void Own()
    {
        if (_borrowed is { } count)
        {
            var own = LargeArray.Blank<Point>(Capacity.For(count));
            _points.AsSpan(0, count).CopyTo(own);
            own.AsSpan(count).Fill(Nowhere);
            _points = own;
            _borrowed = null;
        }
    }

    public void Place(Vertex vertex, Point? position)
    {
        Own();
        int length = _points.Length;
        if (vertex >= length && position is not null)
        {
            Capacity.Ensure(ref _points, vertex + 1);
            _points.AsSpan(length).Fill(Nowhere);
        }

        if (vertex < _points.Length)
        {
            _log.Keep(vertex);
            _points[vertex] = position ?? Nowhere;
        }
    }

    public void Move(Vertex vertex, Point? position)
    {
        _moved.Add(vertex);
        _other.Add(Of(vertex) ?? Nowhere);
        Place(vertex, position);
    }

    public void EndEdit()
    {
        Capacity.Reset(_moved);
        Capacity.Reset(_other);
    }

    /// <summary>Puts the moved vertices back for a while, until <see cref="Forward"/>.</summary>
    internal void Rewind()
    {
        for (int move = _moved.Count - 1; move >= 0; move--)
        {
            Swap(move);
        }
    }

    internal void Forward()
    {
        for (int move = 0; move < _moved.Count; move++)
        {
            Swap(move);
        }
    }

    private void Swap(int move) => (_points[_moved[move]], _other[move]) = (_other[move], _points[_moved[move]]);
}
