namespace MorseDaemon.Analysis;

/// <summary>
/// Removes the cell that a diagnostic names, and nothing else: what that leaves loose is for another fix.
/// </summary>
internal sealed class Removal : Remedy
{
    public override bool Combines => true;

    public override bool Write(Draft draft, DiagnosticKey key)
    {
        switch (key.Code)
        {
            case Code.WireEdge:
                draft.Edit.RemoveEdges.Add(key.Edge);
                break;
            case Code.LooseVertex:
                draft.Edit.RemoveVertices.Add(key.A);
                break;
            default:
                draft.Edit.RemoveFaces.Add(key.A);
                break;
        }

        return true;
    }
}
