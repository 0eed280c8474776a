using MorseDaemon.Analysis;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>
/// A file, analysed. Its parts share no space, so each is judged alone, and <see cref="Parts"/> joins the results.
/// </summary>
internal sealed class JudgedFile
{
    private readonly List<Document> _flawed = [];
    private readonly List<(Summary Summary, ProblemList List)> _parts = [];
    private readonly ProblemLimits _limits;

    /// <summary>The part that speaks for all, if there are several and they have geometry.</summary>
    private Document? _worst;

    /// <param name="geometry">Whether it is wanted. An abstract complex has none even so.</param>
    /// <param name="visit">Sees each part that has faces and geometry, or else the whole.</param>
    public JudgedFile(
        MeshFile file,
        Expectations expectations,
        bool geometry,
        ProblemLimits limits,
        Action<Part?, Document>? visit = null
    )
    {
        _limits = limits;
        geometry &= !file.Mesh.Positions.IsEmpty;
        bool several = file.HasSeveralParts();

        // With geometry, one document would test the parts against each other.
        Mesh = file.Mesh with { Geometry = geometry && !several };
        Whole = new(Mesh, several && geometry ? expectations with { Solid = false } : expectations, reportLimit: 0);

        // Without geometry, only the measuring of gaps could confuse one part with another.
        if (several && (geometry || !Whole.Latest.Summary.Closed))
        {
            AddParts(file, geometry, expectations.Solid, visit);
        }
        else
        {
            Add(Whole);
            visit?.Invoke(file.PartOfFace(0), Whole);
        }

        GeometrySummary[] geometries = [.. _parts.Select(part => part.Summary.Geometry).OfType<GeometrySummary>()];
        Geometry = geometry ? Parts.Joint(geometries) : null;
        Unmet = [.. UnmetIn(Whole), .. _worst is null ? [] : UnmetIn(_worst), .. UnmetByNothing()];
        var list = _parts is [var only] ? only.List : Parts.Joint(_parts, limits);
        Problems = Unmet.Length == 0 ? list : Parts.WithUnmet(list, Unmet, limits);
    }

    /// <summary>That of <see cref="Whole"/>.</summary>
    public Mesh Mesh { get; }

    /// <summary>All parts in one, for the figures and diagnostics of topology.</summary>
    public Document Whole { get; }

    /// <summary>The parts that have any diagnostic, in order. The others are let go.</summary>
    public IReadOnlyList<Document> Flawed => _flawed;

    /// <summary>Null if it was not asked for, or the mesh is abstract.</summary>
    public GeometrySummary? Geometry { get; }

    /// <summary>What was expected of the file, and is not so.</summary>
    public Diagnostic[] Unmet { get; }

    public ProblemList Problems { get; }

    private static IReadOnlyList<Diagnostic> UnmetIn(Document document) =>
        document.Diagnostics(int.MaxValue, [Code.ExpectationFailed]).Diagnostics;

    private static int RankOf(Document part) => Parts.RankOf(part.Latest.Summary.Geometry!);

    /// <summary>An empty mesh is closed and of genus 0, but whoever expects that of a file expects faces.</summary>
    private Diagnostic[] UnmetByNothing()
    {
        const Code Failed = Code.ExpectationFailed;
        var (summary, expected) = (Whole.Latest.Summary, Whole.Latest.Expectations);
        return summary.Faces == 0 && expected != Expectations.None && summary.Count(Failed) == 0
            ? [new($"{Failed.Name()}:faces", Failed, "Expected a mesh, but the file has no faces.", [], [], null)]
            : [];
    }

    private void AddParts(MeshFile file, bool geometry, bool expectSolid, Action<Part?, Document>? visit)
    {
        foreach (var mesh in file.MeshesToJudge())
        {
            var part = new Document(
                mesh with
                {
                    Geometry = geometry,
                },
                new(Solid: geometry && expectSolid),
                reportLimit: 0
            );
            Add(part);
            if (geometry && !mesh.FaceIds.IsEmpty)
            {
                visit?.Invoke(file.PartOfFace(mesh.FaceIds.Span[0]), part);
            }

            if (geometry && (_worst is null || RankOf(part) < RankOf(_worst)))
            {
                _worst = part;
            }

            // Going on would let each part spend the whole limit on work, for a verdict that is already known.
            geometry &= part.Latest.Summary.Geometry is { Incomplete: false };
        }
    }

    private void Add(Document part)
    {
        var summary = part.Latest.Summary;
        _parts.Add((summary, part.ListProblems(_limits)));
        if (Codes.All.Any(code => summary.Count(code) > 0))
        {
            _flawed.Add(part);
        }
    }
}
