using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Closes cracks and T-junctions. What that joins may be non-manifold, which is for later steps to mend.
/// </summary>
internal static class Cracks
{
    /// <summary>
    /// Welds each cluster of vertices into the one with most faces, or the lowest id. Returns how many go.
    /// </summary>
    /// <param name="joined">Gets the vertices that stay.</param>
    public static int Weld(Job job, HashSet<uint> joined)
    {
        if (job.Count(Code.BoundaryEdge) == 0)
        {
            return 0;
        }

        var mesh = job.Mesh;
        var welds = job.Cracks().Welds;
        var sets = new DisjointSets(welds.Count == 0 ? 0 : job.Complex.VertexLimit);
        welds.ForEach(weld => sets.Join(weld.A, weld.B));
        var into = new Dictionary<Vertex, Vertex>();
        foreach (var cluster in welds.GroupBy(weld => sets.Find(weld.A)))
        {
            // A chain of welds must not carry a vertex much further than any one of them.
            const double Chain = 4;
            double most = job.WidestCrack ?? (Chain * cluster.Max(weld => weld.Distance));
            var members = cluster.SelectMany(weld => new[] { weld.A, weld.B }).Distinct().ToList();
            var survivor = members.MinBy(vertex => (-mesh.FacesAt(vertex).Count, mesh.IdOf(vertex)));
            foreach (var vertex in members.Exists(job.InScope) && !members.Exists(job.Spares) ? members : [])
            {
                if (vertex != survivor && (mesh.At(vertex) - mesh.At(survivor)).Norm <= most)
                {
                    into[vertex] = survivor;
                }
            }
        }

        joined.UnionWith(into.Values.Select(mesh.IdOf));
        return job.Bench.Apply(job.Draft().Merge(into)) ? into.Count : 0;
    }

    /// <summary>
    /// Splits each long edge at the vertices that lie on it, which do not move. Returns how many those are.
    /// </summary>
    public static int SplitJunctions(Job job, HashSet<uint> joined)
    {
        if (job.Count(Code.BoundaryEdge) == 0)
        {
            return 0;
        }

        var (mesh, complex) = (job.Mesh, job.Complex);
        var junctions = job.Cracks()
            .Junctions.Where(junction =>
                (job.InScope(junction.Vertex) || job.InScope(junction.Side))
                && !job.Spares(junction.Vertex)
                && !mesh.FacesAt(junction.Vertex).Contains(complex.FaceOf(junction.Side))
            )
            .DistinctBy(junction => (junction.Vertex, complex.FaceOf(junction.Side)))
            .ToList();
        var middles = junctions
            .OrderBy(junction => junction.Along)
            .GroupBy(junction => junction.Side, junction => mesh.IdOf(junction.Vertex))
            .ToDictionary(side => side.Key, side => side.ToList());
        var draft = job.Draft();
        foreach (var face in middles.Keys.Select(complex.FaceOf).Distinct())
        {
            draft.Subdivide(face, side => mesh.IdOf(complex.Tail(side)), middles);
        }

        draft.Edit.RemoveEdges.AddRange(
            middles.Keys.Select(complex.EdgeOf).Where(complex.IsDeclared).Select(mesh.IdOf)
        );
        draft.Width = junctions.Select(junction => junction.Distance).DefaultIfEmpty().Max();
        joined.UnionWith(draft.Edit.AddFaces.SelectMany(face => face.Corners.ToArray()));
        return job.Bench.Apply(draft) ? junctions.Count : 0;
    }
}
