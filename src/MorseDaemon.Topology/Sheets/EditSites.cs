namespace MorseDaemon.Topology;

/// <summary>
/// Divides an edit into its sites: the sets of touched vertices that changed edges connect. A mirrored edit has two,
/// far apart, and each can be repaired without a search for the other.
/// </summary>
internal sealed class EditSites(CellComplex complex)
{
    private readonly ParityUnion _sites = new();
    private readonly PagedArray<int> _memberOf = new(complex.VertexLimit);

    public int Of(Vertex touched) => _sites.Find(_memberOf[touched]).Root;

    public int Of(Edge changed) => Of(complex.Ends(changed).From);

    /// <summary>Returns the number of sites that have an edge.</summary>
    public int Find()
    {
        _sites.Clear();
        int count = 0;
        foreach (var vertex in complex.Changes.Vertices)
        {
            _memberOf.At(vertex) = _sites.Add();
            count += complex.Edges(vertex).MoveNext() ? 1 : 0;
        }

        foreach (var change in complex.Changes.Edges)
        {
            var (from, to) = complex.Ends(change.Edge);
            count -= _sites.Tie(_memberOf[from], _memberOf[to], odd: false) ? 1 : 0;
        }

        return count;
    }
}
