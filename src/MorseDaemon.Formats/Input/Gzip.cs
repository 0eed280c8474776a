using System.Buffers.Binary;
using System.IO.Compression;

namespace MorseDaemon.Formats;

/// <summary>Unpacks a file into a stream that can seek, as the readers need.</summary>
internal static class Gzip
{
    public static ReadOnlySpan<byte> Magic => [0x1F, 0x8B, 8];

    /// <summary>Up to <see cref="Limits.AlwaysUnpacked"/> is held in memory, and anything larger in a file.</summary>
    public static Stream Unpack(Stream packed)
    {
        long claimed = ClaimedSize(packed);
        Stream store = claimed <= Limits.AlwaysUnpacked ? new MemoryStream((int)claimed) : Temporary();
        try
        {
            Fill(ref store, packed);
            store.Position = 0;
            return store;
        }
        catch (InvalidDataException)
        {
            store.Dispose();
            throw new MeshFileException($"offset {packed.Position}: its gzip data is cut short or damaged");
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    /// <summary>Only a guess: the last four bytes are the size of the last member, if the file is whole.</summary>
    private static long ClaimedSize(Stream packed)
    {
        const int BestDeflateRatio = 1032;
        Span<byte> size = stackalloc byte[sizeof(uint)];
        packed.Position = Math.Max(0, packed.Length - size.Length);
        packed.ReadAtLeast(size, size.Length, throwOnEndOfStream: false);
        packed.Position = 0;
        return Math.Min(BinaryPrimitives.ReadUInt32LittleEndian(size), BestDeflateRatio * packed.Length);
    }

    private static void Fill(ref Stream store, Stream packed)
    {
        long most = Math.Clamp(Limits.UnpackRatio * packed.Length, Limits.AlwaysUnpacked, Limits.UnpackedBytes);
        using var content = new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true);
        var buffer = new byte[1 << 16];
        int read;
        while ((read = content.Read(buffer)) > 0)
        {
            long size = store.Position + read;
            if (size > most)
            {
                throw new MeshFileException(
                    $"offset {packed.Position}: it unpacks to more than {most >> 20:N0} MiB, which is the limit "
                        + "for a gzip file of its size: if you trust it, unpack it yourself"
                );
            }

            if (size > Limits.AlwaysUnpacked && store is MemoryStream memory)
            {
                store = Temporary();
                memory.WriteTo(store);
            }

            store.Write(buffer, 0, read);
        }
    }

    /// <summary>
    /// It goes however the program ends: Windows sees to that, and on Unix an open file needs no name.
    /// </summary>
    private static FileStream Temporary()
    {
        string path = Path.GetTempFileName();
        var options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var file = File.Open(path, new FileStreamOptions { Access = FileAccess.ReadWrite, Options = options });
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return file;
    }
}
