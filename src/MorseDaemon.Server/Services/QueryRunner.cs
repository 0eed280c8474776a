using Google.Protobuf;
using Grpc.Core;
using MorseDaemon.Analysis;
using MorseDaemon.V1;

namespace MorseDaemon.Server;

/// <summary>
/// What every query shares: finding its revision, paying for the copy, and streaming a stamped answer.
/// </summary>
internal sealed class QueryRunner(DocumentRegistry documents, Budget budget)
{
    private const int StampField = 1;

    /// <summary>For an answer that is in the latest report, and needs no copy.</summary>
    public async Task AnswerFromReportAsync<T>(
        string name,
        Stamp? stamp,
        IServerStreamWriter<T> stream,
        ServerCallContext context,
        Func<Analysis.Report, T> answer
    )
        where T : IMessage, new()
    {
        var hosted = await documents.GetAsync(name, stamp?.Epoch ?? 0, context.Cancellation());
        var report = await hosted.ReadAsync(document => Stamped(document, stamp).Latest, context.Cancellation());
        await WriteAsync([answer(report)], report, stream, context.Cancellation());
    }

    public Task AnswerAsync<T>(
        string name,
        Stamp? stamp,
        IServerStreamWriter<T> stream,
        ServerCallContext context,
        Func<Snapshot, IEnumerable<T>> answer
    )
        where T : IMessage, new() =>
        AnswerAsync(name, stamp, stream, context, snapshot => Task.FromResult(answer(snapshot)));

    public async Task AnswerAsync<T>(
        string name,
        Stamp? stamp,
        IServerStreamWriter<T> stream,
        ServerCallContext context,
        Func<Snapshot, Task<IEnumerable<T>>> answer
    )
        where T : IMessage, new()
    {
        var hosted = await documents.GetAsync(name, stamp?.Epoch ?? 0, context.Cancellation());
        using var hold = hosted.Hold();
        using var memory = budget.Reserve(hosted.BytesForCopy);
        var copy = await hosted.ReadAsync(document => Stamped(document, stamp).BeginSnapshot(), context.Cancellation());
        var snapshot = copy();
        var closing = hosted.Turns.Closing;
        using var stop = closing.Register(context.Cancel);
        try
        {
            await WriteAsync(await answer(snapshot), snapshot.Report, stream, context.Cancellation());
        }
        catch (OperationCanceledException) when (closing.IsCancellationRequested)
        {
            throw await hosted.Turns.InterruptedAsync();
        }
    }

    /// <summary>Each part's list is made in its turn, with no copy. Only loops take one.</summary>
    public async Task AnswerProblemsAsync(
        GetProblemsRequest request,
        IServerStreamWriter<GetProblemsResponse> stream,
        ServerCallContext context
    )
    {
        var (limits, cancellation) = (request.Limits(), context.Cancellation());
        var parts = new List<(Analysis.Report Report, ProblemList List)>();
        foreach (string name in request.OtherParts.Prepend(request.Document))
        {
            parts.Add(await ProblemsAsync(name, parts.Count == 0 ? request.Stamp : null, limits, cancellation));
        }

        var list = parts is [var only]
            ? only.List
            : Parts.Joint(parts.ConvertAll(part => (part.Report.Summary, part.List)), limits);
        await WriteAsync(list.ToWire(), parts[0].Report, stream, cancellation);
    }

    private async Task<(Analysis.Report, ProblemList)> ProblemsAsync(
        string name,
        Stamp? stamp,
        ProblemLimits limits,
        CancellationToken cancellation
    )
    {
        var hosted = await documents.GetAsync(name, stamp?.Epoch ?? 0, cancellation);
        using var hold = hosted.Hold();
        using var memory = limits.Handles == 0 ? null : budget.Reserve(hosted.BytesForCopy);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, hosted.Turns.Closing);
        try
        {
            var (report, list, copy) = await hosted.ReadAsync(Look, cancellation);
            return (report, copy is null ? list : list.WithLoops(copy(), limits, stop.Token));
        }
        catch (OperationCanceledException) when (hosted.Turns.Closing.IsCancellationRequested)
        {
            throw await hosted.Turns.InterruptedAsync();
        }

        (Analysis.Report, ProblemList, Func<Snapshot>?) Look(Document document)
        {
            var report = Stamped(document, stamp).Latest;
            var list = document.ListProblems(limits with { Handles = 0 }, stop.Token);
            bool hasLoops = limits.Handles > 0 && (report.Summary.Genus > 0 || !report.Summary.Orientable);
            return (report, list, hasLoops ? document.BeginSnapshot() : null);
        }
    }

    private static Document Stamped(Document document, Stamp? stamp) =>
        stamp is null || stamp.Revision == 0 || stamp.Revision == document.Revision
            ? document
            : throw Failure.Of(
                StatusCode.Aborted,
                $"The query is for another state of the document, which is at revision {document.Revision}."
            );

    private static async Task WriteAsync<T>(
        IEnumerable<T> responses,
        Analysis.Report report,
        IServerStreamWriter<T> stream,
        CancellationToken cancellation
    )
        where T : IMessage, new()
    {
        // Each response is worked out while the one before is on its way.
        var writing = Task.CompletedTask;
        try
        {
            foreach (var response in responses.DefaultIfEmpty(new()))
            {
                response
                    .Descriptor.Fields[StampField]
                    .Accessor.SetValue(response, new Stamp { Epoch = report.Epoch, Revision = report.Revision });
                await writing;
                writing = stream.WriteAsync(response, cancellation);
            }
        }
        finally
        {
            await writing;
        }
    }
}
