namespace MorseDaemon.Analysis;

/// <summary>A place at which a change breaks a rule.</summary>
/// <param name="Reason">A clause that can follow "it would".</param>
/// <param name="Vertices">Of the mesh before the change. Leaving these alone avoids the fault.</param>
internal sealed record Fault(string Reason, uint[] Vertices);

/// <summary>What a change may do that others may not.</summary>
[Flags]
internal enum Leave
{
    None = 0,

    /// <summary>Bring errors, which the steps after it must mend.</summary>
    ToOwe = 1,

    /// <summary>Turn material into air or air into material, because the user asked for that.</summary>
    ToReshape = 2,

    /// <summary>Leave other holes of a sheet open, because the user asked for just one to be filled.</summary>
    ToLeaveHoles = 4,

    /// <summary>Cut faces and keep only the boundary of the material, so that only the outcome can be judged.</summary>
    ToCut = 8,
}
