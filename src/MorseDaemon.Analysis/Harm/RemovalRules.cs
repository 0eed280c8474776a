using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Material stays material, air stays air, and what can be seen stays. So a face may go only if another covers it, if
/// it is hidden in material, or as part of a fin: a small piece that hangs on a body and encloses nothing.
/// </summary>
internal sealed class RemovalRules(Evidence evidence)
{
    /// <summary>A piece is looked at from this many of its faces, and from one in as many of the rest.</summary>
    private const int Samples = 16;

    private readonly Change _change = evidence.Change;
    private readonly LiveMesh _mesh = evidence.Mesh;
    private readonly HashSet<int> _enclosing = [];

    public IEnumerable<Fault> Faults()
    {
        foreach (var piece in Pieces())
        {
            evidence.Cancellation.ThrowIfCancellationRequested();
            if (Objection(piece) is { } reason)
            {
                yield return new(reason, [.. piece.SelectMany(face => face.Corners).Distinct()]);
            }
        }
    }

    private static IEnumerable<EdgeId> EdgesOf(Gone face) =>
        face.Corners.Select((corner, i) => new EdgeId(corner, face.Corners[(i + 1) % face.Corners.Length]).Sorted);

    /// <summary>The removed faces that hang together by edges that went too, each once, without those that were no loss.</summary>
    private IEnumerable<List<Gone>> Pieces()
    {
        // Faces that a weld collapses are judged with its moves.
        if (_change.Deeds.TrueForAll(deed => deed.Draft.Merges.Count > 0) || _change.Removed.Count == 0)
        {
            return [];
        }

        var welded = _change.Deeds.Where(deed => deed.Draft.Merges.Count > 0).SelectMany(deed => deed.Undo.AddFaces);
        var faces = _change
            .Removed.Except(welded.Select(face => face.Id))
            .Select(id => new Gone(_change.CornersBefore(id), _change.OutlineBefore(id)))
            .Where(face => !Triangulator.IsOnALine(face.Outline) && !HasTwinLeft(face))
            .DistinctBy(face => string.Join(' ', face.Corners.Order()))
            .ToList();
        var sets = new DisjointSets(faces.Count);
        var firstOn = new Dictionary<EdgeId, int>();
        foreach (var (index, face) in faces.Index())
        {
            foreach (
                var edge in EdgesOf(face).Where(edge => _mesh.FindEdge(edge) is null && !firstOn.TryAdd(edge, index))
            )
            {
                sets.Join(index, firstOn[edge]);
            }
        }

        return faces.Index().GroupBy(each => sets.Find(each.Index), each => each.Item).Select(piece => piece.ToList());
    }

    private bool HasTwinLeft(Gone face) =>
        _mesh.FindEdge(new(face.Corners[0], face.Corners[1])) is { } edge
        && _mesh
            .SidesOn(edge)
            .Select(_mesh.Complex.FaceOf)
            .Where(other => _mesh.Complex.Length(other) == face.Corners.Length)
            .Any(other => _mesh.Corners(other).Select(_mesh.IdOf).Order().SequenceEqual(face.Corners.Order()));

    /// <summary>Null if the piece may go.</summary>
    private string? Objection(List<Gone> piece)
    {
        if (evidence.Geometry is null)
        {
            return "not have been tested, for the geometry is incomplete";
        }

        Point[] points = [.. piece.SelectMany(face => face.Outline)];
        var (free, opened, host) = Attachment(piece, points);
        double size = Box.Of(points).DiagonalTimes(1);
        double resolution = host is { } near
            ? Math.Max(ResolutionAt(near), Sounding.Resolution(size))
            : Sounding.Resolution(size);
        double area = piece.Sum(face => Measures.AreaOf(face.Outline));
        bool isFlat = Rounding.IsFlat(points, Measures.NormalOf(piece[0].Outline));

        // A flat piece bounds material only as part of a surface, whose other faces would hold its tips.
        var root = piece
            .SelectMany(EdgesOf)
            .Where(edge => _mesh.FindEdge(edge) is not null)
            .SelectMany(edge => new[] { edge.A, edge.B });
        var tips = piece.SelectMany(face => face.Corners).Except(root).Select(_mesh.FindVertex).OfType<Vertex>();
        if (isFlat && free > 0 && !tips.Any(_mesh.IsOnOpenEdge) && MayGoAsAFin(area))
        {
            return null;
        }

        var samples = Site.Spread(piece, Samples + (piece.Count / Samples)).ToList();
        double sampled = samples.Sum(face => Measures.AreaOf(face.Outline));
        double seen = 0;
        foreach (var face in samples)
        {
            switch (Look(face, resolution))
            {
                case Sight.Seen:
                    seen += Measures.AreaOf(face.Outline);
                    break;
                case Sight.LostMaterial when !evidence.Has(Leave.ToReshape):
                    return "delete a body or a wall";
                case Sight.LostAir when !evidence.Has(Leave.ToReshape):
                    return "fill a cavity";
            }
        }

        return seen == 0 || MayGoAsAFin(area * seen / sampled)
            ? null
            : "delete a surface that can be seen and is no small fin on a body";

        bool MayGoAsAFin(double visible) =>
            opened < Math.Max(1, free)
            && host is { } face
            && visible < FinSearch.LargestShare * evidence.Bodies.AreaOfBody(SheetOf(face))
            && Encloses(face);
    }

    private int SheetOf(Face face) => evidence.State.Topology.SheetOf(face);

    private double ResolutionAt(Face face) => evidence.Bodies.ResolutionAt(SheetOf(face));

    /// <summary>
    /// How many of a piece's edges were free, how many are open now that it is gone, and a face of the largest body
    /// that it hung on or lay along.
    /// </summary>
    private (int Free, int Opened, Face? Host) Attachment(List<Gone> piece, Point[] points)
    {
        var (free, opened) = (0, 0);
        var hosts = new List<Face>();
        foreach (var (id, sides) in piece.SelectMany(EdgesOf).CountBy(edge => edge))
        {
            var staying = _mesh.FindEdge(id) is { } edge ? _mesh.SidesOn(edge) : [];
            free += staying.Count == 0 && sides == 1 ? 1 : 0;
            opened += staying.Count == 1 ? 1 : 0;
            hosts.AddRange(staying.Select(_mesh.Complex.FaceOf));
        }

        if (hosts.Count == 0)
        {
            var box = Box.Of(points);
            hosts = evidence.Geometry!.FacesNear(box.Widened(box.DiagonalTimes(CrackSearch.UsualShare)));
        }

        return (free, opened, hosts.Count == 0 ? null : hosts.MaxBy(face => evidence.Bodies.AreaOfBody(SheetOf(face))));
    }

    /// <summary>An open sheet is no body, and what hangs on it may be as much the model as it is.</summary>
    private bool Encloses(Face face)
    {
        int body = evidence.Bodies.Of(SheetOf(face));
        if (_enclosing.Contains(body))
        {
            return true;
        }

        var outlines = evidence.State.Topology.SheetThrough(face).Take(Samples * Samples).Select(_mesh.OutlineOf);
        return evidence.After.BoundsMaterial([.. outlines], ResolutionAt(face)) && _enclosing.Add(body);
    }

    private Sight Look(Gone face, double resolution)
    {
        if (Site.Of(face.Outline) is not { } site || evidence.After.IsCovered(site, resolution))
        {
            return Sight.Hidden;
        }

        var sight = Sight.Hidden;
        foreach (var side in (Site[])[site, site.Reversed])
        {
            var point = evidence.Before.PointBefore(side, resolution);
            var (before, after) = (evidence.Before.At(point, resolution), evidence.After.At(point, resolution));
            if (before.IsWalledIn && after.IsAir)
            {
                return Sight.LostMaterial;
            }

            if (before.IsAir && after.IsMaterial)
            {
                return Sight.LostAir;
            }

            sight = after.IsInTheOpen ? Sight.Seen : sight;
        }

        return sight;
    }

    private enum Sight
    {
        Hidden,
        Seen,
        LostMaterial,
        LostAir,
    }

    private sealed record Gone(uint[] Corners, Point[] Outline);
}
