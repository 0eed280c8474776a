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
