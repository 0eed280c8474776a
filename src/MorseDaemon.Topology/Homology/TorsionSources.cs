using System.Numerics;

namespace MorseDaemon.Topology;

/// <summary>
/// The pivots other than 1, each with the sheet in whose column it stands. That sheet is where its torsion is shown.
/// </summary>
internal sealed class TorsionSources
{
    private readonly Dictionary<BigInteger, List<int>> _sheetsByOrder = [];
    private readonly Dictionary<int, (BigInteger Order, int Index)> _placeOf = [];
    private readonly List<(BigInteger Order, int Index)> _moved = [];
    private CyclicFactor[]? _factors = [];

    /// <summary>The same array for as long as no pivot comes or goes.</summary>
    public CyclicFactor[] Factors =>
        _factors ??= InvariantFactors.Of(_sheetsByOrder.Select(pair => new CyclicFactor(pair.Key, pair.Value.Count)));

    public void BeginEdit() => Capacity.Reset(_moved);

    public bool Contains(int sheet) => _placeOf.ContainsKey(sheet);

    public void Add(int sheet, BigInteger order)
    {
        _sheetsByOrder.TryAdd(order, []);
        var place = (order, _sheetsByOrder[order].Count);
        _placeOf[sheet] = place;
        _moved.Add(place);
        _sheetsByOrder[order].Add(sheet);
        _factors = null;
    }

    public void Remove(int sheet)
    {
        var place = _placeOf[sheet];
        var sheets = _sheetsByOrder[place.Order];
        int last = sheets[^1];
        sheets[place.Index] = last;
        _placeOf[last] = place;
        _moved.Add(place);
        _placeOf.Remove(sheet);
        sheets.RemoveAt(sheets.Count - 1);
        if (sheets.Count == 0)
        {
            _sheetsByOrder.Remove(place.Order);
        }

        _factors = null;
    }

    public void NoteNewAnchor(int sheet)
    {
        if (_placeOf.TryGetValue(sheet, out var place))
        {
            _moved.Add(place);
        }
    }

    /// <summary>
    /// There are at least as many pivots that share a prime with an order as there are invariant factors of it.
    /// </summary>
    public int SheetBehind(BigInteger order, int index)
    {
        var candidates = _sheetsByOrder
            .Where(pair => !BigInteger.GreatestCommonDivisor(pair.Key, order).IsOne)
            .OrderBy(pair => (pair.Key != order, pair.Key));
        foreach (var (_, sheets) in candidates)
        {
            if (index < sheets.Count)
            {
                return sheets[index];
            }

            index -= sheets.Count;
        }

        throw new ArgumentOutOfRangeException(nameof(index));
    }

    /// <summary>
    /// Where all pivots are equal they are the invariant factors, one for one. Otherwise any change may move any
    /// factor.
    /// </summary>
    public IEnumerable<(BigInteger Order, int Index)> Moved()
    {
        if (_moved.Count == 0)
        {
            return [];
        }

        if (Factors is [var only] && _sheetsByOrder.Count == 1 && _moved.TrueForAll(place => place.Order == only.Order))
        {
            return _moved.Where(place => place.Index < only.Count);
        }

        return Factors.SelectMany(factor => Enumerable.Range(0, factor.Count).Select(index => (factor.Order, index)));
    }
}
