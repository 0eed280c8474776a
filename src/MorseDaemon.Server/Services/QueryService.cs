using Google.Protobuf;
using Grpc.Core;
using MorseDaemon.Analysis;
using MorseDaemon.Topology;
using MorseDaemon.V1;

namespace MorseDaemon.Server;

/// <summary>The calls of query_service.proto, which says what each promises.</summary>
[BindServiceMethod(typeof(QueryService), nameof(Bind))]
internal sealed class QueryService(DocumentRegistry documents, Budget budget) : V1.QueryService.QueryServiceBase
{
    private const int StampField = 1;

    public static void Bind(ServiceBinderBase binder, V1.QueryService.QueryServiceBase? service) =>
        V1.QueryService.BindService(new ChargingBinder(binder), service);

    public override async Task GetHomology(
        GetHomologyRequest request,
        IServerStreamWriter<GetHomologyResponse> responseStream,
        ServerCallContext context
    )
    {
        var group = Topology.AbelianGroup.Parse(request.Coefficients.Length > 0 ? request.Coefficients : "Z");
        if (request.HasComponent)
        {
            await AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
                [Over(snapshot.Homology(request.Component, context.Cancellation()))]
            );
            return;
        }

        // The whole mesh's homology is in its latest report, and needs no copy.
        var hosted = await documents.GetAsync(request.Document, request.Stamp?.Epoch ?? 0, context.Cancellation());
        var report = await hosted.ReadAsync(
            document => Stamped(document, request.Stamp).Latest,
            context.Cancellation()
        );
        await WriteAsync(
            [Over((report.Summary.Betti, report.Summary.Torsion))],
            report,
            responseStream,
            context.Cancellation()
        );

        GetHomologyResponse Over((Topology.ByDimension Betti, IReadOnlyList<Topology.CyclicFactor> Torsion) integer) =>
            new()
            {
                Groups =
                {
                    group.Homology(integer.Betti, integer.Torsion, request.Cohomology).Select(QueryMapping.ToWire),
                },
            };
    }

    public override Task GetPieces(
        GetPiecesRequest request,
        IServerStreamWriter<GetPiecesResponse> responseStream,
        ServerCallContext context
    ) => AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
        {
            var (components, sheets) = snapshot.Tables(context.Cancellation());
            return Batches(components)
                .Select(rows => new GetPiecesResponse { Components = { rows } })
                .Concat(Batches(sheets).Select(rows => new GetPiecesResponse { Sheets = { rows } }));

            static IEnumerable<List<V1.Piece>> Batches(List<Analysis.Piece> table) =>
                Rows.Batches(table.Select(QueryMapping.ToWire));
        });

    public override Task GetGradient(
        GetGradientRequest request,
        IServerStreamWriter<GetGradientResponse> responseStream,
        ServerCallContext context
    ) =>
        AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            snapshot.Matching().ToWire().Select(part => new GetGradientResponse { Gradient = part })
        );

    public override Task GetMorseFunction(
        GetMorseFunctionRequest request,
        IServerStreamWriter<GetMorseFunctionResponse> responseStream,
        ServerCallContext context
    ) =>
        AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            snapshot.MorseFunction().ToWire()
        );

    public override Task GetMorseComplex(
        GetMorseComplexRequest request,
        IServerStreamWriter<GetMorseComplexResponse> responseStream,
        ServerCallContext context
    ) => AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
        {
            var (critical, boundary) = snapshot.MorseComplex(request.HasComponent ? request.Component : null);
            return critical
                .ToWire()
                .Select(cells => new GetMorseComplexResponse { Critical = cells })
                .Concat(Rows.Chunks(boundary).Select(rows => new GetMorseComplexResponse { Boundary = rows }));
        });

    public override Task GetFrame(
        GetFrameRequest request,
        IServerStreamWriter<GetFrameResponse> responseStream,
        ServerCallContext context
    ) =>
        AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            Rows.Chunks(snapshot.Frame(request.Pruned)).Select(rows => new GetFrameResponse { Edges = rows })
        );

    public override Task GetPath(
        GetPathRequest request,
        IServerStreamWriter<GetPathResponse> responseStream,
        ServerCallContext context
    ) =>
        AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            Rows.Batches(snapshot.PathFrom(request.Start.FromWire()).Select(QueryMapping.ToWire))
                .Select(cells => new GetPathResponse { Cells = { cells } })
        );

    public override Task GetGenerators(
        GetGeneratorsRequest request,
        IServerStreamWriter<GetGeneratorsResponse> responseStream,
        ServerCallContext context
    )
    {
        var ofDimension = request.Dimension switch
        {
            0 => CycleKinds.All,
            1 => ~CycleKinds.Shells,
            2 => CycleKinds.Shells,
            _ => throw Failure.Invalid("Generators have dimension 1 or 2."),
        };
        var kinds = (request.TorsionOnly ? CycleKinds.Torsion : CycleKinds.All) & ofDimension;
        return AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            Rows.Batches(
                    snapshot
                        .Generators(kinds, request.HasComponent ? request.Component : null, context.Cancellation())
                        .SelectMany(QueryMapping.ToWire)
                )
                .Select(generators => new GetGeneratorsResponse { Generators = { generators } })
        );
    }

    public override async Task OptimizeGradient(
        IAsyncStreamReader<OptimizeGradientRequest> requestStream,
        IServerStreamWriter<OptimizeGradientResponse> responseStream,
        ServerCallContext context
    )
    {
        var cancellation = context.Cancellation();
        var first = await requestStream.FirstAsync(cancellation);
        await AnswerAsync(first.Document, first.Stamp, responseStream, context, async snapshot =>
        {
            var start = new GradientInput(first, snapshot);
            await requestStream.ForEachFromCurrentAsync(start.Add, cancellation);
            return start.Optimise(cancellation).ToWire(first.PackCancellations);
        });
    }

    public override Task GetLoops(
        GetLoopsRequest request,
        IServerStreamWriter<GetLoopsResponse> responseStream,
        ServerCallContext context
    ) => AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
        {
            var cancellation = context.Cancellation();
            var holes =
                request.Holes == 0 || snapshot.Report.Summary.Closed
                    ? []
                    : snapshot.Holes(cancellation).Select(hole => hole.Rim);
            var handles = Batches(HandlesOf(snapshot, request, cancellation));
            var twists = Batches(snapshot.Twists(Count(request.Twists), cancellation));
            var longestRims = Batches(holes.OrderByDescending(rim => rim.Length).Take(Count(request.Holes)));
            return handles
                .Select(loops => new GetLoopsResponse { Handles = { loops } })
                .Concat(twists.Select(loops => new GetLoopsResponse { Twists = { loops } }))
                .Concat(longestRims.Select(loops => new GetLoopsResponse { Holes = { loops } }));

            static IEnumerable<List<Loop>> Batches(IEnumerable<EdgeLoop> loops) =>
                Rows.Batches(loops.Select(QueryMapping.ToWire));
        });

    public override Task GetFlippedFaces(
        GetFlippedFacesRequest request,
        IServerStreamWriter<GetFlippedFacesResponse> responseStream,
        ServerCallContext context
    ) =>
        AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            Rows.Chunks(snapshot.FlippedFaces(context.Cancellation()))
                .Select(rows => new GetFlippedFacesResponse { Faces = rows })
        );

    public override Task GetCrossings(
        GetCrossingsRequest request,
        IServerStreamWriter<GetCrossingsResponse> responseStream,
        ServerCallContext context
    ) => AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
        {
            if (snapshot.Crossings(context.Cancellation()) is not { } groups)
            {
                return [new() { Incomplete = true }];
            }

            var wanted = groups.Take(request.Limit == 0 ? int.MaxValue : Count(request.Limit));
            return Rows.Batches(wanted.SelectMany(QueryMapping.ToWire))
                .Select(parts => new GetCrossingsResponse { Crossings = { parts } });
        });

    public override Task GetFix(
        GetFixRequest request,
        IServerStreamWriter<GetFixResponse> responseStream,
        ServerCallContext context
    ) => AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
        {
            var cancellation = context.Cancellation();
            var reasons = new List<string>();
            var fix = request.TargetCase switch
            {
                GetFixRequest.TargetOneofCase.Diagnostic => snapshot.Fix(
                    CodeNames.Parse(request.Diagnostic.Split(':', 2)[0]),
                    request.Diagnostic,
                    request.Choice,
                    reasons,
                    cancellation
                ),
                GetFixRequest.TargetOneofCase.Code => snapshot.Fix(
                    CodeNames.Parse(request.Code),
                    null,
                    request.Choice,
                    reasons,
                    cancellation
                ),
                GetFixRequest.TargetOneofCase.Step => snapshot.FixStep(
                    request.Step,
                    request.Choice,
                    reasons,
                    cancellation
                ),
                GetFixRequest.TargetOneofCase.Handle => snapshot.RemoveHandle(
                    [.. request.Handle.Vertices],
                    cancellation
                ),
                GetFixRequest.TargetOneofCase.ShortestHandles => snapshot.RemoveShortestHandles(
                    Count(request.ShortestHandles),
                    cancellation
                ),
                GetFixRequest.TargetOneofCase.HandlesUpTo => snapshot.RemoveHandlesUpTo(
                    request.HandlesUpTo,
                    cancellation
                ),
                _ => throw Failure.Invalid("The request names no diagnostic, code, step or handle to fix."),
            };
            return (fix?.ToWire(snapshot.Report) ?? []).Concat(
                reasons.Select(reason => new GetFixResponse { Reasons = { reason } })
            );
        });

    public override Task GetGaps(
        GetGapsRequest request,
        IServerStreamWriter<GetGapsResponse> responseStream,
        ServerCallContext context
    ) =>
        AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            Rows.Batches(
                    snapshot
                        .Gaps(request.HasWidest ? request.Widest : null, context.Cancellation())
                        .SelectMany(RepairMapping.ToWire)
                )
                .Select(gaps => new GetGapsResponse { Gaps = { gaps } })
        );

    public override Task GetRepair(
        GetRepairRequest request,
        IServerStreamWriter<GetRepairResponse> responseStream,
        ServerCallContext context
    ) =>
        AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            snapshot.Repair(request.FromWire(), null, context.Cancellation()).ToWire(snapshot.Report)
        );

    public override Task GetMesh(
        GetMeshRequest request,
        IServerStreamWriter<GetMeshResponse> responseStream,
        ServerCallContext context
    ) =>
        AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            snapshot.Parts().Select(part => new GetMeshResponse { Chunks = { part.ToWire() } })
        );

    private static List<EdgeLoop> HandlesOf(Snapshot snapshot, GetLoopsRequest request, CancellationToken cancellation)
    {
        var handles = snapshot.Handles(Count(request.Handles), cancellation);
        return request.Kinds || snapshot.Report.Summary.Geometry is not null
            ? snapshot.WithKinds(handles, cancellation)
            : handles;
    }

    private static int Count(uint wanted) => (int)Math.Min(wanted, int.MaxValue);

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
        foreach (var response in responses.DefaultIfEmpty(new()))
        {
            response
                .Descriptor.Fields[StampField]
                .Accessor.SetValue(response, new Stamp { Epoch = report.Epoch, Revision = report.Revision });
            await stream.WriteAsync(response, cancellation);
        }
    }

    private Task AnswerAsync<T>(
        string name,
        Stamp? stamp,
        IServerStreamWriter<T> stream,
        ServerCallContext context,
        Func<Snapshot, IEnumerable<T>> answer
    )
        where T : IMessage, new() =>
        AnswerAsync(name, stamp, stream, context, snapshot => Task.FromResult(answer(snapshot)));

    private async Task AnswerAsync<T>(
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
}
