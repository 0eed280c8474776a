using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>An edge of degree 3 or more.</summary>
internal sealed class NonManifoldEdge() : EdgeRule(Code.NonManifoldEdge, "non-manifold-edge", Severity.Error)
{
    public override string FixTitle => "Separate the sheets at non-manifold edges";

    /// <summary>By geometry, for solids wound outward; by topology alone; and by geometry, for solids wound inward.</summary>
    public override int FixWays => 3;

    /// <summary>
    /// Works on the whole seam of non-manifold edges that hangs together with this one. On each it chooses which sides
    /// stay joined, and then gives each fan that results a vertex of its own.
    /// </summary>
    public override bool Fix(Draft draft, DiagnosticKey key)
    {
        var complex = draft.Mesh.Complex;
        var (from, to) = complex.Ends(draft.Mesh.FindEdge(new(key.A, key.B))!.Value);
        var (split, seam, onSeam, chosen) = (new FanSplit(draft), new List<Vertex> { from, to }, new HashSet<Vertex> { from, to }, true);
        for (int i = 0; i < seam.Count; i++)
        {
            foreach (var edge in complex.Edges(seam[i]))
            {
                if (complex.Degree(edge) > 2 && onSeam.Add(complex.Across(edge, seam[i])))
                {
                    seam.Add(complex.Across(edge, seam[i]));
                }

                if (complex.Degree(edge) > 2 && complex.Ends(edge).From == seam[i])
                {
                    draft.Covers.Add(KeyOf(draft.Mesh, edge));
                    chosen = chosen && (draft.Way == 1 ? JoinByTopology(draft.State.Topology, edge, split) : JoinWedges(draft, edge, split));
                }
            }
        }

        if (chosen)
        {
            split.Split(seam);
        }

        return chosen;
    }

    protected override string Message(EdgeId edge, uint[] faces) =>
        $"{faces.Length} faces meet at edge {edge} ({Listed(faces)}), where a surface has two at most. Look for a fin, an inner wall or parts that touch.";

    private static bool JoinWedges(Draft draft, Edge edge, FanSplit split)
    {
        var wedges = Wedges.Round(draft.Mesh, edge, inward: draft.Way == 2);
        wedges?.ForEach(wedge => split.Join(wedge.A, wedge.B));
        return wedges?.TrueForAll(wedge => IsShut(wedge.A) && IsShut(wedge.B)) ?? false;

        bool IsShut(Side side) => draft.State.Topology.Sheet(draft.State.Topology.SheetOf(draft.Mesh.Complex.FaceOf(side))).FreeSides == 0;
    }

    /// <summary>
    /// First closes slits, whose two sides end one fan. Then it prefers sides of one sheet, sheets without open edges,
    /// consistent winding and large sheets, so that a shell stays closed and a fin or an inner wall comes off.
    /// </summary>
    private static bool JoinByTopology(MeshTopology topology, Edge edge, FanSplit split)
    {
        const int MostSides = 32;
        var complex = topology.Complex;
        var sides = new List<Side>();
        foreach (var side in complex.Sides(edge))
        {
            sides.Add(side);
        }

        sides = [.. sides.OrderByDescending(side => (SheetOf(side).Faces, Label(side))).Take(MostSides)];
        var joined = new HashSet<Side>();
        var pairs = sides.SelectMany((a, i) => sides.Skip(i + 1).Select(b => (A: a, B: b))).OrderByDescending(pair =>
            (FansShared(pair.A, pair.B), Label(pair.A) == Label(pair.B), AreShut(pair.A, pair.B), !complex.RunSameWay(pair.A, pair.B)));
        foreach (var (a, b) in pairs)
        {
            if (!joined.Contains(a) && !joined.Contains(b) && (joined.Count == 0 || Label(a) == Label(b) || AreShut(a, b)))
            {
                joined.UnionWith([a, b]);
                split.Join(a, b);
            }
        }

        return true;

        int Label(Side side) => topology.SheetOf(complex.FaceOf(side));
        Sheet SheetOf(Side side) => topology.Sheet(Label(side));
        bool AreShut(Side a, Side b) => SheetOf(a).FreeSides + SheetOf(b).FreeSides == 0;
        int FansShared(Side a, Side b) => (RimWalk.Beyond(complex, a, atTail: true).Side == b ? 1 : 0) + (RimWalk.Beyond(complex, a, atTail: false).Side == b ? 1 : 0);
    }
}
