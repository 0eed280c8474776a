using System.Runtime.InteropServices;
using Google.Protobuf;
using MorseDaemon.Analysis;

namespace MorseDaemon.Server;

/// <summary>
/// Little-endian arrays of plain structs. The wire is little-endian, like every platform that the daemon is built for.
/// </summary>
internal static class Rows
{
    /// <summary>
    /// Rows or small messages in one response. It keeps responses well under the 4 MiB that clients take by default.
    /// </summary>
    public const int PerResponse = 1 << 14;

    private const int PackedPerResponse = 4 * PerResponse;
    private const int BatchBytes = 1 << 20;
    private const int TagAndLengthBytes = 4;

    public static ByteString Pack<T>(params ReadOnlySpan<T> rows)
        where T : struct => ByteString.CopyFrom(MemoryMarshal.AsBytes(rows));

    public static IEnumerable<ByteString> Chunks<T>(IEnumerable<T> rows)
        where T : struct
    {
        var chunk = new List<T>();
        foreach (var row in rows)
        {
            chunk.Add(row);
            if (chunk.Count == PackedPerResponse)
            {
                yield return Pack<T>(CollectionsMarshal.AsSpan(chunk));
                chunk.Clear();
            }
        }

        if (chunk.Count > 0)
        {
            yield return Pack<T>(CollectionsMarshal.AsSpan(chunk));
        }
    }

    /// <exception cref="RefusedException">The bytes are not a whole number of rows.</exception>
    public static ReadOnlySpan<T> Unpack<T>(ByteString bytes, string field)
        where T : struct =>
        bytes.Length % Marshal.SizeOf<T>() == 0
            ? MemoryMarshal.Cast<byte, T>(bytes.Span)
            : throw Refusal.Malformed(
                $"{field} has {bytes.Length} bytes, which is not a multiple of {Marshal.SizeOf<T>()}."
            );

    /// <summary>Groups messages of any sizes into responses of about 1 MiB.</summary>
    public static IEnumerable<List<T>> Batches<T>(IEnumerable<T> messages)
        where T : IMessage
    {
        var batch = new List<T>();
        int size = 0;
        foreach (var message in messages)
        {
            batch.Add(message);
            size += message.CalculateSize() + TagAndLengthBytes;
            if (size > BatchBytes)
            {
                yield return batch;
                batch = [];
                size = 0;
            }
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }
}
