using MorseDaemon.Analysis;
using MorseDaemon.Formats;
using MorseDaemon.Topology;

namespace MorseDaemon.Cli;

/// <summary>A file that has been read and analysed.</summary>
/// <param name="Limit">The most diagnostics of each code to list, and places of each kind.</param>
internal sealed record CheckedFile(string Path, MeshFile File, JudgedFile Judged, int Limit)
{
    /// <summary>Its name in the daemon, if it was sent to one.</summary>
    public string? DocumentName { get; init; }

    /// <summary>The names of its parts there, if they were sent too.</summary>
    public List<string> PartDocuments { get; init; } = [];

    public required FileGaps Gaps { get; init; }

    public List<WeldDamage> WeldDamage { get; init; } = [];

    public AbelianGroup? Coefficients { get; init; }

    public (List<EdgeLoop> Handles, List<EdgeLoop> Twists, List<EdgeLoop> Holes)? Loops { get; init; }

    public AbelianGroup[]? Homology => Coefficients?.Homology(Summary.Betti, Summary.Torsion);

    public Document Document => Judged.Whole;

    public Summary Summary => Document.Latest.Summary;

    public Numbering Numbering => File.Mesh.Numbering;

    public IEnumerable<string> Notes
    {
        get
        {
            if (Summary.Faces == 0)
            {
                return
                [
                    .. File.Notes,
                    "The file has no faces. If it should have, it may be cut short, "
                        + "be a point cloud, or have been exported with nothing selected.",
                ];
            }

            return
            [
                .. File.Notes,
                .. Gaps.Notes(Summary.Count(Code.BoundaryEdge)),
                .. WeldDamage.Select(damage => damage.Note(this)),
            ];
        }
    }

    /// <summary>Where one part is incomplete, so is the file, and then it has no diagnostics of geometry.</summary>
    private IEnumerable<Document> WithGeometry => Judged.Geometry is { Incomplete: false } ? Judged.Flawed : [];

    public int Count(Code code) =>
        code.IsGeometric() ? WithGeometry.Sum(part => part.Latest.Summary.Count(code))
        : code == Code.ExpectationFailed ? Judged.Unmet.Length
        : Summary.Count(code);

    public int Count(Severity severity) => Codes.All.Where(code => code.Severity() == severity).Sum(Count);

    public IEnumerable<Diagnostic> Diagnostics(Code code)
    {
        var documents = code.IsGeometric() ? WithGeometry : [Document];
        return code == Code.ExpectationFailed
            ? Judged.Unmet.Take(Limit)
            : documents.SelectMany(document => document.Diagnostics(Limit, [code]).Diagnostics).Take(Limit);
    }

    public Part? PartOf(Diagnostic diagnostic) =>
        diagnostic.Faces is [var face, ..] ? File.PartOfFace(face)
        : diagnostic.Vertices is [var vertex, ..] ? File.PartOfVertex(vertex)
        : null;

    public Part? PartOf(Problem place) =>
        place.Faces is [var face, ..] ? File.PartOfFace(face)
        : place.Vertices is [var vertex, ..] ? File.PartOfVertex(vertex)
        : place.Edges is [var edge, ..] ? File.PartOfVertex(edge.A)
        : null;
}
