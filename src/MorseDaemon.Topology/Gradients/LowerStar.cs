namespace MorseDaemon.Topology;

/// <summary>
/// The gradient of a scalar field on the vertices. Each cell belongs to the lower star of its highest vertex, and is
/// paired only within it, so critical cells mark the field's minima, saddles and maxima. Linear for bounded valence.
/// </summary>
public static class LowerStar
{
    /// <summary>
    /// Equal values are ordered by slot. Faces are not paired with non-manifold edges, since no cancellation could pass
    /// such a pair.
    /// </summary>
    public static Gradient Of(CellComplex complex, double[] values, CancellationToken cancellation)
    {
        var gradient = new Gradient(complex);
        var top = new Vertex[complex.FaceLimit];
        Cores.ForRuns(complex.FaceLimit, Cores.Run, (first, end) =>
        {
            for (var face = new Face(first); face < end; face = new(face + 1))
            {
                top[face] = complex.IsCell(face) ? TopOf(face) : default;
            }
        });

        // How many of each face's sides at its top are on edges not yet settled.
        var open = new int[complex.FaceLimit];
        var settled = new bool[complex.EdgeLimit];
        Cores.ForRuns(complex.VertexLimit, Cores.Run, (first, end) =>
        {
            cancellation.ThrowIfCancellationRequested();
            var star = new Star(gradient, values, top, open, settled);
            for (var vertex = new Vertex(first); vertex < end; vertex = new(vertex + 1))
            {
                if (complex.IsLive(vertex))
                {
                    star.Pair(vertex);
                }
            }
        });
        return gradient;

        Vertex TopOf(Face face)
        {
            var highest = complex.Tail(complex.FirstSide(face));
            foreach (var side in complex.Sides(face))
            {
                highest = Compare(values, complex.Tail(side), highest) > 0 ? complex.Tail(side) : highest;
            }

            return highest;
        }
    }

    private static int Compare(double[] values, Vertex a, Vertex b) =>
        values[a] < values[b] ? -1
        : values[a] > values[b] ? 1
        : a.Index - b.Index;

    /// <summary>Pairs one lower star at a time. No two share a cell, so several of these can work at once.</summary>
    private sealed class Star(Gradient gradient, double[] values, Vertex[] top, int[] open, bool[] settled)
    {
        private readonly CellComplex _complex = gradient.Complex;
        private readonly List<Edge> _lower = [];
        private readonly Queue<Edge> _spread = new();
        private Vertex _vertex;

        private Comparison<Edge> Steeper =>
            field ??= (a, b) => Compare(values, _complex.Across(a, _vertex), _complex.Across(b, _vertex));

        public void Pair(Vertex vertex)
        {
            _vertex = vertex;
            FindLowerEdges();
            if (_lower is [var steepest, ..])
            {
                gradient.Pair(vertex, steepest);
            }

            // An edge that no expansion has reached by its turn is the steepest, or is critical.
            foreach (var edge in _lower)
            {
                Settle(edge);
                while (_spread.TryDequeue(out var from))
                {
                    Expand(from);
                }
            }
        }

        private void FindLowerEdges()
        {
            _lower.Clear();
            foreach (var edge in _complex.Edges(_vertex))
            {
                if (Compare(values, _complex.Across(edge, _vertex), _vertex) < 0)
                {
                    _lower.Add(edge);
                    CountOpenSides(edge);
                }
            }

            _lower.Sort(Steeper);
        }

        private void CountOpenSides(Edge edge)
        {
            foreach (var side in _complex.Sides(edge))
            {
                if (top[_complex.FaceOf(side)] == _vertex)
                {
                    open[_complex.FaceOf(side)]++;
                }
            }
        }

        private void Settle(Edge edge)
        {
            if (!settled[edge])
            {
                settled[edge] = true;
                _spread.Enqueue(edge);
            }
        }

        private void Expand(Edge edge)
        {
            foreach (var side in _complex.Sides(edge))
            {
                var face = _complex.FaceOf(side);
                if (top[face] != _vertex)
                {
                    continue;
                }

                int left = --open[face];
                if (left == 1 && LastOpenEdge(face) is { Exists: true } last && _complex.Degree(last) <= 2)
                {
                    gradient.Pair(face, last);
                    Settle(last);
                }
            }
        }

        private Edge LastOpenEdge(Face face)
        {
            foreach (var side in _complex.Sides(face))
            {
                bool isAtTop = _complex.Tail(side) == _vertex || _complex.Head(side) == _vertex;
                if (isAtTop && !settled[_complex.EdgeOf(side)])
                {
                    return _complex.EdgeOf(side);
                }
            }

            return Edge.None;
        }
    }
}
