using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

// Carrying out an edit.
internal sealed partial class LiveMesh
{
    private const int UsualCorners = 4;

    private int[] _cycle = new int[16];
    private uint[] _cornerIds = new uint[16];

    /// <summary>The vertices that the edit under way has moved. One that it moved twice is here twice.</summary>
    public ReadOnlySpan<Vertex> Moved => Positions.Moved;

    /// <summary>
    /// The edit must have passed <see cref="EditCheck"/>. It is under way until <see cref="EndEdit"/>.
    /// </summary>
    public void Apply(Edit edit)
    {
        Complex.Changes.Expect(edit.RemoveFaces.Count, edit.AddFaces.Count);
        foreach (uint id in edit.RemoveFaces)
        {
            RemoveFace(new(_faceIds.SlotOf(id)));
        }

        foreach (var id in edit.RemoveEdges)
        {
            if (FindEdge(id) is { } edge && Complex.IsDeclared(edge))
            {
                Checksum -= ChecksumOf(edge);
                Complex.UndeclareEdge(edge);
            }
        }

        foreach (uint id in edit.RemoveVertices)
        {
            var vertex = VertexOf(id);
            Checksum -= Analysis.Checksum.OfVertex(id);
            UnplacedCount -= Positions.Has(vertex) ? 0 : 1;
            _vertexIds.Remove(vertex);
            Complex.RemoveVertex(vertex);
        }

        foreach (var (id, position) in edit.AddVertices)
        {
            var vertex = Complex.AddVertex();
            Checksum += Analysis.Checksum.OfVertex(id);
            _vertexIds.Add(id, vertex);
            UnplacedCount += position is null ? 1 : 0;
            Positions.Place(vertex, position);
        }

        foreach (var (a, b) in edit.AddEdges)
        {
            if (Complex.DeclareEdge(VertexOf(a), VertexOf(b)))
            {
                Checksum += Analysis.Checksum.OfDeclaredEdge(a, b);
            }
        }

        foreach (var (id, corners) in edit.AddFaces)
        {
            AddFace(id, corners.Span);
        }

        foreach (var (id, position) in edit.MoveVertices)
        {
            UnplacedCount += (position is null ? 1 : 0) - (Positions.Has(VertexOf(id)) ? 0 : 1);
            Positions.Move(VertexOf(id), position);
        }
    }

    /// <summary>For a mesh from which nothing is derived.</summary>
    public void ApplyAndEnd(Edit edit)
    {
        Apply(edit);
        Complex.Settle();
        EndEdit();
    }

    public void EndEdit()
    {
        Complex.EndEdit();
        Positions.EndEdit();
    }

    /// <summary>
    /// The edit that would undo one that is about to be applied, and has passed <see cref="EditCheck"/>.
    /// </summary>
    public Edit Inverse(Edit edit)
    {
        var undo = new Edit();
        foreach (var face in edit.AddFaces)
        {
            undo.RemoveFaces.Add(face.Id);
        }

        // The faces share blocks of corners, since an array for each would be most of the cost of a large removal.
        undo.AddFaces.Capacity = edit.RemoveFaces.Count;
        Memory<uint> block = default;
        foreach (uint id in edit.RemoveFaces)
        {
            var corners = CornerIds(new(_faceIds.SlotOf(id)));
            if (block.Length < corners.Length)
            {
                int facesLeft = edit.RemoveFaces.Count - undo.AddFaces.Count;
                block = new uint[Math.Max(corners.Length, UsualCorners * facesLeft)];
            }

            corners.CopyTo(block.Span);
            undo.AddFaces.Add(new(id, block[..corners.Length]));
            block = block[corners.Length..];
        }

        foreach (var vertex in edit.AddVertices)
        {
            undo.RemoveVertices.Add(vertex.Id);
        }

        foreach (uint id in edit.RemoveVertices)
        {
            undo.AddVertices.Add(new(id, PositionOf(VertexOf(id))));
        }

        foreach (var (id, _) in edit.MoveVertices)
        {
            if (FindVertex(id) is { } vertex)
            {
                undo.MoveVertices.Add(new(id, PositionOf(vertex)));
            }
        }

        if (edit.RemoveEdges.Count + edit.AddEdges.Count > 0)
        {
            var withdrawn = edit.RemoveEdges.Where(IsDeclared).Select(edge => edge.Sorted).ToHashSet();
            undo.RemoveEdges.AddRange(
                edit.AddEdges.Select(edge => edge.Sorted)
                    .Distinct()
                    .Where(edge => withdrawn.Contains(edge) || !IsDeclared(edge))
            );
            undo.AddEdges.AddRange(withdrawn);
        }

        return undo;
    }

    private Vertex VertexOf(uint id) => new(_vertexIds.SlotOf(id));

    /// <summary>Good until the next call.</summary>
    private ReadOnlySpan<uint> CornerIds(Face face)
    {
        if (!Complex.IsCell(face))
        {
            return Written(face).Corners.Span;
        }

        Capacity.Ensure(ref _cornerIds, Complex.Length(face));
        int count = 0;
        foreach (var side in Complex.Sides(face))
        {
            _cornerIds[count++] = IdOf(Complex.Tail(side));
        }

        return _cornerIds.AsSpan(0, count);
    }

    private void RemoveFace(Face face)
    {
        Checksum -= Analysis.Checksum.OfFace(IdOf(face), CornerIds(face));
        if (!Complex.IsCell(face))
        {
            _degenerate.Remove(face, out var corners);
            foreach (var vertex in corners!)
            {
                _degenerateUses.At(vertex)--;
            }
        }

        _faceIds.Remove(face);
        Complex.RemoveFace(face);
    }

    private void AddFace(uint id, ReadOnlySpan<uint> corners)
    {
        Capacity.Ensure(ref _cycle, corners.Length);
        for (int i = 0; i < corners.Length; i++)
        {
            _cycle[i] = _vertexIds.SlotOf(corners[i]);
        }

        var cycle = _cycle.AsSpan(0, Polygon.Squeeze(_cycle.AsSpan(0, corners.Length), _cycle));
        var face = Complex.AddFace(cycle);
        _faceIds.Add(id, face);
        Checksum += Analysis.Checksum.OfFace(id, corners);
        if (!Complex.IsCell(face))
        {
            KeepDegenerate(face, cycle);
        }
    }
}
