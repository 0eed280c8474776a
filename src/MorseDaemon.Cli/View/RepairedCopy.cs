using MorseDaemon.Analysis;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>What morsed repair would write, held in memory.</summary>
internal sealed class RepairedCopy
{
    private readonly MeshScene _scene;

    /// <param name="name">For a mesh that has none.</param>
    /// <param name="progress">Hears the name of each step as it starts.</param>
    /// <exception cref="MeshFileException">The file has no surface in space.</exception>
    public RepairedCopy(
        MeshFile file,
        string name,
        RepairOptions options,
        Action<string> progress,
        CancellationToken cancellation
    )
    {
        bool several = file.HasSeveralParts();
        _scene = MeshScene.Of(file, name, (part, document) =>
        {
            var repair = document.View().Repair(options, (step, _) => progress(step), cancellation);
            var edit = repair.Fix.Edit;
            document.Apply(edit, cancellation: cancellation);
            document.Apply(new() { Geometry = true }, cancellation: cancellation);
            Parts.Add(new(part, document, [.. edit.AddFaces.Select(face => face.Id)]));
            Record(repair, several ? Wording.In(part) : "");
            return repair.Fix.FaceOrigins;
        });
    }

    public List<FilePart> Parts { get; } = [];

    /// <summary>Its steps, and what it left.</summary>
    public V1.RepairPreview Account { get; } = new();

    /// <summary>Writes it in a folder of its own, so that it is judged as the next program will read it.</summary>
    /// <exception cref="MeshFileException">The format cannot hold it.</exception>
    public (byte[] Bytes, SavedFile Saved) Write(string format)
    {
        var folder = Directory.CreateTempSubdirectory("morsed-");
        try
        {
            var saved = SavedFile.Write(Path.Combine(folder.FullName, $"repaired.{format}"), _scene);
            return (File.ReadAllBytes(saved.Path), saved);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private void Record(Repair repair, string where)
    {
        var wire = Server.RepairAccount.Of(repair, where);
        Account.Steps.Add(wire.Steps);
        Account.Left.Add(wire.Left);
    }
}
