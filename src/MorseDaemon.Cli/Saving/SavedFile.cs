using System.Text.Json;
using MorseDaemon.Analysis;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>A mesh file that was written, and what reading it again showed.</summary>
internal sealed record SavedFile(string Path, string Format, Losses Losses, Summary Summary, GeometrySummary Geometry)
{
    public static void RequireFormat(string path)
    {
        if (!MeshWriter.CanWrite(path))
        {
            throw new UsageException(
                $"{path}: the name must end in one of .{string.Join(", .", MeshWriter.Extensions)}."
            );
        }
    }

    /// <exception cref="MeshFileException">Nothing was written.</exception>
    public static SavedFile Write(string path, MeshScene scene)
    {
        Losses? losses = null;
        return SafeFile.Write(
            path,
            stream => losses = MeshWriter.Write(stream, path, scene),
            written => Judge(path, losses!, MeshReader.Read(written))
        )!;
    }

    public Page Describe(Page page)
    {
        string solidity = Wording.Solidity(Geometry.Incomplete, Geometry.Flaw.Reason());
        page.Line($"Wrote {Printable.Of(Path)}: {solidity}", Geometry.Solid ? Tone.Good : Tone.Warning)
            .Line(
                $"  {Wording.Count(Summary.Faces, "face")}, {Wording.Count(Summary.Components, "component")}, "
                    + $"genus {Summary.Genus}, {Wording.Measures(Geometry.Volume, Geometry.Area)}"
            );
        if (Losses.Dropped.Count > 0)
        {
            page.Line($"  dropped: {string.Join(", ", Losses.Dropped)}", Tone.Warning);
        }

        return Losses.Notes.Aggregate(page, (lines, note) => lines.Line($"  note: {note}", Tone.Quiet));
    }

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteString("output", Path);
        json.WriteString("format", Format);
        json.WriteBoolean("solid", Geometry.Solid);
        json.WriteString("reason", Geometry.Flaw.Reason());
        json.Real("volume", Geometry.Volume);
        json.Real("area", Geometry.Area);
        json.WriteNumber("vertices", Summary.Vertices);
        json.WriteNumber("faces", Summary.Faces);
        json.WriteNumber("components", Summary.Components);
        json.WriteNumber("genus", Summary.Genus);
        json.Array("dropped", Losses.Dropped, json.WriteStringValue);
        json.Array("notes", Losses.Notes, json.WriteStringValue);
    }

    private static SavedFile Judge(string path, Losses losses, MeshFile file)
    {
        bool byPart = file.HasSeveralParts();
        var summary = new Document(file.Mesh with { Geometry = !byPart }, Expectations.None, reportLimit: 0)
            .Latest
            .Summary;
        return new(
            path,
            file.Format,
            losses,
            summary,
            summary.Geometry ?? FileGeometry.OfParts(file, expectSolid: false).Summary
        );
    }
}
