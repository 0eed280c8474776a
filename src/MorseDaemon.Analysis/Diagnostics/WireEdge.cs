namespace MorseDaemon.Analysis;

/// <summary>An edge of degree 0.</summary>
internal sealed class WireEdge() : EdgeRule(Code.WireEdge, "wire-edge", Severity.Warning)
{
    protected override string Message(EdgeId edge, uint[] faces) => $"Edge {edge} is a loose wire: it belongs to no face.";
}
