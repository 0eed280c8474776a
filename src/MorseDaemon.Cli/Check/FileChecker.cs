using Grpc.Core;
using MorseDaemon.Analysis;
using MorseDaemon.Client;
using MorseDaemon.Formats;
using MorseDaemon.Topology;

namespace MorseDaemon.Cli;

/// <summary>What there is to say about one file, and the exit status that it calls for.</summary>
internal sealed record Outcome(int Status, Page Page);

/// <summary>Checks one file as the flags ask. It may be used from several threads.</summary>
internal sealed class FileChecker
{
    public bool Json { get; init; }

    public WeldRule? Weld { get; init; }

    public required Expectations Expectations { get; init; }

    public bool Geometry { get; init; }

    public int Limit { get; init; }

    public AbelianGroup? Coefficients { get; init; }

    /// <summary>The most loops of each kind to find, if any are wanted.</summary>
    public int? Loops { get; init; }

    public string? MarkerPath { get; init; }

    public MorseClient? Daemon { get; init; }

    public string? DocumentName { get; init; }

    /// <summary>
    /// Reports on a tetrahedron. Run on an idle core, it has the runtime compile that path while the real file is read.
    /// </summary>
    public static Page Rehearse(bool json, bool geometry = true)
    {
        var checker = new FileChecker
        {
            Expectations = Expectations.None,
            Geometry = geometry,
            Limit = 1,
        };
        return Report(checker.Analyse("", new("", Mesh.Tetrahedron, [], [])), json);
    }

    public async Task<Outcome> CheckAsync(Input input)
    {
        try
        {
            var file = MeshReader.Read(
                input.Error is null ? input.Path : throw new MeshFileException(input.Error),
                Weld
            );
            var result = Analyse(input.Path, file);
            if (Weld is not null)
            {
                result = result with { WeldDamage = WeldDamage.Find(result) };
            }

            if (Loops is { } count)
            {
                var view = result.Document.View();
                var holes = view.Holes(default)
                    .Select(hole => hole.Rim)
                    .OrderByDescending(rim => rim.Length)
                    .Take(count);
                result = result with
                {
                    Loops = (WithKinds(result, view.Handles(count, default)), view.Twists(count, default), [.. holes]),
                };
            }

            if (MarkerPath is not null)
            {
                WriteMarkers(result, MarkerPath);
            }

            if (Daemon is not null)
            {
                result = result with { DocumentName = DocumentName ?? input.Path };
                await Upload.SendAsync(
                    Daemon,
                    result.DocumentName,
                    result.File.Mesh,
                    result.Document.Latest.Expectations
                );
            }

            return new(result.Count(Severity.Error) > 0 ? ExitCode.Found : ExitCode.Success, Report(result, Json));
        }
        catch (Exception error)
            when (error is MeshFileException or RpcException or EditRefusedException or OutOfMemoryException)
        {
            string cause = error switch
            {
                RpcException failure => Printable.Of(ServerFlags.Explain(failure)),
                OutOfMemoryException => "there is not enough memory for it",
                _ => error.Message,
            };
            return new(
                ExitCode.BadInput,
                new Page().Line(
                    Json ? JsonReport.OfError(input.Path, cause) : $"{Printable.Of(input.Path)}: {cause}",
                    Tone.Error
                )
            );
        }
    }

    private static Page Report(CheckedFile result, bool json) =>
        json ? new Page().Line(JsonReport.Of(result)) : TextReport.Of(result);

    /// <summary>The parts of a file share no space, so each loop is judged within its own.</summary>
    private static List<EdgeLoop> WithKinds(CheckedFile result, List<EdgeLoop> handles)
    {
        var file = result.File;
        if (result.Geometry is null || !file.HasSeveralParts())
        {
            return result.Geometry is null ? handles : result.Document.View().WithKinds(handles, default);
        }

        var byPart = handles.ToLookup(loop => file.PartOfVertex(loop.Vertices[0]));
        var kinds = new Dictionary<uint[], LoopKind?>();
        foreach (var mesh in file.MeshOfEachPart())
        {
            List<EdgeLoop> own = [.. byPart[file.PartOfFace(mesh.FaceIds.Span[0])]];
            if (own.Count > 0)
            {
                var part = new Document(mesh, Expectations.None, reportLimit: 0);
                part.View().WithKinds(own, default).ForEach(loop => kinds[loop.Vertices] = loop.Kind);
            }
        }

        return handles.ConvertAll(loop => loop with { Kind = kinds.GetValueOrDefault(loop.Vertices) });
    }

    private static void WriteMarkers(CheckedFile result, string path)
    {
        var markers = new MarkerFile(result.File, result.Document.View());
        var unlimited = result with { Limit = int.MaxValue };
        foreach (var diagnostic in Codes.All.Where(MarkerFile.Marks).SelectMany(unlimited.Diagnostics))
        {
            markers.Add(diagnostic.Code.Name(), diagnostic.Vertices);
        }

        result.Geometry?.Crossings.ForEach(markers.Add);
        result.Loops?.Handles.ForEach(loop => markers.Add("handle", loop.Vertices));
        result.Loops?.Twists.ForEach(loop => markers.Add("twist", loop.Vertices));
        SafeFile.Write(path, markers.Write);
    }

    /// <summary>One document would test the parts of a file against each other, so then it has no geometry.</summary>
    private CheckedFile Analyse(string path, MeshFile file)
    {
        bool hasGeometry = Geometry && !file.Mesh.Positions.IsEmpty;
        bool byPart = hasGeometry && file.HasSeveralParts();
        file = file with { Mesh = file.Mesh with { Geometry = hasGeometry && !byPart } };
        if (byPart && Daemon is not null)
        {
            const string Note = "The daemon's document has no geometry, as it would test the parts against each other.";
            file = file with { Notes = [.. file.Notes, Note] };
        }

        var document = new Document(
            file.Mesh,
            byPart ? Expectations with { Solid = false } : Expectations,
            reportLimit: 0
        );
        return new(path, file, document, Limit)
        {
            Coefficients = Coefficients,
            Gaps = FileGaps.Of(file, document, measure: hasGeometry),
            Geometry =
                byPart ? FileGeometry.OfParts(file, Expectations.Solid)
                : hasGeometry ? FileGeometry.Of(document)
                : null,
        };
    }
}
