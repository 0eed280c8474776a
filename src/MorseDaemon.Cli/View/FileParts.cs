using System.Runtime.InteropServices;
using Google.Protobuf;
using MorseDaemon.Analysis;
using MorseDaemon.Formats;
using MorseDaemon.Server;

namespace MorseDaemon.Cli;

/// <param name="Part">Null in a format that has no parts.</param>
/// <param name="Mended">The faces that a repair added or changed.</param>
internal sealed record FilePart(Part? Part, Document Document, uint[] Mended);

/// <summary>A file as a document for each part, so that its verdict is that of morsed check.</summary>
internal static class FileParts
{
    /// <summary>A browser draws each use of a part by itself.</summary>
    private const int MostPlacements = 2000;

    private const int MostNames = 3;

    public static List<FilePart> Analyse(MeshFile file, CancellationToken cancellation)
    {
        bool several = file.HasSeveralParts();
        return [.. file.MeshesToJudge().Select(Analysed)];

        FilePart Analysed(Mesh mesh)
        {
            var part =
                several && mesh.FaceIds.IsEmpty
                    ? file.PartOfVertex(mesh.VertexIds.Span[0])
                    : file.PartOfFace(mesh.FaceIds.IsEmpty ? 0 : mesh.FaceIds.Span[0]);
            var judged = mesh with { Geometry = !mesh.Positions.IsEmpty };
            return new(part, new(judged, Expectations.None, reportLimit: 0, cancellation), []);
        }
    }

    /// <summary>Hands the documents to the daemon. The caller closes them.</summary>
    public static List<V1.ShownPart> Show(MeshFile file, List<FilePart> parts, TransientDocuments documents)
    {
        var placements = file.Placements();
        var names = file.NamesOfUses();
        return parts.ConvertAll(each =>
        {
            var (name, report) = documents.Add(each.Document);
            var places = each.Part is null ? [] : placements[each.Part];
            return new V1.ShownPart
            {
                Document = name,
                Name = AsInScene(each.Part, names)?.Name ?? "",
                Report = report,
                Placements = { places.Take(MostPlacements).Select(ToWire) },
                MendedFaces = ByteString.CopyFrom(MemoryMarshal.AsBytes(each.Mended.AsSpan())),
            };
        });
    }

    /// <summary>A user knows a part by its node, as "Wheel", and not by its mesh, as "Cylinder.003".</summary>
    /// <param name="names">From <see cref="PartMeshes.NamesOfUses"/>.</param>
    public static Part? AsInScene(Part? part, ILookup<Part, string> names)
    {
        string[] own = part is null ? [] : [.. names[part].Distinct()];
        return own.Length switch
        {
            0 => part,
            <= MostNames => part! with { Name = string.Join(", ", own) },
            _ => part! with { Name = $"{string.Join(", ", own[..MostNames])} and {own.Length - MostNames} more" },
        };
    }

    public static List<string> Notes(MeshFile file)
    {
        List<string> notes = [.. file.Notes];
        if (file.HasSeveralParts())
        {
            notes.Add("Each part is checked alone, and not against the others.");
        }

        if (file.Placements().Any(places => places.Count() > MostPlacements))
        {
            notes.Add($"Only the first {MostPlacements:N0} copies of a part are drawn.");
        }

        return notes;
    }

    private static V1.Placement ToWire(Placement placement)
    {
        Point[] columns = [placement.X, placement.Y, placement.Z, placement.Origin];
        return new() { Columns = { columns.SelectMany(column => new[] { column.X, column.Y, column.Z }) } };
    }
}
