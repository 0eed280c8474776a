using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>Only vertices of open edges are welded, others move only a little, and no wall is squashed.</summary>
internal static class MoveRules
{
    /// <summary>Of a body's size: the furthest that a vertex may be drawn back.</summary>
    public const double FurthestShare = 1e-3;

    /// <summary>Of a wall's or a gap's width: the most that a move may take from it.</summary>
    private const double MostOfAWall = 0.25;

    public static IEnumerable<Fault> Of(Evidence evidence) =>
        evidence.Moved.Count == 0 ? []
        : evidence.Has(Leave.ToReshape) ? ClosedWelds(evidence)
        : [.. ClosedWelds(evidence), .. FarMoves(evidence), .. SquashedWalls(evidence), .. NewCavities(evidence)];

    private static IEnumerable<Fault> ClosedWelds(Evidence evidence) =>
        from deed in evidence.Change.Deeds
        where deed is { ClosedWelds.Count: > 0, Draft.Width: > 0 }
        select evidence.At("weld a vertex that is on no open edge", deed.ClosedWelds);

    private static IEnumerable<Fault> FarMoves(Evidence evidence)
    {
        var (mesh, change) = (evidence.Mesh, evidence.Change);
        var moved = change.Deeds.SelectMany(deed => deed.Draft.Edit.MoveVertices).Select(move => move.Id).Distinct();
        foreach (var vertex in moved.Select(mesh.FindVertex).OfType<Vertex>())
        {
            double way = (mesh.At(vertex) - change.BlendOf(mesh.IdOf(vertex)).At(change.WasAt)).Norm;
            if (mesh.CornersAt(vertex).Exists(corner => way > FurthestShare * SizeAt(corner)))
            {
                yield return evidence.At("move a vertex by more than a thousandth of its body", [mesh.IdOf(vertex)]);
            }
        }

        double SizeAt(Side corner) => evidence.Bodies.SizeOfBody(evidence.State.SheetOf(corner));
    }

    /// <summary>Drawing the two layers of a doubled surface apart leaves a skin round a cavity where the body was.</summary>
    private static IEnumerable<Fault> NewCavities(Evidence evidence)
    {
        var sheets =
            evidence.Change.Vertices.Count == 0 ? [] : evidence.Moved.Keys.GroupBy(evidence.State.Topology.SheetOf);
        foreach (var sheet in sheets.Where(sheet => evidence.Geometry?.ShellOf(sheet.Key) is { SixVolumes.Sign: < 0 }))
        {
            double resolution = evidence.Bodies.ResolutionAt(sheet.Key);
            var sites = Site.On([.. sheet.Select(evidence.Mesh.OutlineOf)], most: 8);
            if (
                sites.Count > 0
                && sites.TrueForAll(site =>
                    evidence.Before.Before(site, resolution).IsOdd && evidence.After.IsBackedAt(site, resolution)
                )
            )
            {
                yield return evidence.At("hollow out a double-sided body", sheet);
            }
        }
    }

    /// <summary>Looks from where each face was, in the direction in which it went.</summary>
    private static IEnumerable<Fault> SquashedWalls(Evidence evidence)
    {
        var mesh = evidence.Mesh;

        foreach (var (face, source) in evidence.Geometry is null ? [] : evidence.Moved)
        {
            evidence.Cancellation.ThrowIfCancellationRequested();
            double resolution = evidence.Bodies.ResolutionAt(evidence.State.Topology.SheetOf(face));
            if (evidence.FurthestMove / MostOfAWall <= resolution)
            {
                continue;
            }

            var (before, after) = (evidence.OutlineBefore(face, source), mesh.OutlineOf(face));
            var normal = Measures.NormalOf(before).Unit;
            double shift = before.Zip(after, (from, to) => (to - from).Dot(normal)).Average();
            double reach = Math.Abs(shift) / MostOfAWall;
            if (reach > resolution && Site.Of(before) is { } site)
            {
                var ahead = site with { Normal = normal * Math.Sign(shift) };
                if (
                    evidence.Before.Clearance(ahead, resolution, reach) < reach
                    && evidence.Before.Before(ahead, resolution) is { IsOdd: true } or { IsAir: true }
                )
                {
                    yield return evidence.At(
                        "squash a thin wall or a narrow gap",
                        evidence.Change.CornersBefore(source.Face)
                    );
                }
            }
        }
    }
}
