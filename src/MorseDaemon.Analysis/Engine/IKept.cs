namespace MorseDaemon.Analysis;

/// <summary>What a query has worked out about a mesh, and may use again for as long as edits leave it true.</summary>
internal interface IKept
{
    /// <param name="state">Its mesh is in the middle of the edit.</param>
    bool Outlasts(Edit edit, AnalysedMesh state);
}
