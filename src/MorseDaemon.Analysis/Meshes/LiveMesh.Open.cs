using System.Runtime.InteropServices;
using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

// Opening a whole mesh, or copying one.
internal sealed partial class LiveMesh
{
    /// <exception cref="RefusedException">The arrays do not fit together, or name what is not there.</exception>
    public LiveMesh(Mesh mesh)
    {
        CheckLengths(mesh);
        _vertexIds = MapIds(mesh.VertexIds.Span, mesh.VertexCount, mesh.FirstId, Element.Vertex);
        _faceIds = MapIds(mesh.FaceIds.Span, mesh.FaceSizes.Length, mesh.FirstId, Element.Face);
        var corners = Slots(mesh, mesh.Corners, index => $"Face {_faceIds.IdOf(FaceWithCorner(mesh, index))}");
        var edges = Slots(mesh, mesh.Edges, _ => "An edge");
        for (int i = 0; i < edges.Length; i += 2)
        {
            if (edges.Span[i] == edges.Span[i + 1])
            {
                throw Refusal.Loop(_vertexIds.IdOf((int)edges.Span[i]));
            }
        }

        CellComplex? complex = null;
        Positions? positions = null;
        Cores.Both(
            corners.Length,
            () => complex = new(mesh.VertexCount, mesh.FaceSizes, corners, MemoryMarshal.Cast<uint, int>(edges.Span)),
            () =>
            {
                positions = CheckedPositions(mesh);
                Checksum = SumVerticesAndFaces(mesh);
            }
        );
        Complex = complex!;
        Positions = positions!;
        UnplacedCount = mesh.Positions.IsEmpty ? mesh.VertexCount : mesh.Unplaced.ToArray().Distinct().Count();

        if (Complex.FaceCount < mesh.FaceSizes.Length)
        {
            KeepAllDegenerate(mesh.FaceSizes.Span, MemoryMarshal.Cast<uint, int>(corners.Span));
        }

        for (var edge = new Edge(0); !edges.IsEmpty && edge < Complex.EdgeLimit; edge = new(edge + 1))
        {
            Checksum += Complex.IsDeclared(edge) ? ChecksumOf(edge) : 0;
        }
    }

    /// <summary>A copy with the same slots, begun between edits.</summary>
    /// <param name="late">Will do most of the work. Without it, the copy is made at once.</param>
    public LiveMesh(LiveMesh other, LateCopy? late = null)
    {
        Complex = new(other.Complex, late);
        Checksum = other.Checksum;
        UnplacedCount = other.UnplacedCount;
        Positions = other.Positions.Copy(late);
        _vertexIds = new(other._vertexIds, late);
        _faceIds = new(other._faceIds, late);
        _degenerate = new(other._degenerate);
        _degenerateUses = other._degenerateUses.Copy(late);
    }

    private static void CheckLengths(Mesh mesh)
    {
        long corners = 0;
        foreach (int size in mesh.FaceSizes.Span)
        {
            corners += (uint)size;
        }

        if (corners != mesh.Corners.Length)
        {
            throw Refusal.Malformed(
                $"The face sizes add up to {corners} corners, but {mesh.Corners.Length} are given."
            );
        }

        RequireOneEach(mesh.Positions.Length, "positions", mesh.VertexCount, "vertices");
        RequireOneEach(mesh.VertexIds.Length, "ids", mesh.VertexCount, "vertices");
        RequireOneEach(mesh.FaceIds.Length, "ids", mesh.FaceSizes.Length, "faces");
        if (mesh.Edges.Length % 2 != 0)
        {
            throw Refusal.Malformed("The edges are pairs of vertices, but an odd number of vertices is given.");
        }

        static void RequireOneEach(int given, string values, int count, string cells)
        {
            if (given != 0 && given != count)
            {
                throw Refusal.Malformed($"There are {given} {values} for {count} {cells}.");
            }
        }
    }

    private static IdMap MapIds(ReadOnlySpan<uint> ids, int count, uint firstId, Func<uint, Element> element)
    {
        if (ids.IsEmpty)
        {
            return new(count, firstId);
        }

        var map = new IdMap(0, ids[0]);
        int displaced = 0;
        for (int slot = 0; slot < ids.Length; slot++)
        {
            displaced += ids[slot] - ids[0] == slot ? 0 : 1;
        }

        map.Reserve(displaced);
        for (int slot = 0; slot < ids.Length; slot++)
        {
            if (map.SlotOf(ids[slot]) >= 0)
            {
                throw Refusal.IdInUse(element(ids[slot]));
            }

            map.Add(ids[slot], slot);
        }

        return map;
    }

    private static int FaceWithCorner(Mesh mesh, int corner)
    {
        int face = 0;
        while (corner >= mesh.FaceSizes.Span[face])
        {
            corner -= mesh.FaceSizes.Span[face];
            face++;
        }

        return face;
    }

    private Positions CheckedPositions(Mesh mesh)
    {
        var given = mesh.Positions.Span;
        if (given.IsEmpty)
        {
            return new([]);
        }

        for (int vertex = 0; vertex < given.Length; vertex++)
        {
            if (!given[vertex].IsFinite)
            {
                throw Refusal.NotFinite(_vertexIds.IdOf(vertex));
            }
        }

        bool isArray = MemoryMarshal.TryGetArray(mesh.Positions, out var segment) && segment.Offset == 0;
        var positions = Positions.Borrow(isArray ? segment.Array! : given.ToArray(), given.Length);
        foreach (int vertex in mesh.Unplaced.Span)
        {
            positions.Place(new(vertex), null);
        }

        return positions;
    }

    private ulong SumVerticesAndFaces(Mesh mesh)
    {
        ulong sum = 0;
        for (int vertex = 0; vertex < mesh.VertexCount; vertex++)
        {
            sum += Analysis.Checksum.OfVertex(_vertexIds.IdOf(vertex));
        }

        var sizes = mesh.FaceSizes.Span;
        var corners = mesh.Corners.Span;
        for (int face = 0, offset = 0; face < sizes.Length; offset += sizes[face++])
        {
            sum += Analysis.Checksum.OfFace(
                _faceIds.IdOf(face),
                corners.Slice(offset, sizes[face]),
                mesh.VertexIds.IsEmpty ? mesh.FirstId : 0
            );
        }

        return sum;
    }

    private void KeepAllDegenerate(ReadOnlySpan<int> sizes, ReadOnlySpan<int> corners)
    {
        for (int face = 0, offset = 0; face < sizes.Length; offset += sizes[face++])
        {
            if (!Complex.IsCell(new(face)))
            {
                int[] cycle = [.. corners.Slice(offset, sizes[face])];
                KeepDegenerate(new(face), cycle.AsSpan(0, Polygon.Squeeze(cycle, cycle)));
            }
        }
    }

    /// <summary>The slots of the vertices that an array names. Indices are slots already, and are not copied.</summary>
    private ReadOnlyMemory<uint> Slots(Mesh mesh, ReadOnlyMemory<uint> named, Func<int, string> user)
    {
        var vertices = named.Span;
        if (mesh.VertexIds.IsEmpty)
        {
            int bad = vertices.IndexOfAnyInRange((uint)mesh.VertexCount, uint.MaxValue);
            return bad < 0 ? named : throw Refusal.UnknownVertex(vertices[bad] + mesh.FirstId, user(bad));
        }

        var slots = LargeArray.Blank<uint>(vertices.Length);
        for (int i = 0; i < slots.Length; i++)
        {
            slots[i] = _vertexIds.SlotOf(vertices[i]) is >= 0 and var slot
                ? (uint)slot
                : throw Refusal.UnknownVertex(vertices[i], user(i));
        }

        return slots;
    }
}
