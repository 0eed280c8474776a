using MorseDaemon.Formats;
using MorseDaemon.Server;

namespace MorseDaemon.Cli;

/// <summary>
/// The one way in which a command writes a file. It is made beside its target, and gets its name only once the disk has
/// confirmed it. So whatever fails, the name leads to all of the old file or all of the new. A link is written through.
/// </summary>
internal static class SafeFile
{
    private const UnixFileMode AnyWrite = UnixFileMode.UserWrite | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;

    /// <exception cref="MeshFileException">The message names the file and the cause.</exception>
    public static void Write(string path, Action<Stream> write) => Write(path, write, _ => path);

    /// <param name="inspect">
    /// Gets the path of the finished file. If it returns null or throws, nothing is replaced.
    /// </param>
    /// <exception cref="MeshFileException">The message names the file and the cause.</exception>
    public static T? Write<T>(string path, Action<Stream> write, Func<string, T?> inspect)
        where T : class
    {
        string target = RealPath.Of(path);
        string folder = Path.GetDirectoryName(target) ?? target;
        using var hidden = new HiddenFile(folder, Path.GetExtension(path));
        T? result;
        try
        {
            using (var stream = hidden.Create(ModeOfReplaceable(target)))
            {
                write(stream);
                stream.Flush();
                Sync.File(stream);
            }

            result = inspect(hidden.Path);
            if (result is null)
            {
                return null;
            }

            // A folder that cannot be synced is found out while the old file is still there.
            Sync.Folder(folder);
            hidden.Rename(target);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or MeshFileException)
        {
            hidden.ThrowIfInterrupted();
            string cause =
                error is DirectoryNotFoundException
                    ? "its folder does not exist"
                    : error.Message.Replace(hidden.Path, path, StringComparison.Ordinal);
            throw new MeshFileException(Printable.Of($"cannot write {path}: {cause}"));
        }

        ConfirmName(path, folder);
        return result;
    }

    /// <summary>Makes a folder and those above it, so that they survive a power cut as the files in them do.</summary>
    public static void MakeFolder(string folder)
    {
        if (!Directory.Exists(folder) && Path.GetDirectoryName(folder) is { } parent)
        {
            MakeFolder(parent);
            Directory.CreateDirectory(folder);
            Sync.Folder(parent);
        }
    }

    /// <summary>A rename asks only for the folder's permission, so the file's own is asked for here.</summary>
    /// <returns>Null if there is no such file, or it has no mode.</returns>
    private static UnixFileMode? ModeOfReplaceable(string target)
    {
        if (!File.Exists(target))
        {
            return Directory.Exists(target) ? throw new IOException("it is a folder") : null;
        }

        // Root may open any file, so the mode is looked at too.
        UnixFileMode? mode = OperatingSystem.IsWindows() ? null : File.GetUnixFileMode(target);
        const string ReadOnly = "it is read-only";
        if ((mode & AnyWrite) == 0)
        {
            throw new IOException(ReadOnly);
        }

        try
        {
            return IsPlainFile(target) ? mode : throw new IOException("it is a device or a pipe, not a file");
        }
        catch (UnauthorizedAccessException)
        {
            throw new IOException(ReadOnly);
        }
    }

    /// <summary>
    /// .NET does not tell the kind of a file. Opening a pipe both ways does not wait for its other end.
    /// </summary>
    private static bool IsPlainFile(string target)
    {
        if (Path.GetDirectoryName(target) == "/dev")
        {
            return false;
        }

        using var file = new FileStream(target, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        return file.CanSeek;
    }

    private static void ConfirmName(string path, string folder)
    {
        try
        {
            Sync.Folder(folder);
        }
        catch (IOException error)
        {
            throw new MeshFileException(
                Printable.Of($"{path} was written, but a power cut may undo that: {error.Message}")
            );
        }
    }
}
