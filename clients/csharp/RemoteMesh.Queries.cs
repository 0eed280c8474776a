using Google.Protobuf;
using Grpc.Core;
using MorseDaemon.V1;

namespace MorseDaemon.Client;

// The queries of query_service.proto. Each fills in the document's name, and puts the responses together.
public sealed partial class RemoteMesh
{
    public Task<GetHomologyResponse> GetHomologyAsync(
        GetHomologyRequest? request = null,
        CancellationToken cancellation = default
    ) => AskAsync(_link.Queries.GetHomology, request ?? new(), cancellation);

    public Task<GetPiecesResponse> GetPiecesAsync(
        GetPiecesRequest? request = null,
        CancellationToken cancellation = default
    ) => AskAsync(_link.Queries.GetPieces, request ?? new(), cancellation);

    public Task<GetGradientResponse> GetGradientAsync(
        GetGradientRequest? request = null,
        CancellationToken cancellation = default
    ) => AskAsync(_link.Queries.GetGradient, request ?? new(), cancellation);

    public Task<GetMorseFunctionResponse> GetMorseFunctionAsync(
        GetMorseFunctionRequest? request = null,
        CancellationToken cancellation = default
    ) => AskAsync(_link.Queries.GetMorseFunction, request ?? new(), cancellation);

    public Task<GetMorseComplexResponse> GetMorseComplexAsync(
        GetMorseComplexRequest? request = null,
        CancellationToken cancellation = default
    ) => AskAsync(_link.Queries.GetMorseComplex, request ?? new(), cancellation);

    public Task<GetFrameResponse> GetFrameAsync(
        GetFrameRequest? request = null,
        CancellationToken cancellation = default
    ) => AskAsync(_link.Queries.GetFrame, request ?? new(), cancellation);

    public Task<GetPathResponse> GetPathAsync(GetPathRequest request, CancellationToken cancellation = default) =>
        AskAsync(_link.Queries.GetPath, request, cancellation);

    public Task<GetGeneratorsResponse> GetGeneratorsAsync(
        GetGeneratorsRequest? request = null,
        CancellationToken cancellation = default
    ) => AskAsync(_link.Queries.GetGenerators, request ?? new(), cancellation);

    public Task<GetLoopsResponse> GetLoopsAsync(GetLoopsRequest request, CancellationToken cancellation = default) =>
        AskAsync(_link.Queries.GetLoops, request, cancellation);

    public Task<GetFlippedFacesResponse> GetFlippedFacesAsync(
        GetFlippedFacesRequest? request = null,
        CancellationToken cancellation = default
    ) => AskAsync(_link.Queries.GetFlippedFaces, request ?? new(), cancellation);

    public Task<GetCrossingsResponse> GetCrossingsAsync(
        GetCrossingsRequest? request = null,
        CancellationToken cancellation = default
    ) => AskAsync(_link.Queries.GetCrossings, request ?? new(), cancellation);

    /// <summary>The verdict and the problems. Each offer's request can be given to <see cref="GetFixAsync"/>.</summary>
    public Task<GetProblemsResponse> GetProblemsAsync(
        GetProblemsRequest? request = null,
        CancellationToken cancellation = default
    ) => AskAsync(_link.Queries.GetProblems, request ?? new(), cancellation);

    public Task<GetFixResponse> GetFixAsync(GetFixRequest request, CancellationToken cancellation = default) =>
        AskAsync(_link.Queries.GetFix, request, cancellation);

    public Task<GetGapsResponse> GetGapsAsync(
        GetGapsRequest? request = null,
        CancellationToken cancellation = default
    ) => AskAsync(_link.Queries.GetGaps, request ?? new(), cancellation);

    /// <summary>Plans a repair. Apply its <c>Fix.Edit</c>, which is empty if there is nothing to mend.</summary>
    public Task<GetRepairResponse> GetRepairAsync(
        GetRepairRequest? request = null,
        CancellationToken cancellation = default
    ) => AskAsync(_link.Queries.GetRepair, request ?? new(), cancellation);

    /// <summary>Reads the mesh back, with all ids and face sizes, in a form that opens as the same mesh.</summary>
    public async Task<MeshData> GetMeshAsync(GetMeshRequest? request = null, CancellationToken cancellation = default)
    {
        var response = await AskAsync<GetMeshRequest, GetMeshResponse>(
                _link.Queries.GetMesh,
                request ?? new(),
                cancellation
            )
            .ConfigureAwait(false);
        return MeshData.FromChunks(response.Chunks);
    }

    /// <summary>The request's arrays may have any size.</summary>
    public Task<OptimizeGradientResponse> OptimizeGradientAsync(
        OptimizeGradientRequest request,
        CancellationToken cancellation = default
    ) =>
        _link.CallAsync(
            Name,
            async options =>
            {
                using var call = _link.Queries.OptimizeGradient(options);
                IEnumerable<OptimizeGradientRequest> requests =
                [
                    new()
                    {
                        Document = Name,
                        Stamp = Pinned(request.Stamp),
                        Direction = request.Direction,
                    },
                    .. Parts(request.Gradient?.VertexPairs)
                        .Select(part => new OptimizeGradientRequest { Gradient = new() { VertexPairs = part } }),
                    .. Parts(request.Gradient?.FacePairs)
                        .Select(part => new OptimizeGradientRequest { Gradient = new() { FacePairs = part } }),
                    .. Parts(request.FieldVertices)
                        .Select(part => new OptimizeGradientRequest { FieldVertices = part }),
                    .. Parts(request.FieldValues).Select(part => new OptimizeGradientRequest { FieldValues = part }),
                ];
                await Link.WriteAllAsync(call.RequestStream, requests).ConfigureAwait(false);
                return await Responses.MergeAsync(call.ResponseStream).ConfigureAwait(false);
            },
            cancellation
        );

    // A multiple of every row's size.
    private static IEnumerable<ByteString> Parts(ByteString? array) =>
        (array ?? ByteString.Empty).Chunk(24 << 15).Select(part => UnsafeByteOperations.UnsafeWrap(part));

    private Stamp Pinned(Stamp? given) =>
        new() { Epoch = given is { Epoch: not 0 } ? given.Epoch : Report.Epoch, Revision = given?.Revision ?? 0 };

    private Task<TResponse> AskAsync<TRequest, TResponse>(
        Func<TRequest, CallOptions, AsyncServerStreamingCall<TResponse>> start,
        TRequest request,
        CancellationToken cancellation
    )
        where TRequest : IMessage<TRequest>
        where TResponse : IMessage<TResponse>, new()
    {
        request = request.Clone();
        request.Descriptor.Fields["document"].Accessor.SetValue(request, Name);
        if (request.Descriptor.FindFieldByName("stamp")?.Accessor is { } stamp)
        {
            stamp.SetValue(request, Pinned((Stamp?)stamp.GetValue(request)));
        }

        return _link.CallAsync(
            Name,
            async options =>
            {
                using var call = start(request, options);
                return await Responses.MergeAsync(call.ResponseStream).ConfigureAwait(false);
            },
            cancellation
        );
    }
}
