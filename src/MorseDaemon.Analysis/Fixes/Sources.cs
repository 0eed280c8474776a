namespace MorseDaemon.Analysis;

/// <summary>One term of a weighted mean of vertices. The weights of a mean add up to 1.</summary>
public readonly record struct Share(uint Vertex, double Weight);

/// <summary>Where a vertex that a fix adds gets its other data, such as its shape keys and bone weights.</summary>
/// <param name="IsCopy">It was split from one vertex, and stands for the same point of the surface.</param>
/// <param name="Blend">Vertices of the mesh before the fix. The new one may lie a little off their mean.</param>
public sealed record VertexSource(bool IsCopy, Share[] Blend);

/// <summary>Where a face that a fix adds or changes gets its other data, such as its material and UVs.</summary>
/// <param name="Face">A face of the mesh before the fix.</param>
/// <param name="IsPatch">It is new surface beside that face. Otherwise it is a piece of it: all of it, or a part.</param>
/// <param name="IsFlipped">A piece that is wound against its source.</param>
/// <param name="Corners">
/// For each corner of a piece that is no corner of its source, its place there as a mean of the source's corners.
/// </param>
public readonly record struct FaceSource(
    uint Face,
    bool IsPatch = false,
    bool IsFlipped = false,
    IReadOnlyDictionary<uint, Share[]>? Corners = null
)
{
    /// <summary>Where in the source a corner of the piece lies.</summary>
    public Share[] PlaceOf(uint corner) => Corners?.GetValueOrDefault(corner) ?? Blends.Of(corner);

    /// <summary>The same face in terms of an earlier mesh, given where its source came from.</summary>
    internal FaceSource After(FaceSource earlier, ReadOnlySpan<uint> corners)
    {
        if (IsPatch || earlier.IsPatch)
        {
            return new(earlier.Face, IsPatch: true);
        }

        var composed = this with { Face = earlier.Face, IsFlipped = IsFlipped != earlier.IsFlipped };
        if (earlier.Corners is null)
        {
            return composed;
        }

        var places = new Dictionary<uint, Share[]>();
        foreach (uint corner in corners)
        {
            var place = PlaceOf(corner).Expanded(earlier.PlaceOf);
            if (!place.IsJust(corner))
            {
                places[corner] = place;
            }
        }

        return composed with
        {
            Corners = places.Count == 0 ? null : places,
        };
    }
}

/// <summary>Weighted means of vertices.</summary>
internal static class Blends
{
    public static Share[] Of(uint vertex) => [new(vertex, 1)];

    public static Share[] Between(uint from, uint to, double along) => [new(from, 1 - along), new(to, along)];

    public static Share[] MeanOf(IReadOnlyCollection<uint> vertices) =>
        vertices.Select(vertex => new Share(vertex, 1.0 / vertices.Count)).ToArray().Expanded(Of);

    /// <summary>The weights of a point in a triangle, leaving out those that are 0.</summary>
    public static Share[] Within(LiveMesh mesh, Topology.Vertex a, Topology.Vertex b, Topology.Vertex c, Point point)
    {
        var (p, q, r) = (mesh.At(a) - point, mesh.At(b) - point, mesh.At(c) - point);
        var (u, v, w) = (q.Cross(r).Norm, r.Cross(p).Norm, p.Cross(q).Norm);
        double sum = u + v + w;
        Share[] all = [new(mesh.IdOf(a), u / sum), new(mesh.IdOf(b), v / sum), new(mesh.IdOf(c), w / sum)];
        const double Nothing = 1e-14;
        return sum > 0 ? Array.FindAll(all, share => share.Weight > Nothing) : Of(mesh.IdOf(a));
    }

    public static bool IsJust(this Share[] blend, uint vertex) => blend is [var only] && only.Vertex == vertex;

    /// <summary>Puts a mean in place of each vertex. Each vertex is then named once, and the first stays first.</summary>
    public static Share[] Expanded(this Share[] blend, Func<uint, Share[]> blendOf)
    {
        if (blend is [var only])
        {
            return blendOf(only.Vertex);
        }

        var weights = new OrderedDictionary<uint, double>();
        foreach (var outer in blend)
        {
            foreach (var inner in blendOf(outer.Vertex))
            {
                weights[inner.Vertex] = weights.GetValueOrDefault(inner.Vertex) + (outer.Weight * inner.Weight);
            }
        }

        return [.. weights.Select(term => new Share(term.Key, term.Value))];
    }

    public static Point At(this Share[] blend, Func<uint, Point> positionOf)
    {
        // Differences keep the digits that a mesh far from the origin would lose.
        var origin = positionOf(blend[0].Vertex);
        return origin + blend.Select(share => (positionOf(share.Vertex) - origin) * share.Weight).Sum();
    }
}
