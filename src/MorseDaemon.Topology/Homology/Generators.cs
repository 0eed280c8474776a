using System.Numerics;

namespace MorseDaemon.Topology;

/// <summary>An integer cycle of edges in their positive directions, or of faces as they are wound.</summary>
/// <param name="Order">The least multiple of it that bounds, or 0 if none does.</param>
public sealed record Generator(int Dimension, BigInteger Order, List<(int Index, BigInteger Times)> Chain);

/// <summary>
/// Bases of H1 and H2, from the Smith form's changes of basis. Each generator is multiplied out only when it is
/// reached.
/// </summary>
public sealed class Generators
{
    private readonly MorseComplex _morse;
    private readonly BasisChange _rows;
    private readonly BasisChange _columns;
    private readonly List<Pivot> _pivots;
    private readonly List<(int Row, BigInteger Order)> _torsion;
    private readonly int[] _depth;

    public Generators(MorseComplex morse, CancellationToken cancellation)
    {
        _morse = morse;
        _rows = new(morse.Edges.Count);
        _columns = new(morse.Faces.Count);
        _depth = morse.Gradient.VertexDepths();
        using var memory = new WorkMemory();
        var elimination = new Elimination(
            morse.Boundary,
            new bool[morse.Edges.Count],
            new bool[morse.Faces.Count],
            memory,
            _rows,
            _columns
        );
        _pivots = [.. elimination.Pivots(cancellation)];
        _torsion =
        [
            .. _pivots
                .Select(pivot => (pivot.Row, Order: BigInteger.Abs(pivot.Value)))
                .Where(pivot => !pivot.Order.IsOne)
                .OrderBy(pivot => pivot.Order),
        ];
        if (_torsion.Zip(_torsion.Skip(1)).Any(pair => pair.Second.Order % pair.First.Order != 0))
        {
            MakeOrdersDivide(cancellation);
        }
    }

    /// <summary>Their orders are the invariant factors, ascending.</summary>
    public IEnumerable<Generator> Torsion =>
        _torsion.Where(part => !part.Order.IsOne).Select(part => Loop(part.Row, part.Order));

    public IEnumerable<Generator> FreeLoops =>
        Enumerable.Range(0, _morse.Edges.Count).Except(_pivots.Select(pivot => pivot.Row)).Select(row => Loop(row, 0));

    public IEnumerable<Generator> Shells =>
        Enumerable.Range(0, _morse.Faces.Count).Except(_pivots.Select(pivot => pivot.Column)).Select(Shell);

    /// <summary>Returns u and v with u·a + v·b = gcd.</summary>
    private static (BigInteger Gcd, BigInteger U, BigInteger V) Bezout(BigInteger a, BigInteger b)
    {
        (BigInteger R, BigInteger U, BigInteger V) x = (a, 1, 0),
            y = (b, 0, 1);
        while (!y.R.IsZero)
        {
            var quotient = x.R / y.R;
            (x, y) = (y, (x.R - (quotient * y.R), x.U - (quotient * y.U), x.V - (quotient * y.V)));
        }

        return x;
    }

    /// <summary>
    /// Trades generators of orders a and b for ones of orders gcd and lcm, until each order divides the next.
    /// </summary>
    private void MakeOrdersDivide(CancellationToken cancellation)
    {
        for (int i = 0; i < _torsion.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int j = i + 1; j < _torsion.Count && !_torsion[i].Order.IsOne; j++)
            {
                var ((x, a), (y, b)) = (_torsion[i], _torsion[j]);
                if (b % a != 0)
                {
                    var (gcd, u, v) = Bezout(a, b);
                    _rows.Mix(x, y, a / gcd, b / gcd, -v, u);
                    (_torsion[i], _torsion[j]) = ((x, gcd), (y, a / gcd * b));
                }
            }
        }
    }

    private Generator Shell(int column)
    {
        var faces = new List<(int, BigInteger)>();
        foreach (var (index, times) in _columns.Expand(column))
        {
            var tree = _morse.TreeOf(index);
            faces.EnsureCapacity(faces.Count + tree.Length);
            foreach (var (face, sign) in tree)
            {
                faces.Add((face, sign > 0 ? times : -times));
            }
        }

        return new(2, 0, faces);
    }

    /// <summary>Closes each critical edge into a cycle, along the flow from its two ends to where they meet.</summary>
    private Generator Loop(int row, BigInteger order)
    {
        var gradient = _morse.Gradient;
        var complex = _morse.Gradient.Complex;
        var chain = new Dictionary<int, BigInteger>();
        foreach (var (index, times) in _rows.Expand(row))
        {
            chain[_morse.Edges[index]] = times;
            var (from, to) = complex.Ends(_morse.Edges[index]);
            while (from != to)
            {
                bool forwards = _depth[to] >= _depth[from];
                var (vertex, edge) = forwards ? (to, gradient[to]) : (from, gradient[from]);
                chain[edge] =
                    chain.GetValueOrDefault(edge) + (complex.Ends(edge).From == vertex == forwards ? times : -times);
                (from, to) = forwards ? (from, complex.Across(edge, to)) : (complex.Across(edge, from), to);
            }
        }

        return new(1, order, [.. chain.Where(term => !term.Value.IsZero).Select(term => (term.Key, term.Value))]);
    }
}
