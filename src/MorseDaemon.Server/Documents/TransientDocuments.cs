using MorseDaemon.Analysis;

namespace MorseDaemon.Server;

/// <summary>
/// Lets the program that runs the daemon show meshes of its own through the ordinary calls, and work on copies of the
/// clients' documents, without leaving a trace among them.
/// </summary>
public sealed class TransientDocuments
{
    private readonly DocumentRegistry _documents;
    private readonly Budget _budget;

    internal TransientDocuments(DocumentRegistry documents, Budget budget)
    {
        _documents = documents;
        _budget = budget;
    }

    /// <summary>The document belongs to the daemon from now on, which neither lists nor stores it.</summary>
    public (string Name, V1.Report Report) Add(Document document)
    {
        var hosted = _documents.AddTransient(document);
        return (hosted.Name, hosted.Latest);
    }

    public Task CloseAsync(IEnumerable<string> names) => Task.WhenAll(names.Select(_documents.CloseTransientAsync));

    /// <summary>Works on a copy of a document's present mesh, for which the call is charged as a query is.</summary>
    public async Task<T> WithCopyAsync<T>(string name, Func<Mesh, Task<T>> work, CancellationToken cancellation)
    {
        var hosted = await _documents.GetAsync(name, 0, cancellation);
        using var hold = hosted.Hold();
        using var memory = _budget.Reserve(hosted.BytesForCopy);
        var copy = await hosted.ReadAsync(document => document.BeginSnapshot(), cancellation);
        var assembler = new MeshAssembler();
        foreach (var part in copy().Parts())
        {
            assembler.Add(part.ToWire());
        }

        return await work(assembler.ToMesh());
    }
}
