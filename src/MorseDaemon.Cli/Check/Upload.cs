using System.Runtime.InteropServices;
using Google.Protobuf;
using MorseDaemon.Analysis;
using MorseDaemon.Formats;
using MorseDaemon.Server;

namespace MorseDaemon.Cli;

/// <summary>Sends a file's mesh to a daemon, with the file's own numbers as its ids.</summary>
internal static class Upload
{
    public static async Task SendAsync(V1.DocumentService.DocumentServiceClient daemon, string name, Mesh mesh, Expectations expectations)
    {
        using var call = daemon.Open();
        await call.RequestStream.WriteAsync(new() { Document = name, ReplaceExisting = true, Expectations = expectations.ToWire() });
        foreach (var chunk in Chunks(mesh))
        {
            await call.RequestStream.WriteAsync(new() { Chunk = chunk });
        }

        await call.RequestStream.CompleteAsync();
        if ((await call).Refusal is { } refusal)
        {
            throw new MeshFileException($"the daemon refused it: {Printable.Of(refusal.Message)}");
        }
    }

    private static IEnumerable<V1.MeshChunk> Chunks(Mesh mesh)
    {
        const int Step = 1 << 15;
        uint shift = mesh.VertexIds.IsEmpty ? mesh.FirstId : 0;
        for (int start = 0; start < mesh.VertexCount; start += Step)
        {
            int count = Math.Min(Step, mesh.VertexCount - start);
            yield return new() { VertexIds = Ids(mesh.VertexIds, start, count), PositionsF64 = Bytes(mesh.Positions.IsEmpty ? default : mesh.Positions.Slice(start, count)) };
        }

        for (int start = 0, corner = 0; start < mesh.FaceSizes.Length;)
        {
            int count = 0, corners = 0;
            while (start + count < mesh.FaceSizes.Length && count + corners < 6 * Step)
            {
                corners += mesh.FaceSizes.Span[start + count++];
            }

            yield return new() { FaceIds = Ids(mesh.FaceIds, start, count), FaceSizes = Bytes(mesh.FaceSizes.Slice(start, count)), Corners = Shifted(mesh.Corners.Slice(corner, corners)) };
            (start, corner) = (start + count, corner + corners);
        }

        for (int start = 0; start < mesh.Edges.Length; start += 8 * Step)
        {
            yield return new() { Edges = Shifted(mesh.Edges.Slice(start, Math.Min(8 * Step, mesh.Edges.Length - start))) };
        }

        ByteString Shifted(ReadOnlyMemory<uint> vertices) => Bytes<uint>(Array.ConvertAll(vertices.ToArray(), vertex => vertex + shift));

        ByteString Ids(ReadOnlyMemory<uint> ids, int start, int count) =>
            Bytes(ids.IsEmpty ? Enumerable.Range(start + (int)mesh.FirstId, count).Select(id => (uint)id).ToArray() : ids.Slice(start, count));
    }

    private static ByteString Bytes<T>(ReadOnlyMemory<T> items)
        where T : struct => ByteString.CopyFrom(MemoryMarshal.AsBytes(items.Span));
}
