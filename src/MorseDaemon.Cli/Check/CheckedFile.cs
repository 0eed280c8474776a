using MorseDaemon.Analysis;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>A file that has been read and analysed.</summary>
/// <param name="Limit">The most diagnostics of each code to list.</param>
internal sealed record CheckedFile(string Path, MeshFile File, Document Document, int Limit)
{
    public Summary Summary => Document.Latest.Summary;

    public IReadOnlyList<Diagnostic> Diagnostics(Code code) => Document.Diagnostics(Limit, [code]).Diagnostics;
}
