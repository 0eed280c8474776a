using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Gives each fan at some vertices a vertex of its own. Besides edges of degree 2, chosen pairs of sides count as
/// joined.
/// </summary>
internal sealed class FanSplit(Draft draft)
{
    private readonly CellComplex _complex = draft.Mesh.Complex;
    private readonly Dictionary<Side, Side> _joins = [];

    public void Join(Side a, Side b) => (_joins[a], _joins[b]) = (b, a);

    /// <summary>The fan on the largest sheet keeps the vertex.</summary>
    /// <param name="edges">
    /// Non-manifold edges between them. Where sheets would still share one, it is halved in all but the first.
    /// </param>
    public void Split(List<Vertex> vertices, List<Edge>? edges = null)
    {
        var moved = new Dictionary<Side, uint>();
        foreach (var vertex in vertices)
        {
            draft.Cancellation.ThrowIfCancellationRequested();
            foreach (var fan in FansAt(vertex).OrderByDescending(fan => fan.Max(SheetSize)).Skip(1))
            {
                uint copy = draft.Copy(vertex);
                foreach (var corner in fan)
                {
                    moved[corner] = copy;
                }
            }
        }

        draft.Reattach(moved, Halve(edges ?? [], moved));
    }

    private Dictionary<Side, List<uint>> Halve(List<Edge> edges, Dictionary<Side, uint> moved)
    {
        var mesh = draft.Mesh;
        var middles = new Dictionary<Side, List<uint>>();
        foreach (var edge in edges)
        {
            var (from, to) = _complex.Ends(edge);
            var leaders = mesh.SidesOn(edge).Where(side => side <= _joins.GetValueOrDefault(side, side));
            foreach (
                var side in leaders
                    .GroupBy(side => new EdgeId(IdAt(side), IdAt(_complex.Next(side))).Sorted)
                    .SelectMany(alike => alike.Skip(1))
            )
            {
                middles[side] = [draft.Invent((mesh.At(from) + mesh.At(to)) * 0.5, [from, to])];
                middles[_joins.GetValueOrDefault(side, side)] = middles[side];
            }
        }

        return middles;

        uint IdAt(Side corner) => moved.TryGetValue(corner, out uint id) ? id : mesh.IdOf(_complex.Tail(corner));
    }

    private int SheetSize(Side side)
    {
        var topology = draft.State.Topology;
        return topology.Sheet(topology.SheetOf(_complex.FaceOf(side))).Faces;
    }

    private IEnumerable<IEnumerable<Side>> FansAt(Vertex vertex)
    {
        var sides = new List<Side>();
        foreach (var edge in _complex.Edges(vertex))
        {
            foreach (var side in _complex.Sides(edge))
            {
                sides.Add(side);
            }
        }

        var indexOf = sides
            .Where(side => _complex.Tail(side) == vertex)
            .Index()
            .ToDictionary(pair => pair.Item, pair => pair.Index);
        var fans = new DisjointSets(indexOf.Count);
        foreach (var side in sides)
        {
            if (_joins.GetValueOrDefault(side, _complex.Twin(side)) is { Exists: true } partner)
            {
                fans.Join(CornerOf(side), CornerOf(partner));
            }
        }

        return indexOf.GroupBy(pair => fans.Find(pair.Value), pair => pair.Key);

        int CornerOf(Side side) => indexOf[_complex.Tail(side) == vertex ? side : _complex.Next(side)];
    }
}
