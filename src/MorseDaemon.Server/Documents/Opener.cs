using Grpc.Core;
using MorseDaemon.Analysis;

namespace MorseDaemon.Server;

/// <summary>One request to open a document, which becomes a replace if it may and the name is taken.</summary>
internal sealed class Opener(DocumentRegistry documents, Budget budget, string name, bool replace, string requestId)
{
    private HostedDocument? _existing;

    /// <param name="receive">Reads the rest of the request into an upload.</param>
    public async Task<V1.OpenResponse> RunAsync(
        Func<Upload, Task<(Expectations, int ReportLimit)>> receive,
        CancellationToken cancellation
    )
    {
        try
        {
            EditMapping.RequireShort(requestId);
            if (await LookAsync(cancellation) is { } early)
            {
                return early;
            }

            using var upload = new Upload(budget);
            var (expectations, limit) = await receive(upload);
            var mesh = upload.ToMesh();
            while (true)
            {
                if (await LookAsync(cancellation) is { } late)
                {
                    return late;
                }

                if (_existing is not null)
                {
                    var (report, retried) = await _existing.ReplaceAsync(
                        new(mesh, expectations, limit, requestId),
                        0,
                        0,
                        cancellation
                    );
                    return new() { Report = report, Retried = retried };
                }

                var document = new Document(mesh, expectations, limit, cancellation);
                document.PrepareForEdits();
                if (documents.TryAdd(name, document, requestId, cancellation) is { } first)
                {
                    return new() { Report = first };
                }
            }
        }
        catch (RefusedException refusal)
        {
            return new() { Refusal = refusal.ToWire(_existing?.Latest) };
        }
    }

    /// <summary>Returns the first answer if this is a retry, and fails the call if it cannot go on.</summary>
    private async Task<V1.OpenResponse?> LookAsync(CancellationToken cancellation)
    {
        bool opened = documents.HasOpened(name, requestId);
        _existing = await documents.FindAsync(name, cancellation);
        if (_existing?.Recall(requestId) is { } answer)
        {
            return new() { Report = answer, Retried = true };
        }

        if (opened)
        {
            throw Failure.Of(StatusCode.NotFound, $"This request opened '{name}', which has been closed since.");
        }

        if (_existing is null)
        {
            documents.RequireRoom();
        }
        else if (!replace)
        {
            throw Failure.Of(
                StatusCode.AlreadyExists,
                $"A document named '{name}' is open already. Attach to it, replace it or close it."
            );
        }

        return null;
    }
}
