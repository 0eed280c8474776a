using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>Caps the hole that an open edge is on.</summary>
internal sealed class HoleFill : Remedy
{
    /// <summary>
    /// Fills the edge's hole with a polygon, wound like most of its neighbours. A rim that passes a vertex twice is
    /// several holes that touch, and gets a polygon for each. The outline of a fin cannot be filled.
    /// </summary>
    public override bool Write(Draft draft, DiagnosticKey key)
    {
        var (mesh, complex) = (draft.Mesh, draft.Mesh.Complex);
        var rim = new RimWalk(complex, complex.FirstSide(mesh.FindEdge(key.Edge)!.Value)).ToList();
        draft.Covers.AddRange(rim.Select(step => DiagnosticKey.Of(key.Code, mesh.IdOf(complex.EdgeOf(step.Side)))));
        var path = new List<(Side Side, Vertex From)>();
        var placeOf = new Dictionary<Vertex, int>();
        foreach (var step in rim.Append(rim[0]))
        {
            if (placeOf.TryGetValue(step.From, out int start))
            {
                var loop = path[start..];
                uint[] corners = [.. loop.Select(each => mesh.IdOf(each.From))];
                int along = loop.Count(each => complex.Tail(each.Side) == each.From);
                draft.AddPatch(
                    2 * along >= loop.Count ? [.. corners.Reverse()] : corners,
                    complex.FaceOf(loop[0].Side)
                );
                loop.ForEach(each => placeOf.Remove(each.From));
                path.RemoveRange(start, loop.Count);
            }

            placeOf[step.From] = path.Count;
            path.Add(step);
        }

        return rim.TrueForAll(step => complex.Degree(complex.EdgeOf(step.Side)) == 1);
    }
}
