using System.Numerics;

namespace MorseDaemon.Topology;

/// <summary>Columns of the Morse boundary that share rows with no others.</summary>
internal sealed class Block
{
    /// <summary>Once the block has been mended, also some that have left it, and some twice.</summary>
    public List<int> Sheets { get; } = [];

    public int Columns { get; set; }

    /// <summary>About how many entries it had when it was eliminated.</summary>
    public long Size { get; set; }

    public int Rank { get; set; }

    public List<(int Label, BigInteger Order)> Torsion { get; set; } = [];

    /// <summary>Set if its elimination is worth remembering.</summary>
    public BlockResult? Kept { get; set; }
}

/// <summary>A block as it was at one time.</summary>
internal sealed class BlockResult(Block block, int member)
{
    private readonly int _columns = block.Columns;
    private readonly int _rank = block.Rank;
    private readonly (int Label, BigInteger Order)[] _torsion = [.. block.Torsion];

    public SolvedBlock ByFaces(Func<int, Face> anchorOf) =>
        new(anchorOf(member), _columns, _rank, Array.ConvertAll(_torsion, each => (anchorOf(each.Label), each.Order)));
}
