using Microsoft.Extensions.DependencyInjection;
using MorseDaemon.Client;
using MorseDaemon.Server;
using static MorseDaemon.Tests.TestDaemon;

namespace MorseDaemon.Tests;

public class WatchedEditTests
{
    [Fact]
    public async Task OnlyAWatcherThatAsksGetsEditsAndOnlyThoseThatWereAppliedAndAreSmall()
    {
        await using var daemon = await StartAsync();
        await daemon.OpenAsync("m", Mesh.Tetrahedron);
        using var client = new MorseClient(daemon.Daemon.Address);
        using var mesh = await client.AttachAsync("m");
        await using var asking = mesh.WatchEditsAsync().GetAsyncEnumerator();
        using var plain = daemon.Documents.Watch(new() { Document = "m" });
        Assert.True(await asking.MoveNextAsync() && await plain.ResponseStream.MoveNext(default));
        Assert.Null(asking.Current.Edit);

        const string Small = "{'baseRevision': 1, 'id': 'a', 'label': 'Punch', 'removeFaces': [0]}";
        await daemon.ApplyAsync("m", Small);
        Assert.True((await daemon.ApplyAsync("m", Small)).Retried);
        Assert.NotNull((await daemon.ApplyAsync("m", "{'baseRevision': 2, 'removeFaces': [0]}")).Refusal);
        var many = Bytes<int>([.. Enumerable.Range(10, 1 << 18)]);
        await mesh.ApplyAsync(
            new()
            {
                BaseRevision = 2,
                AddBulk = new() { VertexIds = many },
            }
        );

        Assert.True(await asking.MoveNextAsync() && await plain.ResponseStream.MoveNext(default));
        Assert.Equal(Edit(Small), asking.Current.Edit);
        Assert.Equal(new() { Report = asking.Current.Report }, plain.ResponseStream.Current);
        Assert.True(await asking.MoveNextAsync());
        Assert.Equal((3ul, null), (asking.Current.Report.Revision, asking.Current.Edit));
    }

    [Fact]
    public void QueuedEditsCountAgainstTheWatchersShareOfMemory()
    {
        var budget = new Budget(new() { Limits = new() { MemoryBytes = 16 << 20 } });
        var edit = new V1.Edit { AddBulk = new() { VertexIds = Bytes<int>(new int[100_000]) } };
        Watcher[] watchers = [new(new(), wantsEdits: false, budget), new(new(), wantsEdits: true, budget)];

        Array.ForEach(watchers, watcher => watcher.Offer(new(), 100, edit));
        Assert.InRange(budget.Memory, 400_000, 2 << 20);
        Array.ForEach(watchers, watcher => watcher.Offer(new(), 100, edit));

        Assert.Equal([false, true], watchers.Select(watcher => watcher.FellBehind));
        Assert.Equal(200, budget.Memory);
    }

    [Fact]
    public async Task ATransientDocumentAnswersButIsNeitherListedNorStoredAndGivesItsMemoryBack()
    {
        using var scratch = new Scratch();
        await using var daemon = await StartAsync(options => options with { StateDirectory = scratch.Folder });
        string[] stored = Directory.GetFileSystemEntries(scratch.Folder);
        var budget = daemon.Daemon.Services.GetRequiredService<Budget>();

        var (name, report) = daemon.Daemon.Transients.Add(new(Mesh.Tetrahedron));
        Assert.Equal(report, (await daemon.Documents.AttachAsync(new() { Document = name })).Report);
        Assert.Empty((await daemon.Documents.ListAsync(new())).Documents);
        Assert.Equal(stored, Directory.GetFileSystemEntries(scratch.Folder));
        long held = budget.Memory;

        await daemon.Documents.CloseAsync(new() { Document = name });
        await daemon.Daemon.Transients.CloseAsync([name]);
        await AssertFailsAsync(Grpc.Core.StatusCode.NotFound, () => daemon.ApplyAsync(name, "{'baseRevision': 1}"));
        Assert.True(budget.Memory < held - (32 << 10));
    }
}
