using MorseDaemon.Analysis;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>Repairs one file as the flags ask.</summary>
internal sealed class FileRepairer(RepairOptions options, WeldRule? weld, bool json)
{
    /// <summary>The share of the bar that reading takes, and again writing.</summary>
    private const double ShareOfFiles = 0.1;

    /// <param name="progress">Hears what is being done, and the share of the file's work that is behind it.</param>
    public Verdict Run(Target target, Action<string, double> progress)
    {
        string path = target.Input.Path;
        try
        {
            progress("reading", 0);
            var file = MeshReader.Read(
                target.Input.Error is { } fault ? throw new MeshFileException(fault) : path,
                weld
            );
            var parts = new List<RepairedPart>();
            var scene = MeshScene.Of(file, Path.GetFileNameWithoutExtension(path), (part, document) =>
            {
                var repair = document
                    .View()
                    .Repair(options, (step, share) =>
                        progress(
                            step,
                            ShareOfFiles
                                + ((1 - (2 * ShareOfFiles)) * (parts.Count + share) / Math.Max(1, file.Parts.Count))
                        )
                    );
                if (!repair.Fix.Edit.IsEmpty)
                {
                    document.Apply(repair.Fix.Edit);
                }

                parts.Add(new(part, repair.Steps, repair.Left, repair.After.Geometry?.Solid == true));
                return repair.Fix.FaceOrigins;
            });

            progress("writing", 1 - ShareOfFiles);
            if (target.MakesFolder)
            {
                SafeFile.MakeFolder(Path.GetDirectoryName(Path.GetFullPath(target.Output))!);
            }

            var saved = SavedFile.Write(target.Output, scene);
            var report = new RepairReport(path, file.Notes, parts, saved);
            return new(
                saved.Geometry.Solid ? ExitCode.Success : ExitCode.Found,
                json ? report.AsJson() : report.AsText()
            );
        }
        catch (Exception error)
            when (error
                    is MeshFileException
                        or IOException
                        or UnauthorizedAccessException
                        or RefusedException
                        or OutOfMemoryException
            )
        {
            string cause =
                error is OutOfMemoryException ? "there is not enough memory for it" : Printable.Of(error.Message);
            string line = json ? JsonReport.OfError(path, cause) : $"{Printable.Of(path)}: {cause}";
            return new(ExitCode.BadInput, new Page().Line(line, Tone.Error));
        }
    }
}
