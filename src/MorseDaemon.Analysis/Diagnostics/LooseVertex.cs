namespace MorseDaemon.Analysis;

/// <summary>A vertex on no edge.</summary>
internal sealed class LooseVertex() : VertexRule(Code.LooseVertex, "loose-vertex", Severity.Warning)
{
    public override string FixTitle => "Remove loose vertices";

    public override bool FixesCombine => true;

    public override bool Fix(Draft draft, DiagnosticKey key)
    {
        draft.Edit.RemoveVertices.Add(key.A);
        return true;
    }

    protected override string Message(uint vertex) => $"Vertex {vertex} is loose: it is on no edge.";
}
