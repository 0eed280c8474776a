using MorseDaemon.Analysis;
using MorseDaemon.V1;

namespace MorseDaemon.Server;

/// <summary>The requests that have choices to read, and what each then asks of a snapshot.</summary>
internal static class QueryRequests
{
    public static CycleKinds Kinds(this GetGeneratorsRequest request)
    {
        var ofDimension = request.Dimension switch
        {
            0 => CycleKinds.All,
            1 => ~CycleKinds.Shells,
            2 => CycleKinds.Shells,
            _ => throw Failure.Invalid("Generators have dimension 1 or 2."),
        };
        return (request.TorsionOnly ? CycleKinds.Torsion : CycleKinds.All) & ofDimension;
    }

    public static IEnumerable<GetLoopsResponse> Answer(
        this GetLoopsRequest request,
        Snapshot snapshot,
        CancellationToken cancellation
    )
    {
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
    }

    public static IEnumerable<GetCrossingsResponse> Answer(
        this GetCrossingsRequest request,
        Snapshot snapshot,
        CancellationToken cancellation
    )
    {
        if (snapshot.Crossings(cancellation) is not { } groups)
        {
            return [new() { Incomplete = true }];
        }

        var wanted = groups.Take(request.Limit == 0 ? int.MaxValue : Count(request.Limit));
        return Rows.Batches(wanted.SelectMany(QueryMapping.ToWire))
            .Select(parts => new GetCrossingsResponse { Crossings = { parts } });
    }

    public static IEnumerable<GetFixResponse> Answer(
        this GetFixRequest request,
        Snapshot snapshot,
        CancellationToken cancellation
    )
    {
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
            GetFixRequest.TargetOneofCase.Step => snapshot.FixStep(request.Step, request.Choice, reasons, cancellation),
            GetFixRequest.TargetOneofCase.Handle => snapshot.RemoveHandle([.. request.Handle.Vertices], cancellation),
            GetFixRequest.TargetOneofCase.ShortestHandles => snapshot.RemoveShortestHandles(
                Count(request.ShortestHandles),
                cancellation
            ),
            GetFixRequest.TargetOneofCase.HandlesUpTo => snapshot.RemoveHandlesUpTo(request.HandlesUpTo, cancellation),
            _ => throw Failure.Invalid("The request names no diagnostic, code, step or handle to fix."),
        };
        return (fix?.ToWire(snapshot.Report) ?? []).Concat(
            reasons.Select(reason => new GetFixResponse { Reasons = { reason } })
        );
    }

    private static List<EdgeLoop> HandlesOf(Snapshot snapshot, GetLoopsRequest request, CancellationToken cancellation)
    {
        var handles = snapshot.Handles(Count(request.Handles), cancellation);
        return request.Kinds || snapshot.Report.Summary.Geometry is not null
            ? snapshot.WithKinds(handles, cancellation)
            : handles;
    }

    private static int Count(uint wanted) => (int)Math.Min(wanted, int.MaxValue);
}
