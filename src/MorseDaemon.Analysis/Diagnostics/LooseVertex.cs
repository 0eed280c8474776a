namespace MorseDaemon.Analysis;

/// <summary>A vertex on no edge.</summary>
internal sealed class LooseVertex() : VertexRule(Code.LooseVertex, "loose-vertex", Severity.Warning)
{
    protected override string Message(uint vertex) => $"Vertex {vertex} is loose: it is on no edge.";
}
