using System.Text.Json;
using System.Text.Json.Nodes;
using Grpc.Core;
using MorseDaemon.Client;
using MorseDaemon.V1;

var (address, name) = (args[0], args[3]);
var options = new ClientOptions
{
    CaFile = args[1].Length > 0 ? args[1] : null,
    Token = args[2],
    Reconnect = TimeSpan.FromMinutes(1),
};
using var client = new MorseClient(address, options);
RemoteMesh mesh = null!;
IAsyncEnumerator<Report>? watch = null;
GetFixResponse fix = new();
GetProblemsResponse problems = new();
using var cancellation = new CancellationTokenSource();
List<RemoteMesh> aside = [];
Task begun = Task.CompletedTask;

while (Console.ReadLine() is { } line)
{
    var result = new Dictionary<string, object?>();
    try
    {
        if (await RunAsync(JsonNode.Parse(line)!, result) is Report report)
        {
            result["report"] = JsonNode.Parse($"{report}");
        }
    }
    catch (EditRefusedException refused)
    {
        result["refusal"] = JsonNode.Parse($"{refused.Refusal}");
    }
    catch (ArgumentException error)
    {
        result["invalid"] = $"{error}";
    }
    catch (RpcException error)
    {
        (result["error"], result["cause"]) = ($"{error.StatusCode}".ToUpperInvariant(), error.Message);
    }

    Console.WriteLine(JsonSerializer.Serialize(result));
}

async Task<object?> RunAsync(JsonNode step, Dictionary<string, object?> result)
{
    switch ((string)step["op"]!)
    {
        case "open":
            return (mesh = await client.OpenAsync(name, Arrays())).Report;
        case "import":
            return (mesh = await client.ImportAsync(name, File.ReadAllBytes((string)step["file"]!))).Report;
        case "replace":
            return await mesh.ReplaceAsync(Arrays());
        case "copy":
            byte[] snapshot = await mesh.ExportAsync();
            var copying = (bool?)step["geometry"] is { } geometry
                ? client.ImportAsync($"{name} copy", snapshot, true, geometry)
                : client.ImportAsync($"{name} copy", snapshot, true, default);
            return (await copying).Report;
        case "refresh":
            return await mesh.RefreshAsync();
        case "editAside":
            aside.Add(await client.AttachAsync((string?)step["document"] ?? name));
            return await aside[^1].ApplyAsync(new());
        case "disposeAside":
            aside.ForEach(handle => handle.Dispose());
            return null;
        case "liveStream":
            var live = new LiveSource((int)step["count"]!, (int?)step["burst"], (int?)step["refused"]);
            result["revisions"] = live.Seen;
            await live.PlayAsync(mesh);
            return null;
        case "crossings":
            return result["crossings"] = (await mesh.GetCrossingsAsync()).Crossings.Select(group => new
            {
                faces = group.Faces.As<uint>().Length,
                crossingFaces = group.CrossingFaces,
                length = Math.Round(group.Curve.As<double>().ToArray().Chunk(6).Sum(LengthOf), 3),
            });
        case "shells":
            return result["shells"] = (await mesh.GetPiecesAsync()).Sheets.Select(each =>
                new double?[] { each.Id, each.Volume, each.Depth, each.HasEnclosedBy ? each.EnclosedBy : null }
            );
        case "attach":
            return (await client.AttachAsync(name)).Report;
        case "apply":
            return await mesh.ApplyAsync(EditOf(step["edit"]));
        case "applyFix":
            return await mesh.ApplyAsync(fix.Edit);
        case "watch" or "next":
            return await (watch ??= mesh.WatchAsync().GetAsyncEnumerator()).MoveNextAsync()
                ? watch.Current
                : result["ended"] = true;
        case "stream":
            List<ulong> revisions = [];
            result["revisions"] = revisions;
            await foreach (var report in mesh.StreamAsync(step["edits"]!.AsArray().Select(EditOf).ToList()))
            {
                revisions.Add(report.Revision);
            }

            return null;
        case "diagnostics":
            return result["ids"] = await mesh.DiagnosticsAsync(step["codes"].Deserialize<string[]>())
                .Select(diagnostic => diagnostic.Id)
                .ToListAsync();
        case "checksum":
            return result["checksum"] = $"{Arrays().Checksum()}";
        case "homology":
            return result["groups"] = (
                await mesh.GetHomologyAsync(new() { Coefficients = (string)step["coefficients"]! })
            ).Groups.Select(group => group.Text);
        case "loops":
            return result["lengths"] = (await mesh.GetLoopsAsync(new() { Handles = 9 })).Handles.Select(loop =>
                loop.Length
            );
        case "sizes":
            var gradient = (await mesh.GetGradientAsync()).Gradient;
            result["facePairs"] = gradient.FacePairs.As<uint>().Length / 3;
            result["shell"] = (await mesh.GetGeneratorsAsync(new() { Dimension = 2 }))
                .Generators.Single()
                .Cells.Faces.As<uint>()
                .Length;
            return result["cancellations"] = (await mesh.OptimizeGradientAsync(new() { Gradient = gradient }))
                .Cancellations
                .Count;
        case "fix":
            fix = await mesh.GetFixAsync(new() { Code = (string)step["code"]! });
            return (result["fixed"], result["copies"]) = (fix.Fixed, fix.Copies.Count);
        case "attempt":
            var target = step.DeepClone().AsObject();
            target.Remove("op");
            target.Remove("expect");
            fix = await mesh.GetFixAsync(GetFixRequest.Parser.ParseJson(target.ToJsonString()));
            result["found"] = fix.Edit is not null;
            result["explained"] = fix.Reasons.Count > 0;
            result["width"] = fix.Width;
            result["merges"] = fix.Merges.Count;
            result["origins"] = fix.FaceOrigins.Count;
            return result["moves"] = fix.Edit?.MoveVertices.Count;
        case "sources":
            result["faces"] = fix.FaceSources.Count;
            result["lastFaces"] = fix
                .FaceSources.TakeLast(2)
                .Select(it => new object[] { it.Face, it.Source, it.Patch, it.Flipped, it.Corners.Select(RowOf) });
            result["vertices"] = fix.VertexSources.Count;
            return result["lastVertices"] = fix.VertexSources.TakeLast(2).Select(it => RowOf(it.Blend).Append(it.Copy));
        case "account":
            var account = fix.Account;
            result["areas"] = new[] { account.RemovedArea, account.AddedArea };
            result["moved"] = account.Moved;
            result["volumes"] = new double?[]
            {
                account.HasVolumeBefore ? account.VolumeBefore : null,
                account.HasVolumeAfter ? account.VolumeAfter : null,
            };
            return result["message"] = account.Message;
        case "gaps":
            var gaps = await mesh.GetGapsAsync(
                (double?)step["widest"] is { } widest ? new() { Widest = widest } : null
            );
            return result["gaps"] = gaps.Gaps.Select(gap =>
                new object?[]
                {
                    gap.Kind,
                    gap.Edges.As<uint>().Length / 2,
                    Math.Round(gap.Width, 3),
                    gap.HasVertex ? gap.Vertex : null,
                }
            );
        case "problems":
            var limits = new JsonObject { ["places"] = (uint?)step["places"], ["elements"] = (uint?)step["elements"] };
            problems = await mesh.GetProblemsAsync(GetProblemsRequest.Parser.ParseJson(limits.ToJsonString()));
            result["verdict"] = problems.Verdict.Text;
            result["solid"] = problems.Verdict.HasSolid ? problems.Verdict.Solid : null;
            return result["kinds"] = problems.Kinds.Select(it =>
                new object[]
                {
                    it.Kind,
                    it.Title,
                    it.Count,
                    it.Places.Count,
                    it.Places.Sum(place => place.Edges.As<uint>().Length / 2),
                    it.Places.Sum(place => place.Triangles.As<uint>().Length / 3),
                }
            );
        case "offer":
            var kind = problems.Kinds[(int)step["kind"]!];
            var offer = ((int?)step["place"] is { } index ? kind.Places[index].Fixes : kind.Fixes)[
                (int)step["button"]!
            ];
            fix = await mesh.GetFixAsync(offer.Request);
            result["title"] = offer.Title;
            return result["fixed"] = fix.Fixed;
        case "kinds":
            var loops = await mesh.GetLoopsAsync(new() { Handles = 9, Kinds = (bool)step["asked"]! });
            return result["kinds"] = loops.Handles.Select(loop => loop.Kind);
        case "repair":
            var wishes = new GetRepairRequest
            {
                Skip = { step["skip"].Deserialize<string[]>() ?? [] },
                Buried = (string?)step["buried"] ?? "",
                Solid = (bool?)step["solid"] ?? false,
                Fair = (bool?)step["fair"] ?? false,
            };
            if ((double?)step["thicken"] is { } width)
            {
                wishes.Thicken = width;
            }

            var repair = await mesh.GetRepairAsync(wishes);
            result["advice"] = repair.Advice.Count;
            result["steps"] = repair.Steps.Select(each => each.Name);
            result["left"] = repair.Left.Select(each => each.Code);
            result["solid"] = repair.Geometry.Solid;
            fix = repair.Fix;
            return await mesh.ApplyAsync(fix.Edit);
        case "reopen":
            var data = await mesh.GetMeshAsync();
            var copy = (await client.OpenAsync($"{name} copy", data, replace: true)).Report;
            result["placed"] = data.VertexIds.Length;
            result["unplaced"] = data.UnplacedVertexIds.Length;
            result["sum"] = data.Positions.ToArray().Sum();
            result["same"] = copy.Checksum == mesh.Report.Checksum && data.Checksum() == copy.Checksum;
            return copy;
        case "abandonHandles":
            for (uint i = 0; i < (int)step["count"]!; i++)
            {
                var handle = await client.AttachAsync(name);
                result["revision"] = (
                    await handle.ApplyAsync(new() { AddVertices = { new Vertex { Id = 1000 + i } } })
                ).Revision;
            }

            return null;
        case "begin":
            return begun = mesh.ApplyAsync(EditOf(step["edit"]), cancellation.Token);
        case "cancel":
            await cancellation.CancelAsync();
            return result["cancelled"] = await WasCancelledAsync();
        case "dispose":
            mesh.Dispose();
            return result["cancelled"] = await WasCancelledAsync();
        case "connect":
            var others = options with { Token = (string)step["token"]! };
            result["printed"] = $"{others}";
            return await new MorseClient(address, others).ListAsync();
        case "close":
            await mesh.CloseAsync();
            return null;
        default:
            throw new NotSupportedException($"{step["op"]}");
    }

    async Task<bool> WasCancelledAsync()
    {
        await begun.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return begun.IsCanceled || begun.Exception?.InnerException is RpcException { StatusCode: StatusCode.Cancelled };
    }

    static double LengthOf(double[] ends) =>
        Math.Sqrt(Enumerable.Range(0, 3).Sum(i => Math.Pow(ends[i + 3] - ends[i], 2)));

    static object[] RowOf(Blend blend) => [blend.Vertex, blend.Sources, blend.Weights];

    static Edit EditOf(JsonNode? fields) => Edit.Parser.ParseJson(fields!.ToJsonString());

    T[] Values<T>(string key) => step["mesh"]![key].Deserialize<T[]>() ?? [];

    MeshData Arrays() =>
        new()
        {
            Positions = Values<double>("positions"),
            VertexIds = Values<uint>("vertexIds"),
            Corners = Values<uint>("corners"),
            FaceSizes = Values<int>("faceSizes"),
            Edges = Values<uint>("edges"),
            Geometry = (bool?)step["geometry"],
        };
}
