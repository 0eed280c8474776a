namespace MorseDaemon.Analysis;

/// <summary>A vertex with two or more fans that is on no non-manifold edge.</summary>
internal sealed class NonManifoldVertex() : VertexRule(Code.NonManifoldVertex, "non-manifold-vertex", Severity.Error)
{
    protected override string Message(uint vertex) =>
        $"The surface is pinched at vertex {vertex}: separate fans of faces touch there without sharing an edge.";
}
