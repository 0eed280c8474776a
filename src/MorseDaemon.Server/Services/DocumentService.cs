using Grpc.Core;
using MorseDaemon.Analysis;

namespace MorseDaemon.Server;

/// <summary>The calls of document_service.proto, which says what each promises.</summary>
internal sealed class DocumentService(DocumentRegistry documents) : V1.DocumentService.DocumentServiceBase
{
    private const int MaxReportLimit = 1000;
    private const int DefaultPageSize = 1000;

    /// <summary>Keeps a page of the longest diagnostics under the 4 MiB that clients take by default.</summary>
    private const int MaxPageSize = 2000;

    public override async Task<V1.OpenResponse> Open(IAsyncStreamReader<V1.OpenRequest> requestStream, ServerCallContext context)
    {
        var cancellation = context.Cancellation();
        var first = await requestStream.FirstAsync(cancellation);
        var existing = Existing();
        if (first.ReportLimit > MaxReportLimit)
        {
            throw Failure.Invalid($"The report limit may be {MaxReportLimit} at most. ListDiagnostics pages through any number.");
        }

        try
        {
            var mesh = await ReadMeshAsync(requestStream, request => request.Chunk, cancellation);
            var expectations = first.Expectations?.FromWire() ?? Expectations.None;
            int limit = first.HasReportLimit ? (int)first.ReportLimit : Document.DefaultReportLimit;
            while ((existing = Existing()) is null)
            {
                if (documents.TryAdd(first.Document, new Document(mesh, expectations, limit, cancellation)) is { } report)
                {
                    return new() { Report = report };
                }
            }

            return new() { Report = await existing.ReplaceAsync(mesh, expectations, limit, 0, 0, cancellation) };
        }
        catch (RefusedException refusal)
        {
            return new() { Refusal = refusal.ToWire(existing?.Latest) };
        }

        HostedDocument? Existing() => documents.Find(first.Document) is not { } found ? null : first.ReplaceExisting ? found
            : throw Failure.Of(StatusCode.AlreadyExists, $"A document named '{first.Document}' is open already. Attach to it, replace it or close it.");
    }

    public override Task<V1.AttachResponse> Attach(V1.AttachRequest request, ServerCallContext context) =>
        Task.FromResult(new V1.AttachResponse { Report = documents.Get(request.Document).Latest });

    public override Task<V1.ListResponse> List(V1.ListRequest request, ServerCallContext context)
    {
        var infos = from document in documents.All
                    let report = document.Latest
                    select new V1.DocumentInfo { Name = document.Name, Epoch = report.Epoch, Revision = report.Revision, Summary = report.Summary };
        return Task.FromResult(new V1.ListResponse { Documents = { infos } });
    }

    public override async Task<V1.CloseResponse> Close(V1.CloseRequest request, ServerCallContext context)
    {
        await documents.CloseAsync(documents.Get(request.Document), "asked by a client", context.Cancellation());
        return new();
    }

    public override async Task<V1.ReplaceResponse> Replace(IAsyncStreamReader<V1.ReplaceRequest> requestStream, ServerCallContext context)
    {
        var cancellation = context.Cancellation();
        var first = await requestStream.FirstAsync(cancellation);
        var document = documents.Get(first.Document);
        using var hold = document.Hold();
        try
        {
            var mesh = await ReadMeshAsync(requestStream, request => request.Chunk, cancellation);
            return new() { Report = await document.ReplaceAsync(mesh, first.Expectations?.FromWire(), null, first.Epoch, first.BaseRevision, cancellation) };
        }
        catch (RefusedException refusal)
        {
            return new() { Refusal = refusal.ToWire(document.Latest) };
        }
    }

    public override async Task Edit(IAsyncStreamReader<V1.EditRequest> requestStream, IServerStreamWriter<V1.EditResponse> responseStream, ServerCallContext context)
    {
        var cancellation = context.Cancellation();
        if (!await requestStream.MoveNext(cancellation))
        {
            return;
        }

        var document = documents.Get(requestStream.Current.Document);
        using var hold = document.Hold();
        do
        {
            var request = requestStream.Current;
            await responseStream.WriteAsync(
                request.Document.Length > 0 && request.Document != document.Name
                    ? new() { Refusal = Refusal.Malformed($"This stream edits '{document.Name}'. Another document needs its own.").ToWire(document.Latest) }
                    : request.Edit is null ? new() : await document.ApplyAsync(request.Edit, cancellation));
        }
        while (await requestStream.MoveNext(cancellation));
    }

    public override async Task<V1.ApplyResponse> Apply(V1.ApplyRequest request, ServerCallContext context)
    {
        var answer = await documents.Get(request.Document).ApplyAsync(request.Edit ?? new(), context.Cancellation());
        return answer.Report is null ? new() { Refusal = answer.Refusal } : new() { Report = answer.Report, Retried = answer.Retried };
    }

    public override async Task Watch(V1.WatchRequest request, IServerStreamWriter<V1.WatchResponse> responseStream, ServerCallContext context)
    {
        var cancellation = context.Cancellation();
        var document = documents.Get(request.Document);
        using var hold = document.Hold();
        Watcher? watcher = null;
        do
        {
            bool fellBehind = watcher is not null;
            watcher = await document.WatchAsync(cancellation);
            try
            {
                await responseStream.WriteAsync(new() { Report = watcher.Baseline, FellBehind = fellBehind }, cancellation);
                while (await watcher.NextAsync(cancellation) is { } report)
                {
                    await responseStream.WriteAsync(new() { Report = report }, cancellation);
                }
            }
            finally
            {
                document.Unwatch(watcher);
            }
        }
        while (watcher.FellBehind);
    }

    public override Task<V1.ListDiagnosticsResponse> ListDiagnostics(V1.ListDiagnosticsRequest request, ServerCallContext context)
    {
        var codes = request.Codes.Count == 0 ? null : request.Codes.Select(CodeNames.Parse).ToHashSet();
        int size = request.PageSize == 0 ? DefaultPageSize : (int)Math.Min(request.PageSize, MaxPageSize);
        return documents.Get(request.Document).ReadAsync(
            document =>
            {
                var (diagnostics, next) = document.Diagnostics(size, codes, PageToken.Parse(document, request.PageToken));
                return new V1.ListDiagnosticsResponse
                {
                    Epoch = document.Epoch,
                    Revision = document.Revision,
                    Diagnostics = { diagnostics.Select(ReportMapping.ToWire) },
                    NextPageToken = PageToken.Of(document, next),
                };
            },
            context.Cancellation());
    }

    private static async Task<Mesh> ReadMeshAsync<T>(IAsyncStreamReader<T> requests, Func<T, V1.MeshChunk?> chunkOf, CancellationToken cancellation)
    {
        var assembler = new MeshAssembler();
        do
        {
            assembler.Add(chunkOf(requests.Current));
        }
        while (await requests.MoveNext(cancellation));
        return assembler.ToMesh();
    }
}
