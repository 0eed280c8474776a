using MorseDaemon.V1;

namespace MorseDaemon.Client;

/// <summary>The daemon refused an edit or a mesh, and nothing has changed.</summary>
public sealed class EditRefusedException(Refusal refusal) : Exception(refusal.Message)
{
    public Refusal Refusal { get; } = refusal;
}
