using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Finds the polygons that are there twice but were cut into triangles in two ways, as the two sides of a double-sided
/// model often are. Each is a flat sheet of its own, since all edges round it have the other's faces too.
/// </summary>
internal static class DoubledSheets
{
    /// <summary>The faces of each such sheet, with those of the one that stands for all with its outline.</summary>
    public static List<(List<Face> Copy, List<Face> Original)> Of(AnalysedMesh state)
    {
        var (mesh, topology) = (state.Mesh, state.Topology);
        var outlines = state
            .EdgesWith(Code.NonManifoldEdge)
            .SelectMany(mesh.SidesOn)
            .GroupBy(state.SheetOf, side => (int)mesh.Complex.EdgeOf(side))
            .Where(sheet => topology.Sheet(sheet.Key).FreeSides == 0);
        var alike = outlines
            .GroupBy(sheet => string.Join(' ', sheet.Order()), sheet => sheet.Key)
            .Where(labels => labels.Count() > 1)
            .ToList();
        var faces = state.FacesOf(alike.SelectMany(labels => labels).Where(IsSmall));
        return
        [
            .. from labels in alike
            let flat = labels
                .Select(faces.GetValueOrDefault)
                .OfType<List<Face>>()
                .Where(IsFlat)
                .OrderBy(sheet => sheet.Min(mesh.IdOf))
                .ToList()
            from copy in flat.Skip(1)
            select (copy, flat[0]),
        ];

        // One polygon's triangles have no vertex inside, and so no more faces than edges round them.
        bool IsSmall(int label) => topology.Sheet(label) is var sheet && sheet.Edges >= (2 * sheet.Faces) + 1;

        bool IsFlat(List<Face> sheet)
        {
            var normal = sheet.Select(mesh.NormalOf).MaxBy(each => each.Norm);
            return normal != default && Rounding.IsFlat([.. sheet.SelectMany(mesh.OutlineOf)], normal);
        }
    }
}
