using System.Runtime.InteropServices;

namespace MorseDaemon.Topology;

/// <summary>
/// A largest set of faces joined across edges of degree 2. Cut open along all other edges and at pinched vertices
/// it is a true surface, and these are that surface's figures.
/// </summary>
[StructLayout(LayoutKind.Auto)]
public struct Sheet
{
    public int Faces { readonly get; internal set; }

    /// <summary>The vertices of the cut-open surface.</summary>
    public int Fans { readonly get; internal set; }

    /// <summary>The boundary loops of the cut-open surface.</summary>
    public int Rims { readonly get; internal set; }

    /// <summary>The sides on edges of degree 1.</summary>
    public int FreeSides { readonly get; internal set; }

    public bool Orientable { readonly get; internal set; }

    /// <summary>
    /// A face that stands for the sheet, and stays the same while it is in the sheet. It is critical unless there is a
    /// gate.
    /// </summary>
    public Face Anchor { readonly get; internal set; }

    public readonly int Edges => (Sides + RimSides) / 2;

    public readonly bool ConsistentlyWound => Orientable && (Flipped == 0 || Flipped == Faces);

    public readonly bool IsOnNonManifoldEdge => RimSides > FreeSides;

    public readonly int Euler => Fans - Edges + Faces;

    public readonly int Genus => Faces > 0 && Orientable ? (2 - Euler - Rims) / 2 : 0;

    public readonly int Crosscaps => Faces > 0 && !Orientable ? 2 - Euler - Rims : 0;

    /// <summary>The faces that are flipped; see <see cref="SheetTable.IsFlipped"/>.</summary>
    public int Flipped { readonly get; internal set; }

    internal int Sides { readonly get; set; }

    /// <summary>The sides on edges whose degree is not 2.</summary>
    internal int RimSides { readonly get; set; }

    /// <summary>The side of degree 1 at which the sheet's flow starts, if it has any such side.</summary>
    internal Side Gate { readonly get; set; }

    /// <summary>The head of the list of sides of degree 1.</summary>
    internal Side FirstFree { readonly get; set; }

    /// <summary>
    /// The head of the list of faces with a side that has a coefficient; see <see cref="SheetTable.Coefficient"/>.
    /// </summary>
    internal Face FirstBounding { readonly get; set; }

    /// <summary>Whether the edit under way has changed the sheet.</summary>
    internal bool Changed { readonly get; set; }

    /// <summary>Whether the edit under way has changed one of its coefficients.</summary>
    internal bool BoundaryChanged { readonly get; set; }

    internal readonly bool HasCriticalFace => Faces > 0 && FreeSides == 0;

    /// <summary>Whether the Morse boundary has a column for it that is not zero.</summary>
    internal readonly bool IsColumn => HasCriticalFace && (FirstBounding.Exists || !Orientable);

    internal static Sheet Empty =>
        new()
        {
            Orientable = true,
            Anchor = Face.None,
            Gate = Side.None,
            FirstFree = Side.None,
            FirstBounding = Face.None,
        };
}

/// <summary>A sheet that the last edit changed, made or emptied, as it was before.</summary>
public readonly record struct SheetChange(int Label, Sheet Before);

/// <summary>Sums over all sheets.</summary>
public record struct SheetTotals(int Sheets, int NonOrientable, int Genus, int Crosscaps, int Rims, int CriticalFaces)
{
    internal void Add(in Sheet sheet, int times)
    {
        if (sheet.Faces > 0)
        {
            Sheets += times;
            NonOrientable += sheet.Orientable ? 0 : times;
            Genus += times * sheet.Genus;
            Crosscaps += times * sheet.Crosscaps;
            Rims += times * sheet.Rims;
            CriticalFaces += sheet.HasCriticalFace ? times : 0;
        }
    }
}
