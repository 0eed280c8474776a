namespace MorseDaemon.Analysis;

/// <summary>A vertex with two or more fans that is on no non-manifold edge.</summary>
internal sealed class NonManifoldVertex() : VertexRule(Code.NonManifoldVertex, "non-manifold-vertex", Severity.Error)
{
    public override string FixTitle => "Split pinched vertices";

    public override bool Fix(Draft draft, DiagnosticKey key)
    {
        new FanSplit(draft).Split([draft.Mesh.FindVertex(key.A)!.Value]);
        return true;
    }

    protected override string Message(uint vertex) =>
        $"The surface is pinched at vertex {vertex}: separate fans of faces touch there without sharing an edge.";
}
