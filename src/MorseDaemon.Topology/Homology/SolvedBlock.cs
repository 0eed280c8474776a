using System.Numerics;

namespace MorseDaemon.Topology;

/// <summary>The result of a costly elimination, which another analysis of the same complex need not repeat.</summary>
/// <param name="Member">A face of one of the block's sheets.</param>
/// <param name="Sheets">How many it has. Another analysis may divide them into several blocks.</param>
/// <param name="Torsion">Each pivot other than 1, with a face of the sheet that it came from.</param>
public sealed record SolvedBlock(Face Member, int Sheets, int Rank, (Face Source, BigInteger Order)[] Torsion)
{
    /// <summary>For a complex in which the same faces have other slots.</summary>
    public SolvedBlock Moved(Func<Face, Face> to) =>
        new(to(Member), Sheets, Rank, Array.ConvertAll(Torsion, pivot => (to(pivot.Source), pivot.Order)));
}
