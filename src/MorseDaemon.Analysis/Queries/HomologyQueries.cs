using System.Numerics;
using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>An entry of the Morse boundary, by its places in the lists of critical edges and faces.</summary>
public readonly record struct BoundaryEntry(int Edge, int Face, int Value);

/// <summary>
/// A generator of H1 or H2. Edges run from their lower id to their higher, and faces as they are wound.
/// </summary>
/// <param name="Order">0 for infinite.</param>
/// <param name="Ids">Of each term's cell: the two ends of an edge, or a face.</param>
/// <param name="Times">Each term's coefficient.</param>
public sealed record Cycle(int Dimension, BigInteger Order, uint[] Ids, BigInteger[] Times);

[Flags]
public enum CycleKinds
{
    Torsion = 1,
    FreeLoops = 2,
    Shells = 4,
    All = Torsion | FreeLoops | Shells,
}

/// <summary>Homology in the client's ids. Where a component is taken, it is named by any of its vertices.</summary>
public static class HomologyQueries
{
    public static (ByDimension Betti, IReadOnlyList<CyclicFactor> Torsion) Homology(
        this Snapshot snapshot,
        uint component,
        CancellationToken cancellation
    ) => new MorseComplex(snapshot.Gradient, snapshot.Component(component)).Homology(cancellation);

    public static (Cells Critical, IEnumerable<BoundaryEntry> Boundary) MorseComplex(
        this Snapshot snapshot,
        uint? component
    )
    {
        var mesh = snapshot.Mesh;
        var morse = new MorseComplex(snapshot.Gradient, snapshot.Component(component));
        var entries = Enumerable
            .Range(0, morse.Faces.Count)
            .SelectMany(column =>
                morse
                    .Boundary[column]
                    .ToArray()
                    .Select(entry => new BoundaryEntry(
                        entry.Index,
                        column,
                        entry.Value * mesh.SignOf(morse.Edges[entry.Index])
                    ))
            );
        return (
            new(morse.Vertices.Select(mesh.IdOf), morse.Edges.Select(mesh.IdOf), morse.Faces.Select(mesh.IdOf)),
            entries
        );
    }

    /// <summary>A basis of H1, torsion first, and then of H2.</summary>
    public static IEnumerable<Cycle> Generators(
        this Snapshot snapshot,
        CycleKinds kinds,
        uint? component,
        CancellationToken cancellation
    )
    {
        var basis = new Generators(new(snapshot.Gradient, snapshot.Component(component)), cancellation);
        return Wanted(CycleKinds.Torsion, basis.Torsion)
            .Concat(Wanted(CycleKinds.FreeLoops, basis.FreeLoops))
            .Concat(Wanted(CycleKinds.Shells, basis.Shells))
            .Select(generator => InIds(snapshot.Mesh, generator));

        IEnumerable<Generator> Wanted(CycleKinds kind, IEnumerable<Generator> generators) =>
            kinds.HasFlag(kind) ? generators : [];
    }

    private static Cycle InIds(LiveMesh mesh, Generator generator)
    {
        var (dimension, order, chain) = generator;
        var ids = new uint[dimension == 1 ? 2 * chain.Count : chain.Count];
        var coefficients = new BigInteger[chain.Count];
        for (int term = 0; term < chain.Count; term++)
        {
            var (slot, times) = chain[term];
            if (dimension == 1)
            {
                (ids[2 * term], ids[(2 * term) + 1]) = mesh.IdOf(new Edge(slot));
                coefficients[term] = times * mesh.SignOf(new(slot));
            }
            else
            {
                ids[term] = mesh.IdOf(new Face(slot));
                coefficients[term] = times;
            }
        }

        return new(dimension, order, ids, coefficients);
    }
}
