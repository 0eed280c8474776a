using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>Finds what hangs together, at the cost of the items and not of the mesh.</summary>
internal static class Grouping
{
    /// <summary>Items that share a key, directly or through others, are one group. Both keep the items' order.</summary>
    /// <param name="links">Pairs of keys that count as one.</param>
    public static List<List<T>> Connected<T, TKey>(
        this IReadOnlyList<T> items,
        Func<T, IEnumerable<TKey>> keysOf,
        IReadOnlyList<(TKey A, TKey B)>? links = null
    )
        where TKey : notnull
    {
        links ??= [];
        var sets = new DisjointSets(items.Count + links.Count);
        var firstWith = new Dictionary<TKey, int>();
        for (int i = 0; i < items.Count + links.Count; i++)
        {
            foreach (
                var key in i < items.Count ? keysOf(items[i]) : [links[i - items.Count].A, links[i - items.Count].B]
            )
            {
                if (!firstWith.TryAdd(key, i))
                {
                    sets.Join(firstWith[key], i);
                }
            }
        }

        return
        [
            .. items.Index().GroupBy(each => sets.Find(each.Index), each => each.Item).Select(group => group.ToList()),
        ];
    }
}
