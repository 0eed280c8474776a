using System.Runtime.InteropServices;
using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>A revision as arrays again.</summary>
public static class MeshExport
{
    private const int Step = 1 << 15;

    /// <summary>
    /// The whole mesh with all its ids, in parts of a bounded size. The vertices of one part all have positions, or
    /// none has.
    /// </summary>
    public static IEnumerable<Mesh> Parts(this Snapshot snapshot)
    {
        var mesh = snapshot.Mesh;
        var edges = mesh.Complex.LiveEdges.Where(mesh.Complex.IsDeclared).Select(mesh.IdOf).Chunk(Step);
        return VertexParts(mesh)
            .Concat(FaceParts(mesh))
            .Concat(edges.Select(chunk => new Mesh { Edges = MemoryMarshal.Cast<EdgeId, uint>(chunk).ToArray() }));
    }

    private static IEnumerable<Mesh> VertexParts(LiveMesh mesh)
    {
        foreach (var chunk in mesh.Complex.LiveVertices.Chunk(Step))
        {
            bool firstIsPlaced = mesh.Positions.Has(chunk[0]);
            if (Array.TrueForAll(chunk, IsLikeTheFirst))
            {
                yield return Part(chunk);
            }
            else
            {
                yield return Part(Array.FindAll(chunk, IsLikeTheFirst));
                yield return Part(Array.FindAll(chunk, vertex => !IsLikeTheFirst(vertex)));
            }

            bool IsLikeTheFirst(Vertex vertex) => mesh.Positions.Has(vertex) == firstIsPlaced;
        }

        Mesh Part(Vertex[] vertices) =>
            new()
            {
                VertexIds = Array.ConvertAll(vertices, mesh.IdOf),
                Positions = mesh.Positions.Has(vertices[0]) ? Array.ConvertAll(vertices, mesh.At) : [],
            };
    }

    private static IEnumerable<Mesh> FaceParts(LiveMesh mesh)
    {
        var complex = mesh.Complex;
        var ids = new List<uint>();
        var sizes = new List<int>();
        var corners = new List<uint>();
        for (var face = new Face(0); face < complex.FaceLimit; face = new(face + 1))
        {
            if (complex.IsLive(face))
            {
                ids.Add(mesh.IdOf(face));
                sizes.Add(AddCorners(mesh, face, corners));
            }

            if (ids.Count == Step || corners.Count > 8 * Step || (face == complex.FaceLimit - 1 && ids.Count > 0))
            {
                yield return new()
                {
                    FaceIds = ids.ToArray(),
                    FaceSizes = sizes.ToArray(),
                    Corners = corners.ToArray(),
                };
                ids.Clear();
                sizes.Clear();
                corners.Clear();
            }
        }
    }

    /// <summary>Returns how many.</summary>
    private static int AddCorners(LiveMesh mesh, Face face, List<uint> corners)
    {
        int before = corners.Count;
        foreach (var side in mesh.Complex.Sides(face))
        {
            corners.Add(mesh.IdOf(mesh.Complex.Tail(side)));
        }

        if (!mesh.Complex.IsCell(face))
        {
            corners.AddRange(mesh.Written(face).Corners.Span);
        }

        return corners.Count - before;
    }
}
