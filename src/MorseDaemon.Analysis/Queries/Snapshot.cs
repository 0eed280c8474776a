using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>A rim that has an edge of degree 1.</summary>
/// <param name="Vertices">The ids round the rim, in order.</param>
/// <param name="OpenEdges">How many of its edges have degree 1. The others are non-manifold.</param>
public sealed record Hole(uint[] Vertices, int OpenEdges, Point? Position);

/// <summary>One revision of a document, for questions that take a pass over the mesh.</summary>
public sealed class Snapshot
{
    internal Snapshot(Report report, AnalysedMesh state) => (Report, State) = (report, state);

    public Report Report { get; }

    internal AnalysedMesh State { get; }

    /// <summary>The open edges, grouped by hole.</summary>
    public IEnumerable<Hole> Holes()
    {
        var (mesh, complex) = (State.Mesh, State.Mesh.Complex);
        return State.Topology.HoleRims().Select(rim => new Hole(
            [.. rim.Select(mesh.IdOf)],
            rim.Where((vertex, i) => complex.Degree(complex.FindEdge(vertex, rim[(i + 1) % rim.Count])) == 1).Count(),
            mesh.Centre([.. rim])));
    }

    /// <summary>The ends of each edge of degree 1.</summary>
    public IEnumerable<(PlacedVertex A, PlacedVertex B)> OpenEdges()
    {
        var mesh = State.Mesh;
        return Code.BoundaryEdge.Rule().Find(State, 0).Select(found => mesh.Complex.Ends(new Edge(found.Cursor))).Select(ends => (Placed(ends.From), Placed(ends.To)));

        PlacedVertex Placed(Vertex vertex) => new(mesh.IdOf(vertex), mesh.PositionOf(vertex));
    }
}
