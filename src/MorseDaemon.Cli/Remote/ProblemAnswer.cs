using Grpc.Core;
using MorseDaemon.Analysis;
using MorseDaemon.Client;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>A daemon's verdict and list of problems, for a person.</summary>
internal static class ProblemAnswer
{
    public static Page AddTo(Page page, V1.GetProblemsResponse list)
    {
        var verdict = list.Verdict;
        page.Line(Printable.Of(verdict.Text), ProblemText.ToneOf(verdict.HasSolid ? verdict.Solid : null));
        return page.Problems(list.Kinds.Select(GroupOf), "--places", place =>
            list.PartVerdicts.Count == 0 ? "" : $"In part {place.Part}: "
        );
    }

    /// <summary>The verdict and the measures at a report's revision. Null if the document has no geometry.</summary>
    public static async Task<string?> VerdictAsync(RemoteMesh mesh, V1.Report report, CancellationToken cancellation)
    {
        if (report.Geometry is not { } geometry)
        {
            return null;
        }

        string measures = Wording.Measures(geometry.Solid, geometry.HasVolume ? geometry.Volume : null, geometry.Area);
        return Printable.Of(await TextAsync()) + (geometry.Incomplete ? "" : $"; {measures}");

        async Task<string> TextAsync()
        {
            try
            {
                var stamp = new V1.Stamp { Epoch = report.Epoch, Revision = report.Revision };
                return (await mesh.GetProblemsAsync(new() { Stamp = stamp, Places = 0 }, cancellation)).Verdict.Text;
            }
            catch (RpcException error) when (error.StatusCode is StatusCode.Unimplemented or StatusCode.Aborted)
            {
                // A daemon of 0.2 has no list, and that of a revision is gone once someone edits.
                return Wording.Solidity(geometry.Incomplete, geometry.Reason);
            }
        }
    }

    private static ProblemGroup GroupOf(V1.ProblemKind kind)
    {
        var severity = Enum.TryParse<Severity>($"{kind.Severity}", out var known) ? known : Severity.Info;
        var described = new ProblemKind(kind.Kind, kind.Title, "", severity, default, kind.Explanation);
        return new(described, (int)kind.Count, [.. kind.Places.Select(PlaceOf)]);
    }

    private static Problem PlaceOf(V1.ProblemPlace place) =>
        new(place.Message, place.Position?.ToPoint(), place.Box.ToBox()) { Part = (int)place.Part };
}
