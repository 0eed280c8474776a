namespace MorseDaemon.Topology;

/// <summary>A link from one node of a graph to another. Odd links reverse orientation.</summary>
internal readonly record struct Link(int Node, Side Via, bool Odd);

/// <summary>
/// A graph after an edit, whose nodes still carry the labels of their connected pieces from before it.
/// </summary>
internal interface ILabelledGraph
{
    /// <summary>The node's old label, or 0 if it is new or its piece had none. Such a piece is visited whole.</summary>
    int Label(int node);

    void AddLinks(int node, List<Link> links);
}

/// <summary>A node reached by a <see cref="PieceSearch{TGraph}"/>.</summary>
internal struct Visit
{
    public int Node;
    public int Seed;

    /// <summary>The visit from which this one was reached, or -1 for a seed.</summary>
    public int Parent;
    public Side Via;

    /// <summary>The next visit in the lane's queue, or -1.</summary>
    public int Next;

    /// <summary>The parity relative to the seed.</summary>
    public bool Odd;
}

/// <summary>A queue of visits whose links have not been followed. Head is -1 when it is empty.</summary>
internal struct Lane
{
    public int Group;
    public int Label;
    public int Site;
    public int Head;
    public int Tail;
    public bool Contested;

    public readonly bool Rivals(in Lane other) => Label == other.Label && Site == other.Site;
}

/// <summary>A link between two visits.</summary>
internal readonly record struct Meeting(int From, int To, Side Via);
