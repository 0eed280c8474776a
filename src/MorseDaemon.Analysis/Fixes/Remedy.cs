namespace MorseDaemon.Analysis;

/// <summary>Drafts the fix of single diagnostics by the topology alone.</summary>
internal abstract class Remedy
{
    /// <summary>
    /// Whether the fixes of different diagnostics touch different cells, and can be tried as one edit.
    /// </summary>
    public virtual bool Combines => false;

    /// <summary>How many ways there are to write the fix. They are tried in turn until one is clean.</summary>
    public virtual int Ways => 1;

    /// <summary>
    /// Adds to a draft what would remove a diagnostic, and returns false if nothing would. The draft is tried before it
    /// is offered.
    /// </summary>
    public abstract bool Write(Draft draft, DiagnosticKey key);
}
