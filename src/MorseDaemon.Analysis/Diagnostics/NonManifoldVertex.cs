using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>A vertex with two or more fans that is on no non-manifold edge.</summary>
internal sealed class NonManifoldVertex : VertexRule
{
    protected override int NextSuspect(int from) => Topology.NextWithSeveralFans(from);

    protected override bool HoldsOf(Vertex vertex)
    {
        if (!Topology.HasSeveralFans(vertex))
        {
            return false;
        }

        foreach (var edge in Complex.Edges(vertex))
        {
            if (Complex.Degree(edge) > 2)
            {
                return false;
            }
        }

        return true;
    }

    protected override string Message(uint vertex) =>
        $"The surface is pinched at vertex {vertex}: separate fans of faces touch there without sharing an edge.";
}
