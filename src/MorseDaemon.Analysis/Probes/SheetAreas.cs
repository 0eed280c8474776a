namespace MorseDaemon.Analysis;

/// <summary>
/// The areas of single sheets, without a pass over the mesh. Geometry keeps those of large sheets up to date, and the
/// others are walked. It is good until the mesh next changes.
/// </summary>
internal sealed class SheetAreas(AnalysedMesh state)
{
    private readonly Dictionary<int, (double Area, bool IsWhole)> _known = [];

    /// <param name="enough">The walk may stop once the area is known to be more than this.</param>
    public double Of(int label, double enough = double.PositiveInfinity)
    {
        if (state.Geometry?.AreaOf(label) is { } kept)
        {
            return kept;
        }

        if (!_known.TryGetValue(label, out var known) || (!known.IsWhole && known.Area <= enough))
        {
            // Going further than was asked spares the walks of later, slightly larger questions.
            known = (0, true);
            foreach (var face in state.Topology.SheetThrough(state.Topology.Sheet(label).Anchor))
            {
                known.Area += state.Mesh.NormalOf(face).Norm;
                if (known.Area > 2 * enough)
                {
                    known.IsWhole = false;
                    break;
                }
            }

            _known[label] = known;
        }

        return known.Area;
    }
}
