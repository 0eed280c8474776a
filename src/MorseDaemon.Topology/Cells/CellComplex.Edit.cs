using System.Runtime.CompilerServices;

namespace MorseDaemon.Topology;

// Editing. An edit is any number of removals and additions, then Settle, then EndEdit. Removed cells are unlinked
// once for each edge and vertex, not once for each cell, so a batch round a hub is not quadratic; and they stay
// readable until EndEdit, so that whoever mends derived state can see what went.
public sealed partial class CellComplex
{
    private const int HubValence = 32;

    /// <summary>
    /// The edges found in this edit between two vertices of high valence, such as the spine of a book.
    /// </summary>
    private Dictionary<(int, int), Edge>? _hubEdges;

    public ChangeSet Changes { get; } = new();

    public Vertex AddVertex()
    {
        var vertex = new Vertex(_vertexSlots.Take());
        Capacity.Ensure(ref _firstArc, VertexLimit);
        Capacity.Ensure(ref _vertexState, VertexLimit);
        Keep(vertex);
        _firstArc[vertex] = -1;
        _vertexState[vertex] = CellState.Live;
        VertexCount++;
        Touch(vertex);
        return vertex;
    }

    /// <summary>The edit must leave no edge at the vertex.</summary>
    public void RemoveVertex(Vertex vertex)
    {
        Touch(vertex);
        _vertexState[vertex] &= ~CellState.Live;
        VertexCount--;
    }

    /// <summary>Returns false if the edge was declared already.</summary>
    public bool DeclareEdge(Vertex a, Vertex b)
    {
        var edge = FindOrAddEdge(a, b);
        if (IsDeclared(edge))
        {
            return false;
        }

        Touch(edge);
        _edgeState[edge] |= CellState.Declared;
        return true;
    }

    public void UndeclareEdge(Edge edge)
    {
        Touch(edge);
        _edgeState[edge] &= ~CellState.Declared;
    }

    /// <summary>Adds a face on a cycle of vertex slots that has been through <see cref="Polygon.Squeeze"/>.</summary>
    public Face AddFace(ReadOnlySpan<int> cycle)
    {
        var face = new Face(_faceSlots.Take());
        Capacity.Ensure(ref _faces, FaceLimit);
        Capacity.Ensure(ref _faceState, FaceLimit);
        Keep(face);
        _faceState[face] = CellState.Live;
        _faces[face] = default;
        Changes.AddedFaceList.Add(face);
        if (cycle.Length < Polygon.MinCorners)
        {
            return face;
        }

        int start = _sideRuns.Take(cycle.Length);
        Capacity.Ensure(ref _sides, SideLimit);
        _faces[face] = new(start, cycle.Length);
        FaceCount++;
        for (int i = 0; i < cycle.Length; i++)
        {
            var edge = FindOrAddEdge(new(cycle[i]), new(cycle[i + 1 == cycle.Length ? 0 : i + 1]));
            Touch(edge);
            _sideLog.Keep(start + i);
            _sides[start + i].Face = face;
            LinkSide(start + i, (2 * edge) + (_arcs[2 * edge].Tail == cycle[i] ? 0 : 1));
        }

        return face;
    }

    /// <summary>The face must be from before this edit.</summary>
    public void RemoveFace(Face face)
    {
        FaceCount -= IsCell(face) ? 1 : 0;
        Keep(face);
        _faceState[face] = default;
        Changes.RemovedFaceList.Add(face);
        foreach (var side in Sides(face))
        {
            Touch(EdgeOf(side));
        }
    }

    /// <summary>Frees the slots of what the edit removed, and forgets <see cref="Changes"/>.</summary>
    public void EndEdit()
    {
        foreach (var vertex in Changes.Vertices)
        {
            ref int link = ref _firstArc[vertex.Index];
            while (link >= 0)
            {
                int arc = link;
                if (IsLive(new Edge(arc >> 1)))
                {
                    _arcLog.Keep(arc);
                    link = ref _arcs[arc].Next;
                }
                else
                {
                    link = _arcs[arc].Next;
                }
            }

            _vertexState[vertex] &= ~CellState.Touched;
            if (!IsLive(vertex))
            {
                _vertexSlots.Free(vertex);
            }
        }

        foreach (var change in Changes.Edges)
        {
            _edgeState[change.Edge] &= ~CellState.Touched;
            if (!IsLive(change.Edge))
            {
                _edgeSlots.Free(change.Edge);
            }
        }

        foreach (var face in Changes.RemovedFaces)
        {
            _faceSlots.Free(face);
            if (Length(face) > 0)
            {
                _sideRuns.Free(FirstSide(face), Length(face));
            }
        }

        Changes.Clear();
        _hubEdges = null;
    }

    /// <summary>Takes the removed sides out of their rings, and ends the edges that nothing holds any more.</summary>
    public void Settle()
    {
        foreach (var change in Changes.Edges)
        {
            int side = _edges[change.Edge].Side;
            int degree = Degree(change.Edge);
            _edges[change.Edge] = new(-1, 0);
            _edgeState[change.Edge] &= ~(CellState.OddAgainst | CellState.TwoSides);
            for (int next; degree-- > 0; side = next)
            {
                next = _sides[side].Radial;
                if (IsLive(FaceOf(new Side(side))))
                {
                    LinkSide(side, _sides[side].Arc);
                }
            }

            if (Degree(change.Edge) == 0 && !IsDeclared(change.Edge))
            {
                _edgeState[change.Edge] &= ~CellState.Live;
                EdgeCount--;
            }
        }
    }

    private Edge FindOrAddEdge(Vertex a, Vertex b)
    {
        if (!IsHub(a) || !IsHub(b))
        {
            return FindEdge(a, b) is { Exists: true } found ? found : AddEdge(a, b);
        }

        _hubEdges ??= [];
        var key = (Math.Min(a, b), Math.Max(a, b));
        if (!_hubEdges.TryGetValue(key, out var edge))
        {
            _hubEdges[key] = edge = FindEdge(a, b) is { Exists: true } found ? found : AddEdge(a, b);
        }

        return edge;
    }

    private bool IsHub(Vertex vertex)
    {
        int valence = 0;
        for (int arc = _firstArc[vertex]; arc >= 0 && valence < HubValence; arc = NextArc(arc))
        {
            valence++;
        }

        return valence == HubValence;
    }

    private Edge AddEdge(Vertex a, Vertex b)
    {
        int edge = _edgeSlots.Take();
        Capacity.Ensure(ref _edges, EdgeLimit);
        Capacity.Ensure(ref _edgeState, EdgeLimit);
        Capacity.Ensure(ref _arcs, 2 * EdgeLimit);
        Keep(new Edge(edge));
        Keep(a);
        Keep(b);
        _edgeState[edge] = CellState.Live;
        EdgeCount++;
        _edges[edge] = new(-1, 0);
        LinkArc(2 * edge, a);
        LinkArc((2 * edge) + 1, b);
        return new(edge);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LinkArc(int arc, int tail)
    {
        _arcs[arc] = new(tail, _firstArc[tail]);
        _firstArc[tail] = arc;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LinkSide(int side, int arc)
    {
        ref var edge = ref _edges[arc >> 1];
        ref var state = ref _edgeState[arc >> 1];
        ref var record = ref _sides[side];
        record.Arc = arc;
        var turned = state ^ (CellState)((arc & 1) * (int)CellState.OddAgainst);
        if (edge.Degree++ == 0)
        {
            state = turned;
            edge.Side = record.Radial = side;
        }
        else
        {
            state = edge.Degree == 2 ? turned | CellState.TwoSides : turned & ~CellState.TwoSides;
            ref int link = ref _sides[edge.Side].Radial;
            record.Radial = link;
            link = side;
        }
    }

    private void Touch(Vertex vertex)
    {
        if ((_vertexState[vertex] & CellState.Touched) == 0)
        {
            Keep(vertex);
            _vertexState[vertex] |= CellState.Touched;
            Changes.VertexList.Add(vertex);
        }
    }

    private void Touch(Edge edge)
    {
        if ((_edgeState[edge] & CellState.Touched) == 0)
        {
            Keep(edge);
            KeepRing(edge);
            _edgeState[edge] |= CellState.Touched;
            var first = FirstSide(edge);
            Changes.EdgeList.Add(Degree(edge) == 2 ? new(edge, first, Radial(first)) : new(edge, Side.None, Side.None));
            var (from, to) = Ends(edge);
            Touch(from);
            Touch(to);
        }
    }
}
