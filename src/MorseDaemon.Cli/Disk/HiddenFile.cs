using System.Runtime.InteropServices;

namespace MorseDaemon.Cli;

/// <summary>
/// A file in the making. Unless it is given a name, it is deleted: on disposal, or when a signal ends the program,
/// which runs no finally block.
/// </summary>
internal sealed class HiddenFile : IDisposable
{
    private static readonly PosixSignal[] Endings =
    [
        PosixSignal.SIGINT,
        PosixSignal.SIGTERM,
        PosixSignal.SIGHUP,
        PosixSignal.SIGQUIT,
    ];

    /// <summary>
    /// A signal is heard on another thread. This keeps it from falling between a check and its action.
    /// </summary>
    private readonly Lock _turn = new();
    private readonly PosixSignalRegistration[] _listeners;
    private bool _interrupted;

    /// <param name="extension">With its dot. Readers and writers go by it.</param>
    public HiddenFile(string folder, string extension)
    {
        Path = System.IO.Path.Combine(folder, $".morsed-{Guid.NewGuid():N}{extension}");
        _listeners = Array.ConvertAll(Endings, signal => PosixSignalRegistration.Create(signal, _ => Interrupt()));
    }

    public string Path { get; }

    /// <param name="mode">If null, what the user's umask allows. Windows has none.</param>
    public FileStream Create(UnixFileMode? mode)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.Delete,
            BufferSize = 1 << 16,
        };
        lock (_turn)
        {
            ThrowIfInterrupted();
            if (OperatingSystem.IsWindows() || mode is null)
            {
                return new(Path, options);
            }

            // The first keeps others out from the start, and the second gives back what the umask took.
            options.UnixCreateMode = mode;
            var stream = new FileStream(Path, options);
            File.SetUnixFileMode(stream.SafeFileHandle, mode.Value);
            return stream;
        }
    }

    /// <summary>Atomically replaces whatever has that name.</summary>
    public void Rename(string target)
    {
        lock (_turn)
        {
            ThrowIfInterrupted();
            File.Move(Path, target, overwrite: true);
        }
    }

    /// <exception cref="OperationCanceledException">The program is ending, so no other file may be begun.</exception>
    public void ThrowIfInterrupted()
    {
        lock (_turn)
        {
            if (_interrupted)
            {
                throw new OperationCanceledException();
            }
        }
    }

    public void Dispose()
    {
        Delete();
        Array.ForEach(_listeners, listener => listener.Dispose());
    }

    private void Interrupt()
    {
        lock (_turn)
        {
            _interrupted = true;
            Delete();
        }
    }

    private void Delete()
    {
        try
        {
            File.Delete(Path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The folder is missing or the disk has failed, and the write has already said so.
        }
    }
}
