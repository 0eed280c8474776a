using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>A vertex on no edge.</summary>
internal sealed class LooseVertex : VertexRule
{
    protected override int NextSuspect(int from) => Complex.NextWithoutEdges(from);

    protected override bool HoldsOf(Vertex vertex)
    {
        var complex = Complex;
        foreach (var edge in complex.Edges(vertex))
        {
            if (complex.IsLive(edge))
            {
                return false;
            }
        }

        return complex.IsLive(vertex);
    }

    protected override string Message(uint vertex) => $"Vertex {vertex} is loose: it is on no edge.";
}
