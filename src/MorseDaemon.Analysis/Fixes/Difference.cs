using System.Runtime.InteropServices;

namespace MorseDaemon.Analysis;

/// <summary>Writes a change as the one edit that leads from a mesh to what was made of it, with its account.</summary>
internal sealed class Difference(LiveMesh before, Change change)
{
    private readonly LiveMesh _after = change.Mesh;
    private readonly List<Draft> _drafts = change.Deeds.ConvertAll(deed => deed.Draft);

    public QuickFix ToFix(string title, int mended, int left, double? volumeBefore, double? volumeAfter)
    {
        var edit = ToEdit();
        var merges = Survivors();
        bool hasAreas = change.OldFaces.Count + change.Patches.Count > 0 && before.IsMeasurable();
        var account = new Account(
            hasAreas ? RemovedArea() : 0,
            hasAreas ? change.Patches.Sum(face => Measures.AreaOf(_after.OutlineOf(face))) : 0,
            Math.Max(WidthOf(edit, merges), FurthestBend()),
            volumeBefore,
            volumeAfter
        );
        return new(
            title,
            edit,
            edit.AddFaces.ToDictionary(face => face.Id, face => change.Faces[face.Id]),
            edit.AddVertices.ToDictionary(vertex => vertex.Id, vertex => change.Vertices[vertex.Id]),
            merges,
            account,
            mended,
            left
        );
    }

    private static bool Has(LiveMesh mesh, uint vertex) => mesh.FindVertex(vertex) is not null;

    private static Point? At(LiveMesh mesh, uint vertex) => mesh.PositionOf(mesh.FindVertex(vertex)!.Value);

    private Edit ToEdit()
    {
        var named = _drafts.SelectMany(draft => draft.Edit.RemoveEdges.Concat(draft.Edit.AddEdges));
        EdgeId[] edges = [.. named.Select(edge => edge.Sorted).Distinct()];
        var written = change.Faces.Keys.Order().Select(id => _after.Written(_after.FindFace(id)!.Value));
        var isAsBefore = written.ToLookup(face =>
            change.OldFaces.TryGetValue(face.Id, out var old) && old.Span.SequenceEqual(face.Corners.Span)
        );
        var moved = change.OldPositions.Where(old => Has(_after, old.Key) && old.Value != At(_after, old.Key));
        return new()
        {
            RemoveFaces = [.. change.OldFaces.Keys.Except(isAsBefore[true].Select(face => face.Id))],
            RemoveEdges = [.. edges.Where(id => before.IsDeclared(id) && !_after.IsDeclared(id))],
            RemoveVertices = [.. change.OldPositions.Keys.Where(id => !Has(_after, id))],
            AddVertices = [.. change.Vertices.Keys.Where(id => Has(_after, id)).Select(Placed)],
            AddEdges = [.. edges.Where(id => !before.IsDeclared(id) && _after.IsDeclared(id))],
            AddFaces = [.. isAsBefore[false]],
            MoveVertices = [.. moved.Select(old => Placed(old.Key))],
        };
    }

    /// <summary>Pieces are measured where they lay in their sources, so that a move removes no area.</summary>
    private double RemovedArea()
    {
        const double Rounding = 1e-9;
        var kept = new Dictionary<uint, double>();
        var partial = change
            .Faces.Values.Where(source => source is { IsPatch: false, Corners: not null })
            .Select(source => source.Face)
            .ToHashSet();
        foreach (
            var (id, source) in change.Faces.Where(face => !face.Value.IsPatch && partial.Contains(face.Value.Face))
        )
        {
            var outline = Array.ConvertAll(_after.Corners(_after.FindFace(id)!.Value), corner =>
                source.PlaceOf(_after.IdOf(corner)).At(change.WasAt)
            );
            kept[source.Face] = kept.GetValueOrDefault(source.Face) + Measures.AreaOf(outline);
        }

        return change
            .Removed.Concat(kept.Keys)
            .Sum(face =>
                Measures.AreaOf(change.OutlineBefore(face)) is var area
                && kept.GetValueOrDefault(face) < area * (1 - Rounding)
                    ? area - kept.GetValueOrDefault(face)
                    : 0
            );
    }

    private PlacedVertex Placed(uint vertex) => new(vertex, At(_after, vertex));

    private Dictionary<uint, uint> Survivors()
    {
        var survivors = new Dictionary<uint, uint>();
        foreach (var (id, into) in _drafts.SelectMany(draft => draft.Merges).Reverse())
        {
            survivors[id] = survivors.GetValueOrDefault(into, into);
        }

        return survivors.Where(pair => Has(before, pair.Key) && Has(_after, pair.Value)).ToDictionary();
    }

    /// <summary>An edge that is split at a vertex beside it is bent, though no vertex moves.</summary>
    private double FurthestBend() =>
        _drafts.Where(draft => draft.Edit.MoveVertices.Count == 0).Select(draft => draft.Width).DefaultIfEmpty().Max();

    /// <summary>
    /// A copy counts from where any vertex that it stands for was at first. A vertex that is wholly new counts from
    /// where it was made.
    /// </summary>
    private double WidthOf(Edit total, Dictionary<uint, uint> merges)
    {
        var starts = new Dictionary<uint, List<Point?>>();
        foreach (var draft in _drafts)
        {
            draft.Merges.ForEach(merge => StartsOf(merge.Into).AddRange(StartsOf(merge.Id)));
            foreach (var ((id, source), made) in draft.Vertices.Zip(draft.Edit.AddVertices))
            {
                starts[id] = source.IsCopy ? [.. StartsOf(source.Blend[0].Vertex)] : [made.Position];
            }
        }

        var ends = total
            .AddVertices.Concat(total.MoveVertices)
            .Select(vertex => vertex.Id)
            .Concat(merges.Values)
            .Distinct()
            .ToList();
        return ends.SelectMany(id => StartsOf(id).Select(start => (At(_after, id) - start)?.Length ?? 0))
            .DefaultIfEmpty()
            .Max();

        List<Point?> StartsOf(uint id) =>
            CollectionsMarshal.GetValueRefOrAddDefault(starts, id, out _) ??= [At(before, id)];
    }
}
