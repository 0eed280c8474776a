namespace MorseDaemon.Analysis;

/// <summary>Gives each fan at a pinched vertex a vertex of its own.</summary>
internal sealed class PinchSplit : Remedy
{
    public override bool Write(Draft draft, DiagnosticKey key)
    {
        new FanSplit(draft).Split([draft.Mesh.FindVertex(key.A)!.Value]);
        return true;
    }
}
