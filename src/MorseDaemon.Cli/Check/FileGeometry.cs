using MorseDaemon.Analysis;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>The geometry of a file: that of its one document, or merged from a document for each part.</summary>
internal sealed class FileGeometry
{
    /// <summary>Those that have diagnostics of geometry, in the order of their parts.</summary>
    private readonly List<Document> _documents;

    private List<Crossing>? _crossings;

    private FileGeometry(GeometrySummary summary, List<Document> documents)
    {
        Summary = summary;
        _documents = documents;
    }

    public GeometrySummary Summary { get; }

    /// <summary>That the parts were expected to be solid and are not. The file's own document cannot know.</summary>
    public Diagnostic? FailedExpectation { get; private init; }

    /// <summary>Groups that cross come first, and larger before smaller.</summary>
    public List<Crossing> Crossings =>
        _crossings ??= [
            .. _documents
                .SelectMany(document => document.View().Crossings(CancellationToken.None) ?? [])
                .OrderByDescending(group => (group.CrossingFaces, group.Faces.Length)),
        ];

    public static FileGeometry Of(Document whole) => new(whole.Latest.Summary.Geometry!, [whole]);

    /// <param name="visit">Sees each part that is analysed.</param>
    public static FileGeometry OfParts(MeshFile file, bool expectSolid, Action<Part?, Document>? visit = null)
    {
        var documents = new List<Document>();
        Document? worst = null;
        Dyadic? sixVolumes = default(Dyadic);
        double area = 0;
        foreach (var mesh in file.MeshOfEachPart())
        {
            var part = new Document(mesh with { Geometry = true }, new(Solid: expectSolid), reportLimit: 0);
            visit?.Invoke(file.PartOfFace(mesh.FaceIds.Span[0]), part);
            var summary = part.Latest.Summary;
            var geometry = summary.Geometry!;
            if (geometry.Incomplete)
            {
                // Going on would let each part spend the whole limit on work, for an answer that is already known.
                return new(geometry, []) { FailedExpectation = FailureOf(part) };
            }

            if (worst is null || Rank(part) < Rank(worst))
            {
                worst = part;
            }

            if (Codes.All.Any(code => code.IsGeometric() && summary.Count(code) > 0))
            {
                documents.Add(part);
            }

            sixVolumes += summary.Faces > 0 ? geometry.SixVolumes : default(Dyadic);
            area += geometry.Area;
        }

        var flaw = worst!.Latest.Summary.Geometry!.Flaw;
        return new(new(flaw, flaw == Flaw.NoFaces ? null : sixVolumes, area), documents)
        {
            FailedExpectation = FailureOf(worst),
        };
    }

    public int Count(Code code) => _documents.Sum(document => document.Latest.Summary.Count(code));

    public IEnumerable<Diagnostic> Diagnostics(Code code, int limit) =>
        _documents.SelectMany(document => document.Diagnostics(limit, [code]).Diagnostics).Take(limit);

    /// <summary>The part of least rank speaks for the file. One whose faces are all degenerate does so last.</summary>
    private static int Rank(Document part) =>
        part.Latest.Summary.Geometry!.Flaw switch
        {
            Flaw.NoFaces => int.MaxValue,
            Flaw.None => int.MaxValue - 1,
            var flaw => (int)flaw,
        };

    private static Diagnostic? FailureOf(Document part) =>
        part.Diagnostics(1, [Code.ExpectationFailed]).Diagnostics.SingleOrDefault();
}
