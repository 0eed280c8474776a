namespace MorseDaemon.Topology;

/// <summary>The sides of a face, in order, for <c>foreach</c> without allocation.</summary>
public struct FaceSides(int start, int length)
{
    private readonly int _end = start + length;
    private int _side = start - 1;

    public readonly Side Current => new(_side);

    public readonly FaceSides GetEnumerator() => this;

    public bool MoveNext() => ++_side < _end;
}

/// <summary>The sides on an edge, for <c>foreach</c> without allocation.</summary>
public struct EdgeSides(CellComplex complex, Side first, int degree)
{
    private int _left = degree;

    public Side Current { get; private set; } = first;

    public readonly EdgeSides GetEnumerator() => this;

    public bool MoveNext()
    {
        if (_left-- <= 0)
        {
            return false;
        }

        Current = complex.Radial(Current);
        return true;
    }
}

/// <summary>The edges at a vertex, for <c>foreach</c> without allocation.</summary>
public struct VertexEdges(CellComplex complex, int firstArc)
{
    private int _arc = firstArc;

    public Edge Current { get; private set; }

    public readonly VertexEdges GetEnumerator() => this;

    public bool MoveNext()
    {
        if (_arc < 0)
        {
            return false;
        }

        Current = new(_arc >> 1);
        _arc = complex.NextArc(_arc);
        return true;
    }
}
