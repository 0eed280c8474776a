using System.Runtime.CompilerServices;

namespace MorseDaemon.Topology;

/// <summary>Divides a whole frame into the branches of a spanning forest and critical edges, in linear time.</summary>
internal sealed class FrameSpan(CellComplex complex, EdgeRoles roles)
{
    /// <summary>How many edges are looked at before those in the frame are counted.</summary>
    private const int EdgesInBatch = 1024;

    private int _branches;

    /// <summary>Returns the number of branches.</summary>
    public int Run()
    {
        var stars = FrameStars();
        CollapseLeaves(stars);
        var queue = LargeArray.Blank<Vertex>(stars.Length);
        for (int root = 0; root < stars.Length; root++)
        {
            if (stars[root].Valence > 0)
            {
                SpanCore(new(root), stars, queue);
            }
        }

        return _branches;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsUnpaired(Edge edge) => (roles[edge] == EdgeRole.None) & complex.IsLive(edge);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddBranch(Edge branch)
    {
        roles.Add(branch, EdgeRole.Branch);
        _branches++;
    }

    private Star[] FrameStars()
    {
        var stars = LargeArray.Zeroed<Star>(complex.VertexLimit);
        Span<Edge> frame = stackalloc Edge[EdgesInBatch];
        int next = 0;
        int limit = complex.EdgeLimit;
        while (next < limit)
        {
            // Picked out in batches and with no branch, since nothing predicts which edges are in the frame.
            int count = 0;
            for (int end = Math.Min(limit, next + frame.Length); next < end; next++)
            {
                var candidate = new Edge(next);
                frame[count] = candidate;
                count += IsUnpaired(candidate) ? 1 : 0;
            }

            foreach (var edge in frame[..count])
            {
                var (from, to) = complex.Ends(edge);
                stars[from].Toggle(edge, to, 1);
                stars[to].Toggle(edge, from, 1);
            }
        }

        return stars;
    }

    /// <summary>
    /// Pairs each vertex that has one edge left with that edge, until there is none. Of a surface's frame, this leaves
    /// only the cut graph.
    /// </summary>
    private void CollapseLeaves(Star[] stars)
    {
        for (int sweep = 0; sweep < stars.Length; sweep++)
        {
            for (int leaf = sweep; leaf <= sweep && stars[leaf].Valence == 1; leaf = stars[leaf].Neighbours)
            {
                ref var star = ref stars[leaf];
                star.Valence = 0;
                stars[star.Neighbours].Toggle(star.Edges, leaf, -1);
                AddBranch(new(star.Edges));
            }
        }
    }

    /// <summary>
    /// Spans what the collapses left of one component, breadth first. A vertex that is reached gets valence 0.
    /// </summary>
    private void SpanCore(Vertex root, Star[] stars, Vertex[] queue)
    {
        queue[0] = root;
        stars[root].Valence = 0;
        for (int head = 0, tail = 1; head < tail; head++)
        {
            foreach (var edge in complex.Edges(queue[head]))
            {
                if (!IsUnpaired(edge))
                {
                    continue;
                }

                var other = complex.Across(edge, queue[head]);
                if (stars[other].Valence == 0)
                {
                    roles.MakeCritical(edge);
                }
                else
                {
                    queue[tail++] = other;
                    stars[other].Valence = 0;
                    AddBranch(edge);
                }
            }
        }
    }

    /// <summary>
    /// The frame's edges at a vertex, and their other ends, each as an exclusive or. At valence 1 these are the edge
    /// and the end themselves.
    /// </summary>
    private struct Star
    {
        public int Valence;
        public int Edges;
        public int Neighbours;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Toggle(int edge, int neighbour, int change)
        {
            Valence += change;
            Edges ^= edge;
            Neighbours ^= neighbour;
        }
    }
}
