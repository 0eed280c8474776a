using MorseDaemon.Topology;

namespace MorseDaemon.Geometry;

/// <summary>The mesh, as all of geometry reads it.</summary>
/// <param name="IdOf">
/// The client's name for a vertex, by which ties are broken, so that no result depends on slots.
/// </param>
public sealed record Surface(CellComplex Complex, Positions Positions, Func<Vertex, uint> IdOf)
{
    /// <summary>The same for a face.</summary>
    public Func<Face, uint> FaceIdOf { get; init; } = face => (uint)face.Index;

    /// <summary>Whether every corner of a face has a position.</summary>
    public bool IsPlaced(Face face)
    {
        foreach (var side in Complex.Sides(face))
        {
            if (!Positions.Has(Complex.Tail(side)))
            {
                return false;
            }
        }

        return true;
    }
}
