using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>Lists over an analysed mesh that queries and fixes share.</summary>
internal static class Census
{
    /// <summary>The edges that have a diagnostic of this code.</summary>
    public static List<Edge> EdgesWith(this AnalysedMesh state, Code code) =>
        [.. state.Rules[code].Find().Select(found => new Edge(found.Cursor))];

    public static List<Face> FacesWith(this AnalysedMesh state, Code code) =>
        [.. state.Rules[code].Find().Select(found => new Face(found.Cursor))];

    public static int SheetOf(this AnalysedMesh state, Side side) =>
        state.Topology.SheetOf(state.Mesh.Complex.FaceOf(side));

    /// <summary>
    /// The faces of each of some sheets. It takes one pass over the mesh, unless they are a small part of it.
    /// </summary>
    public static Dictionary<int, List<Face>> FacesOf(this AnalysedMesh state, IEnumerable<int> labels)
    {
        const int WalkIsDearer = 20;
        var topology = state.Topology;
        var faces = labels.Distinct().ToDictionary(label => label, _ => new List<Face>());
        if (faces.Keys.Sum(label => (long)topology.Sheet(label).Faces) * WalkIsDearer < topology.Complex.FaceCount)
        {
            return faces.ToDictionary(
                pair => pair.Key,
                pair => topology.SheetThrough(topology.Sheet(pair.Key).Anchor).ToList()
            );
        }

        foreach (var face in topology.Complex.Cells)
        {
            faces.GetValueOrDefault(topology.SheetOf(face))?.Add(face);
        }

        return faces;
    }

    /// <summary>Whether the faces of a sheet all point about one way, once they are wound alike.</summary>
    public static bool IsNearlyFlat(this AnalysedMesh state, List<Face> faces)
    {
        const double Nearly = 0.7;
        var normals = faces.ConvertAll(face => state.Mesh.NormalOf(face) * (state.Topology.IsFlipped(face) ? -1 : 1));
        var mean = normals.Sum().Unit;
        return normals.TrueForAll(normal => normal.Dot(mean) >= Nearly * normal.Norm);
    }
}
