using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace MorseDaemon.Server;

/// <summary>
/// The disk did not confirm a write. The system may have dropped the data, and will not say so twice.
/// </summary>
internal sealed class SyncException(string cause, string path) : IOException($"syncing failed: {cause} : '{path}'");

/// <summary>Gets files and names onto the disk. On Unix, .NET's own flush passes over an error from fsync.</summary>
public static class Sync
{
    private const int Interrupted = 4;
    private const int PermissionDenied = 13;
    private const int InvalidArgument = 22;
    private const int FullSyncOnMacOS = 51;

    /// <summary>Looked up as a C program would, so that a preloaded library can stand in for it.</summary>
    private static readonly Lazy<FileCall> Fsync = new(() =>
        Marshal.GetDelegateForFunctionPointer<FileCall>(
            NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "fsync")
        )
    );

    [UnmanagedFunctionPointer(CallingConvention.Cdecl, SetLastError = true)]
    private delegate int FileCall(int descriptor);

    /// <exception cref="SyncException">It failed.</exception>
    public static void File(FileStream file)
    {
        if (!OperatingSystem.IsWindows())
        {
            Check(ErrorOfSyncing(file.SafeFileHandle), file.Name);
            return;
        }

        try
        {
            file.Flush(flushToDisk: true);
        }
        catch (IOException error)
        {
            throw new SyncException(error.Message, file.Name);
        }
    }

    /// <summary>
    /// A new name survives a power cut only once its folder has been synced. .NET cannot open a folder, and Windows has
    /// no need.
    /// </summary>
    /// <exception cref="SyncException">It failed.</exception>
    public static void Folder(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        int descriptor = OpenForReading(Encoding.UTF8.GetBytes(path + '\0'), 0);
        if (descriptor < 0)
        {
            // A folder that may be written to but not listed cannot be synced by this user.
            int refusal = Marshal.GetLastPInvokeError();
            Check(refusal == PermissionDenied ? 0 : refusal, path);
            return;
        }

        using var folder = new SafeFileHandle(descriptor, ownsHandle: true);
        int error = ErrorOfSyncing(folder);

        // Some network file systems have no way to sync a folder, and say so thus.
        Check(error == InvalidArgument ? 0 : error, path);
    }

    private static int ErrorOfSyncing(SafeFileHandle handle)
    {
        int descriptor = (int)handle.DangerousGetHandle();
        int error;
        do
        {
            error = Fsync.Value(descriptor) == 0 ? 0 : Marshal.GetLastPInvokeError();
        } while (error == Interrupted);

        // There, fsync leaves the data in the drive's cache. File systems that cannot empty it answer with other
        // errors.
        const int InputOutput = 5;
        if (error == 0 && OperatingSystem.IsMacOS() && Control(descriptor, FullSyncOnMacOS) < 0)
        {
            error = Marshal.GetLastPInvokeError() == InputOutput ? InputOutput : 0;
        }

        GC.KeepAlive(handle);
        return error;
    }

    private static void Check(int error, string path)
    {
        if (error != 0)
        {
            throw new SyncException(Marshal.GetPInvokeErrorMessage(error), path);
        }
    }

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int OpenForReading(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "fcntl", SetLastError = true)]
    private static extern int Control(int descriptor, int command);
}
