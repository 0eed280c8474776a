namespace MorseDaemon.Topology;

/// <summary>
/// What a side adds to its sheet's figures. Each figure is a sum of marks, so a face takes its share along when it
/// changes sheet.
/// </summary>
[Flags]
internal enum SideMarks : byte
{
    None = 0,

    /// <summary>The side's edge does not have degree 2.</summary>
    Rim = 1,

    /// <summary>The side's edge has degree 1.</summary>
    Free = 2,

    /// <summary>The one corner that is counted for its fan.</summary>
    LeadsFan = 4,

    /// <summary>The one side that is counted for its rim.</summary>
    LeadsRim = 8,

    /// <summary>The corner's fan has been walked.</summary>
    InFan = 16,

    /// <summary>
    /// The side's edge has degree 2, and the orientations that its faces are given disagree across it.
    /// </summary>
    Seam = 32,

    /// <summary>The side's coefficient is 1.</summary>
    Plus = 64,

    /// <summary>The side's coefficient is -1. With <see cref="Plus"/>, it is some other number but 0.</summary>
    Minus = 128,

    Counted = Rim | Free | LeadsFan | LeadsRim | Seam,
    Bounding = Plus | Minus,
}
