namespace MorseDaemon.Topology;

/// <summary>A critical edge and the critical vertex or face that it cancels.</summary>
public readonly record struct Cancellation(Edge Edge, Cell Cell);

/// <summary>
/// The paper's kingFlow: improves a gradient by cancellations alone, in O(N log N). Without non-manifold edges, one
/// pass over the critical edges leaves it optimal over Z/2. Trees are only ever joined, so disjoint sets that
/// know their critical cells stand for the two forests.
/// </summary>
public static class KingFlow
{
    /// <param name="start">Must have no closed path.</param>
    /// <param name="height">
    /// If given, of two critical vertices the higher is cancelled, so each component keeps its lowest.
    /// </param>
    public static (List<Cancellation> Cancellations, Gradient Result) Optimise(
        Gradient start,
        double[]? height,
        CancellationToken cancellation
    )
    {
        var complex = start.Complex;
        var roles = new EdgeRole[complex.EdgeLimit];
        Edge[] critical = [.. start.CriticalEdges];
        var steps = new List<Cancellation>(critical.Length);

        // Two more roots stand for the outside, and for non-manifold edges, behind which paths branch and none is known
        // to be unique.
        int outside = complex.FaceLimit;
        int tangle = outside + 1;
        var faces = new DisjointSets(tangle + 1);
        var vertices = new DisjointSets(complex.VertexLimit);
        var gates = new Dictionary<Face, Edge>();
        foreach (var face in complex.Cells.Where(face => start[face].Exists))
        {
            int degree = complex.Degree(start[face]);
            int parent = degree switch
            {
                1 => outside,
                2 => start.Above(face),
                _ => tangle,
            };
            faces.Absorb(parent, face);
            Record(face, start[face]);
        }

        foreach (var vertex in complex.LiveVertices.Where(vertex => start[vertex].Exists))
        {
            vertices.Absorb(start.Below(vertex)!.Value, vertex);
            roles[start[vertex]] = EdgeRole.Branch;
        }

        foreach (var edge in critical.Where(edge => complex.Degree(edge) is 1 or 2))
        {
            cancellation.ThrowIfCancellationRequested();
            var side = complex.FirstSide(edge);
            int a = complex.FaceOf(side);
            int b = complex.Degree(edge) == 1 ? outside : complex.FaceOf(complex.Radial(side));
            (a, b) = faces.Find(a) == outside ? (b, a) : (a, b);
            int root = faces.Find(a);
            if (root < outside && faces.Find(b) != tangle && faces.Absorb(b, a))
            {
                steps.Add(new(edge, new Face(root)));
                Record(new(a), edge);
            }
        }

        foreach (var edge in critical.Where(edge => roles[edge] == EdgeRole.None))
        {
            cancellation.ThrowIfCancellationRequested();
            var (a, b) = complex.Ends(edge);
            (a, b) = height?[vertices.Find(a)] < height?[vertices.Find(b)] ? (b, a) : (a, b);
            int root = vertices.Find(a);
            if (vertices.Absorb(b, a))
            {
                steps.Add(new(edge, new Vertex(root)));
                roles[edge] = EdgeRole.Branch;
            }
        }

        var faceRoots = start
            .CriticalFaces.Where(face => faces.Find(face) == face)
            .Select(face => (face, Edge.None))
            .Concat(gates.Select(gate => (gate.Key, gate.Value)));
        var vertexRoots = start.CriticalVertices.Where(vertex => vertices.Find(vertex) == vertex);
        return (steps, Gradient.FromForests(complex, roles, faceRoots, vertexRoots));

        void Record(Face face, Edge edge)
        {
            var role = complex.Degree(edge) == 2 ? EdgeRole.Join : EdgeRole.Gate;
            roles[edge] = role;
            if (role == EdgeRole.Gate)
            {
                gates[face] = edge;
            }
        }
    }
}
