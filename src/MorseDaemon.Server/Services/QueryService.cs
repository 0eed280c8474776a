using Grpc.Core;
using MorseDaemon.Analysis;
using MorseDaemon.Topology;
using MorseDaemon.V1;

namespace MorseDaemon.Server;

/// <summary>The calls of query_service.proto, which says what each promises.</summary>
[BindServiceMethod(typeof(QueryService), nameof(Bind))]
internal sealed class QueryService(QueryRunner runner) : V1.QueryService.QueryServiceBase
{
    public static void Bind(ServiceBinderBase binder, V1.QueryService.QueryServiceBase? service) =>
        V1.QueryService.BindService(new ChargingBinder(binder), service);

    public override Task GetHomology(
        GetHomologyRequest request,
        IServerStreamWriter<GetHomologyResponse> responseStream,
        ServerCallContext context
    )
    {
        var group = Topology.AbelianGroup.Parse(request.Coefficients.Length > 0 ? request.Coefficients : "Z");
        return request.HasComponent
            ? runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
                [Over(snapshot.Homology(request.Component, context.Cancellation()))]
            )
            : runner.AnswerFromReportAsync(request.Document, request.Stamp, responseStream, context, report =>
                Over((report.Summary.Betti, report.Summary.Torsion))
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
    ) => runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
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
        runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            snapshot.Matching().ToWire().Select(part => new GetGradientResponse { Gradient = part })
        );

    public override Task GetMorseFunction(
        GetMorseFunctionRequest request,
        IServerStreamWriter<GetMorseFunctionResponse> responseStream,
        ServerCallContext context
    ) =>
        runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            snapshot.MorseFunction().ToWire()
        );

    public override Task GetMorseComplex(
        GetMorseComplexRequest request,
        IServerStreamWriter<GetMorseComplexResponse> responseStream,
        ServerCallContext context
    ) => runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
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
        runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            Rows.Chunks(snapshot.Frame(request.Pruned)).Select(rows => new GetFrameResponse { Edges = rows })
        );

    public override Task GetPath(
        GetPathRequest request,
        IServerStreamWriter<GetPathResponse> responseStream,
        ServerCallContext context
    ) =>
        runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            Rows.Batches(snapshot.PathFrom(request.Start.FromWire()).Select(QueryMapping.ToWire))
                .Select(cells => new GetPathResponse { Cells = { cells } })
        );

    public override Task GetGenerators(
        GetGeneratorsRequest request,
        IServerStreamWriter<GetGeneratorsResponse> responseStream,
        ServerCallContext context
    )
    {
        var kinds = request.Kinds();
        return runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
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
        await runner.AnswerAsync(first.Document, first.Stamp, responseStream, context, async snapshot =>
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
    ) =>
        runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            request.Answer(snapshot, context.Cancellation())
        );

    public override Task GetFlippedFaces(
        GetFlippedFacesRequest request,
        IServerStreamWriter<GetFlippedFacesResponse> responseStream,
        ServerCallContext context
    ) =>
        runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            Rows.Chunks(snapshot.FlippedFaces(context.Cancellation()))
                .Select(rows => new GetFlippedFacesResponse { Faces = rows })
        );

    public override Task GetCrossings(
        GetCrossingsRequest request,
        IServerStreamWriter<GetCrossingsResponse> responseStream,
        ServerCallContext context
    ) =>
        runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            request.Answer(snapshot, context.Cancellation())
        );

    public override Task GetProblems(
        GetProblemsRequest request,
        IServerStreamWriter<GetProblemsResponse> responseStream,
        ServerCallContext context
    ) => runner.AnswerProblemsAsync(request, responseStream, context);

    public override Task GetFix(
        GetFixRequest request,
        IServerStreamWriter<GetFixResponse> responseStream,
        ServerCallContext context
    ) =>
        runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            request.Answer(snapshot, context.Cancellation())
        );

    public override Task GetGaps(
        GetGapsRequest request,
        IServerStreamWriter<GetGapsResponse> responseStream,
        ServerCallContext context
    ) =>
        runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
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
        runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            snapshot.Repair(request.FromWire(), null, context.Cancellation()).ToWire(snapshot.Report)
        );

    public override Task GetMesh(
        GetMeshRequest request,
        IServerStreamWriter<GetMeshResponse> responseStream,
        ServerCallContext context
    ) =>
        runner.AnswerAsync(request.Document, request.Stamp, responseStream, context, snapshot =>
            snapshot.Parts().Select(part => new GetMeshResponse { Chunks = { part.ToWire() } })
        );
}
