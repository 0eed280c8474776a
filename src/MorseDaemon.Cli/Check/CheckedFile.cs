using MorseDaemon.Analysis;
using MorseDaemon.Formats;
using MorseDaemon.Topology;

namespace MorseDaemon.Cli;

/// <summary>A file that has been read and analysed.</summary>
/// <param name="Limit">The most diagnostics of each code to list.</param>
internal sealed record CheckedFile(string Path, MeshFile File, Document Document, int Limit)
{
    /// <summary>Its name in the daemon, if it was sent to one.</summary>
    public string? DocumentName { get; init; }

    /// <summary>Null if it was not asked for, or the mesh is abstract.</summary>
    public FileGeometry? Geometry { get; init; }

    public required FileGaps Gaps { get; init; }

    public List<WeldDamage> WeldDamage { get; init; } = [];

    public AbelianGroup? Coefficients { get; init; }

    public (List<EdgeLoop> Handles, List<EdgeLoop> Twists, List<EdgeLoop> Holes)? Loops { get; init; }

    public AbelianGroup[]? Homology => Coefficients?.Homology(Summary.Betti, Summary.Torsion);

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

    public int Count(Code code) =>
        code.IsGeometric() ? Geometry?.Count(code) ?? 0 : Summary.Count(code) + OfFile(code).Length;

    public int Count(Severity severity) => Codes.All.Where(code => code.Severity() == severity).Sum(Count);

    public IEnumerable<Diagnostic> Diagnostics(Code code) =>
        Count(code) == 0 ? []
        : code.IsGeometric() ? Geometry?.Diagnostics(code, Limit) ?? []
        : Document.Diagnostics(Limit, [code]).Diagnostics.Concat(OfFile(code)).Take(Limit);

    public Part? PartOf(Diagnostic diagnostic) =>
        diagnostic.Faces is [var face, ..] ? File.PartOfFace(face)
        : diagnostic.Vertices is [var vertex, ..] ? File.PartOfVertex(vertex)
        : null;

    /// <summary>The failed expectations that the document knows nothing of.</summary>
    private Diagnostic[] OfFile(Code code)
    {
        // An empty mesh is closed and of genus 0, but whoever expects that of a file expects faces.
        bool metByNothing =
            Summary.Faces == 0 && Document.Latest.Expectations != Expectations.None && Summary.Count(code) == 0;
        return code != Code.ExpectationFailed ? []
            : metByNothing
                ? [new($"{code.Name()}:faces", code, "Expected a mesh, but the file has no faces.", [], [], null)]
            : Geometry?.FailedExpectation is { } failure ? [failure]
            : [];
    }
}
