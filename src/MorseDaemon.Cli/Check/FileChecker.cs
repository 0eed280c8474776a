using Grpc.Core;
using MorseDaemon.Analysis;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>What there is to say about one file, and the exit status that it calls for.</summary>
internal sealed record Verdict(int Status, Page Page);

/// <summary>Checks one file as the flags ask. It may be used from several threads.</summary>
internal sealed class FileChecker
{
    public bool Json { get; init; }

    public WeldRule? Weld { get; init; }

    public required Expectations Expectations { get; init; }

    public int Limit { get; init; }

    public V1.DocumentService.DocumentServiceClient? Daemon { get; init; }

    public string? DocumentName { get; init; }

    public async Task<Verdict> CheckAsync(Input input)
    {
        try
        {
            var file = MeshReader.Read(input.Error is null ? input.Path : throw new MeshFileException(input.Error), Weld);
            var result = new CheckedFile(input.Path, file, new Document(file.Mesh, Expectations, reportLimit: 0), Limit);
            if (Daemon is not null)
            {
                result = result with { DocumentName = DocumentName ?? input.Path };
                await Upload.SendAsync(Daemon, result.DocumentName, file.Mesh, Expectations);
            }

            return new(result.Summary.Count(Severity.Error) > 0 ? ExitCode.Found : ExitCode.Success, Json ? new Page().Line(JsonReport.Of(result)) : TextReport.Of(result));
        }
        catch (Exception error) when (error is MeshFileException or RpcException or OutOfMemoryException)
        {
            string cause = error switch
            {
                RpcException failure => Printable.Of(Connection.Explain(failure)),
                OutOfMemoryException => "there is not enough memory for it",
                _ => error.Message,
            };
            return new(ExitCode.BadInput, new Page().Line(Json ? JsonReport.OfError(input.Path, cause) : $"{Printable.Of(input.Path)}: {cause}", Tone.Error));
        }
    }
}
