using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>A vertex paired with its edge to another.</summary>
public readonly record struct VertexPair(uint Vertex, uint Toward);

public readonly record struct FacePair(uint Face, EdgeId Edge);

public sealed record Cells(IEnumerable<uint> Vertices, IEnumerable<EdgeId> Edges, IEnumerable<uint> Faces);

/// <summary>A gradient in the client's ids.</summary>
public sealed record Matching(IEnumerable<VertexPair> VertexPairs, IEnumerable<FacePair> FacePairs, Cells Critical);

/// <summary>A cell's id, and its value.</summary>
public readonly record struct Valued<TId>(TId Id, int Value);

public sealed record CellValues(
    IEnumerable<Valued<uint>> Vertices,
    IEnumerable<Valued<EdgeId>> Edges,
    IEnumerable<Valued<uint>> Faces
);

/// <summary>A critical edge, and the critical vertex or face that it cancels.</summary>
/// <param name="Dimension">0 for a vertex, and 2 for a face.</param>
public readonly record struct CancelledPair(EdgeId Edge, int Dimension, uint Id)
{
    public Element Cell => Dimension == 0 ? Element.Vertex(Id) : Element.Face(Id);
}

/// <param name="Optimal">Whether the result has as few critical cells as the Betti numbers over Z/2.</param>
public sealed record Optimisation(
    Matching Start,
    IEnumerable<CancelledPair> Cancellations,
    Matching Result,
    bool Optimal
);

/// <summary>The gradient and what follows from it, in the client's ids.</summary>
public static class GradientQueries
{
    public static Matching Matching(this Snapshot snapshot) => InIds(snapshot.Mesh, snapshot.Gradient);

    /// <summary>The value of every cell under a discrete Morse function with the document's gradient.</summary>
    public static CellValues MorseFunction(this Snapshot snapshot)
    {
        var (mesh, complex) = (snapshot.Mesh, snapshot.Mesh.Complex);
        var (vertices, edges, faces) = snapshot.Gradient.MorseFunction();
        return new(
            complex.LiveVertices.Select(vertex => new Valued<uint>(mesh.IdOf(vertex), vertices[vertex])),
            complex.LiveEdges.Select(edge => new Valued<EdgeId>(mesh.IdOf(edge), edges[edge])),
            complex.Cells.Select(face => new Valued<uint>(mesh.IdOf(face), faces[face]))
        );
    }

    public static IEnumerable<EdgeId> Frame(this Snapshot snapshot, bool pruned) =>
        snapshot.Gradient.Frame(pruned).Select(snapshot.Mesh.IdOf);

    /// <exception cref="RefusedException">There is no such cell.</exception>
    public static IEnumerable<Element> PathFrom(this Snapshot snapshot, Element start) =>
        snapshot.Gradient.PathFrom(snapshot.Mesh.Require(start)).Select(snapshot.Mesh.ElementOf);

    /// <summary>Improves the client's gradient, in which every cell not in a pair is critical.</summary>
    /// <exception cref="RefusedException">The pairs are not a gradient.</exception>
    public static Optimisation Optimise(
        this Snapshot snapshot,
        IEnumerable<VertexPair> vertexPairs,
        IEnumerable<FacePair> facePairs,
        CancellationToken cancellation
    )
    {
        var mesh = snapshot.Mesh;
        var gradient = new Gradient(mesh.Complex);
        foreach (var (id, toward) in vertexPairs)
        {
            var vertex = mesh.RequireVertex(id);
            gradient.Pair(vertex, Unpaired(vertex, gradient[vertex], new(id, toward)));
        }

        foreach (var (id, edgeId) in facePairs)
        {
            var face = mesh.RequireFace(id);
            var edge = Unpaired(face, gradient[face], edgeId);
            int sides = 0;
            foreach (var side in mesh.Complex.Sides(face))
            {
                sides += mesh.Complex.EdgeOf(side) == edge ? 1 : 0;
            }

            if (sides != 1)
            {
                throw Bad(
                    Element.Face(id),
                    $"has {sides} sides on edge {edgeId}, and can be paired only with an edge that it has once"
                );
            }

            gradient.Pair(face, edge);
        }

        if (gradient.FindCycle() is { } cycle)
        {
            const int Shown = 200;
            var ids = cycle.Take(Shown).Select(mesh.ElementOf).Select(cell => cell.VertexId ?? cell.FaceId);
            string cells = cycle[0].Dimension == 0 ? "vertices" : "faces";
            string listed = string.Join(", ", ids) + (cycle.Count > Shown ? " and more" : "");
            throw Bad(
                mesh.ElementOf(cycle[0]),
                $"is on a cycle, so the pairs are no gradient. Its {cycle.Count} {cells} are {listed}"
            );
        }

        return Optimise(snapshot, gradient, null, cancellation);

        Edge Unpaired(Cell cell, Edge present, EdgeId id)
        {
            var edge = mesh.RequireEdge(id);
            return present.Exists || gradient.IsPaired(edge)
                ? throw Bad(present.Exists ? mesh.ElementOf(cell) : Element.Edge(id), "is in two pairs")
                : edge;
        }
    }

    /// <summary>Improves the lower-star gradient of a field, which must give every vertex a finite value.</summary>
    /// <exception cref="RefusedException">It does not.</exception>
    public static Optimisation Optimise(
        this Snapshot snapshot,
        IEnumerable<(uint Vertex, double Value)> field,
        CancellationToken cancellation
    )
    {
        var mesh = snapshot.Mesh;
        var values = new double[mesh.Complex.VertexLimit];
        Array.Fill(values, double.NaN);
        foreach (var (id, value) in field)
        {
            values[mesh.RequireVertex(id)] = value;
        }

        foreach (var vertex in mesh.Complex.LiveVertices)
        {
            if (!double.IsFinite(values[vertex]))
            {
                throw Bad(mesh.ElementOf(vertex), "has no finite value in the field");
            }
        }

        return Optimise(snapshot, LowerStar.Of(mesh.Complex, values, cancellation), values, cancellation);
    }

    /// <summary>The field of heights along a direction, for the vertices that have a position.</summary>
    public static IEnumerable<(uint Vertex, double Value)> Heights(this Snapshot snapshot, Point up) =>
        from vertex in snapshot.Mesh.Complex.LiveVertices
        let position = snapshot.Mesh.PositionOf(vertex)
        where position is not null
        select (snapshot.Mesh.IdOf(vertex), position.Value.Dot(up));

    private static RefusedException Bad(Element element, string fault) =>
        new(RefusalReason.Malformed, $"{element} {fault}.", element);

    private static Optimisation Optimise(
        Snapshot snapshot,
        Gradient start,
        double[]? height,
        CancellationToken cancellation
    )
    {
        var mesh = snapshot.Mesh;
        var summary = snapshot.Report.Summary;
        var (steps, result) = KingFlow.Optimise(start, height, cancellation);
        int fewest =
            summary.Betti.D1 + summary.Torsion.Where(factor => factor.Order.IsEven).Sum(factor => factor.Count);
        return new(
            InIds(mesh, start),
            steps.Select(step => new CancelledPair(mesh.IdOf(step.Edge), step.Cell.Dimension, IdOf(step.Cell))),
            InIds(mesh, result),
            result.CriticalEdgeCount == fewest
        );

        uint IdOf(Cell cell) =>
            cell.Dimension == 0 ? mesh.IdOf(new Vertex(cell.Index)) : mesh.IdOf(new Face(cell.Index));
    }

    private static Matching InIds(LiveMesh mesh, Gradient gradient) =>
        new(
            VertexPairs(mesh, gradient),
            FacePairs(mesh, gradient),
            new(
                gradient.CriticalVertices.Select(mesh.IdOf),
                gradient.CriticalEdges.Select(mesh.IdOf),
                gradient.CriticalFaces.Select(mesh.IdOf)
            )
        );

    private static IEnumerable<VertexPair> VertexPairs(LiveMesh mesh, Gradient gradient)
    {
        for (var vertex = new Vertex(0); vertex < mesh.Complex.VertexLimit; vertex = new(vertex + 1))
        {
            if (gradient.Below(vertex) is { } below)
            {
                yield return new(mesh.IdOf(vertex), mesh.IdOf(below));
            }
        }
    }

    private static IEnumerable<FacePair> FacePairs(LiveMesh mesh, Gradient gradient)
    {
        for (var face = new Face(0); face < mesh.Complex.FaceLimit; face = new(face + 1))
        {
            if (gradient[face].Exists)
            {
                yield return new(mesh.IdOf(face), mesh.IdOf(gradient[face]));
            }
        }
    }
}
