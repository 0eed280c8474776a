namespace MorseDaemon.Topology;

/// <summary>Following a gradient.</summary>
public static class GradientPaths
{
    /// <summary>
    /// The one path through a cell that does not branch: down from a vertex to a critical vertex, or up from a face to
    /// the critical face or open edge where its flow starts. An edge goes the way of its pair.
    /// </summary>
    public static IEnumerable<Cell> PathFrom(this Gradient gradient, Cell start)
    {
        var cell = start.Dimension == 1 ? gradient.PartnerOf(new(start.Index)) : start;
        if (cell is not { } first)
        {
            return [start];
        }

        var path = first.Dimension == 0 ? Down(new(first.Index)) : Up(new(first.Index));
        return path.Skip(start.Dimension == 1 ? 1 : 0);

        IEnumerable<Cell> Down(Vertex vertex)
        {
            for (; gradient.Below(vertex) is { } next; vertex = next)
            {
                yield return vertex;
                yield return gradient[vertex];
            }

            yield return vertex;
        }

        IEnumerable<Cell> Up(Face face)
        {
            for (; face.Exists; face = gradient.Above(face))
            {
                yield return face;
                if (gradient[face].Exists)
                {
                    yield return gradient[face];
                }
            }
        }
    }

    /// <summary>
    /// The vertices or the faces of a closed path of a matching, in order; or null if it is a gradient.
    /// </summary>
    public static List<Cell>? FindCycle(this Gradient gradient)
    {
        var complex = gradient.Complex;
        List<int>? vertices = null;
        List<int>? faces = null;
        Cores.Both(
            complex.FaceCount,
            () => faces = FindCycle(complex.FaceLimit, AddSources),
            () => vertices = FindCycle(complex.VertexLimit, AddBelow)
        );
        return vertices?.ConvertAll(vertex => new Cell(0, vertex)) ?? faces?.ConvertAll(face => new Cell(2, face));

        void AddBelow(int vertex, Stack<int> next)
        {
            if (gradient.Below(new(vertex)) is { } below)
            {
                next.Push(below);
            }
        }

        void AddSources(int face, Stack<int> next)
        {
            var edge = gradient[new Face(face)];
            foreach (var side in edge.Exists ? complex.Sides(edge) : default)
            {
                if (complex.FaceOf(side) != face)
                {
                    next.Push(complex.FaceOf(side));
                }
            }
        }
    }

    /// <summary>
    /// A discrete Morse function whose gradient is this one, which must pair faces only with edges of degree 1 or 2.
    /// A pair shares its value, and otherwise each cell is above all the cells on its boundary.
    /// </summary>
    /// <returns>The values, by slot.</returns>
    public static (int[] Vertices, int[] Edges, int[] Faces) MorseFunction(this Gradient gradient)
    {
        var complex = gradient.Complex;
        int[] vertices = gradient.VertexDepths();
        int[] faces = Depths(complex.FaceLimit, face => gradient.Above(new(face)));
        int saddle = (vertices.Length == 0 ? 0 : vertices.Max()) + 1;
        int top = saddle + 1 + (faces.Length == 0 ? 0 : faces.Max());
        int[] edges = LargeArray.Blank<int>(complex.EdgeLimit);
        Array.Fill(edges, saddle);
        for (int vertex = 0; vertex < vertices.Length; vertex++)
        {
            Share(gradient[new Vertex(vertex)], vertices[vertex]);
        }

        for (int face = 0; face < faces.Length; face++)
        {
            faces[face] = top - faces[face];
            Share(gradient[new Face(face)], faces[face]);
        }

        return (vertices, edges, faces);

        void Share(Edge edge, int value)
        {
            if (edge.Exists)
            {
                edges[edge] = value;
            }
        }
    }

    /// <summary>
    /// The expansion frame: the edges not paired with faces. Cutting along it leaves a disc of each sheet.
    /// Pruned, it lacks the branches that lead nowhere, and is a cut graph.
    /// </summary>
    public static IEnumerable<Edge> Frame(this Gradient gradient, bool pruned)
    {
        var complex = gradient.Complex;
        var inFrame = new bool[complex.EdgeLimit];
        var valence = new int[complex.VertexLimit];
        var edgeSum = new int[complex.VertexLimit];

        // A gate counts while pruning, so that the rest of its rim is not a branch.
        var unjoined = complex.LiveEdges.Where(edge =>
            complex.Degree(edge) != 2 || gradient.PartnerOf(edge)?.Dimension != 2
        );
        foreach (var edge in unjoined)
        {
            Count(edge, 1);
        }

        foreach (var start in pruned ? complex.LiveVertices : [])
        {
            var leaf = start;
            while (valence[leaf] == 1)
            {
                var edge = new Edge(edgeSum[leaf]);
                Count(edge, -1);
                leaf = complex.Across(edge, leaf);
            }
        }

        return complex.LiveEdges.Where(edge => inFrame[edge] && (pruned || gradient.PartnerOf(edge)?.Dimension != 2));

        void Count(Edge edge, int times)
        {
            var (from, to) = complex.Ends(edge);
            inFrame[edge] = times > 0;
            valence[from] += times;
            valence[to] += times;
            edgeSum[from] ^= edge;
            edgeSum[to] ^= edge;
        }
    }

    internal static int[] VertexDepths(this Gradient gradient) =>
        Depths(gradient.Complex.VertexLimit, vertex => gradient.Below(new(vertex))?.Index ?? -1);

    private static int[] Depths(int count, Func<int, int> parentOf)
    {
        var depths = new int[count];
        var unknown = new Stack<int>();
        for (int start = 0; start < count; start++)
        {
            int node = start;
            for (; depths[node] == 0 && parentOf(node) is >= 0 and var parent; node = parent)
            {
                unknown.Push(node);
            }

            int depth = depths[node];
            while (unknown.TryPop(out node))
            {
                depths[node] = ++depth;
            }
        }

        return depths;
    }

    private static List<int>? FindCycle(int count, Action<int, Stack<int>> addSuccessors)
    {
        var seen = new bool[count];
        var onPath = new bool[count];

        // The successors of a node on the path that are yet to be tried lie above its floor.
        var untried = new Stack<int>();
        var path = new List<(int Node, int Floor)>();
        for (int start = 0; start < count; start++)
        {
            Enter(start);
            while (path is [.., var (node, floor)])
            {
                if (untried.Count == floor)
                {
                    onPath[node] = false;
                    path.RemoveAt(path.Count - 1);
                }
                else if (onPath[untried.Peek()])
                {
                    return [.. path.Select(step => step.Node).SkipWhile(step => step != untried.Peek())];
                }
                else
                {
                    Enter(untried.Pop());
                }
            }
        }

        return null;

        void Enter(int node)
        {
            if (!seen[node])
            {
                seen[node] = onPath[node] = true;
                path.Add((node, untried.Count));
                addSuccessors(node, untried);
            }
        }
    }
}
