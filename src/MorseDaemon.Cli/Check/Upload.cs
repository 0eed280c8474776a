using System.Runtime.InteropServices;
using MorseDaemon.Analysis;
using MorseDaemon.Client;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>Sends a file's mesh to a daemon, with the file's own numbers as its ids.</summary>
internal static class Upload
{
    /// <returns>The names of the documents: the file's, with #0, #1 and so on.</returns>
    public static async Task<List<string>> SendPartsAsync(MorseClient daemon, string name, MeshFile file, bool geometry)
    {
        List<string> names = [];
        foreach (var part in file.MeshesToJudge())
        {
            var numbered = part with
            {
                VertexIds = Array.ConvertAll(part.VertexIds.ToArray(), id => part.Numbering.Vertex(id)),
                Corners = Array.ConvertAll(part.Corners.ToArray(), id => part.Numbering.Vertex(id)),
                Edges = Array.ConvertAll(part.Edges.ToArray(), id => part.Numbering.Vertex(id)),
                FaceIds = Array.ConvertAll(part.FaceIds.ToArray(), id => part.Numbering.Face(id)),
                Geometry = geometry,
            };
            names.Add($"{name}#{names.Count}");
            await SendAsync(daemon, names[^1], numbered, Expectations.None);
        }

        return names;
    }

    public static async Task SendAsync(MorseClient daemon, string name, Mesh mesh, Expectations expectations)
    {
        uint shift = mesh.VertexIds.IsEmpty ? mesh.FirstId : 0;
        var data = new MeshData
        {
            Positions = MemoryMarshal.Cast<Point, double>(mesh.Positions.Span).ToArray(),
            VertexIds = Ids(mesh.VertexIds, mesh.VertexCount),
            Corners = Shifted(mesh.Corners),
            FaceSizes = mesh.FaceSizes,
            FaceIds = Ids(mesh.FaceIds, mesh.FaceSizes.Length),
            Edges = Shifted(mesh.Edges),
            Geometry = mesh.Geometry,
        };
        var expected = new V1.Expectations { Closed = expectations.Closed, Solid = expectations.Solid };
        expected.MergeFrom(expectations.Genus is { } genus ? new V1.Expectations { Genus = genus } : null);
        expected.MergeFrom(
            expectations.Components is { } components ? new V1.Expectations { Components = components } : null
        );
        (await daemon.OpenAsync(name, data, expected, replace: true)).Dispose();

        ReadOnlyMemory<uint> Shifted(ReadOnlyMemory<uint> vertices) =>
            shift == 0 ? vertices : Array.ConvertAll(vertices.ToArray(), vertex => vertex + shift);

        ReadOnlyMemory<uint> Ids(ReadOnlyMemory<uint> ids, int count) =>
            ids.IsEmpty && mesh.FirstId != 0
                ? Enumerable.Range((int)mesh.FirstId, count).Select(id => (uint)id).ToArray()
                : ids;
    }
}
