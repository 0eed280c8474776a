using static MorseDaemon.Analysis.Severity;

namespace MorseDaemon.Analysis;

/// <summary>
/// The kinds of problem, with their words, colours and fixes. No front end has any of this. The colours of the common
/// ones are from Okabe and Ito's palette for colour blindness.
/// </summary>
internal static class Kinds
{
    private static readonly Colour Yellow = new(0.94f, 0.89f, 0.26f);
    private static readonly Colour Green = new(0, 0.62f, 0.45f);

    public static ProblemKind OneSided { get; } =
        new(
            "non-orientable",
            "One-sided surfaces",
            "one-sided surface",
            Error,
            new(0.85f, 0.1f, 0.75f),
            "Like a Möbius strip, it has no inside and outside."
        );

    public static ProblemKind NonManifoldEdge { get; } =
        new(
            "non-manifold-edge",
            "Non-manifold seams",
            "non-manifold seam",
            Error,
            new(0.84f, 0.37f, 0),
            "More than two faces meet along these edges, as at an inner wall or where parts touch."
        )
        {
            Fixes = [new("Mend") { Code = Code.NonManifoldEdge }],
        };

    public static ProblemKind Fin { get; } =
        new("fin", "Fins", "fin", Error, new(0.9f, 0.62f, 0), "A flap of surface with no thickness sticks out.")
        {
            Fixes = [new("Delete") { Step = "fins" }],
        };

    public static ProblemKind Duplicate { get; } =
        new(
            "duplicate-face",
            "Doubled patches",
            "doubled patch",
            Error,
            new(0.6f, 0.3f, 0.1f),
            "Other faces have the same corners as these."
        )
        {
            Fixes = [new("Remove") { Code = Code.DuplicateFace }],
        };

    public static ProblemKind Pinch { get; } =
        new(
            "non-manifold-vertex",
            "Pinched vertices",
            "pinched vertex",
            Error,
            new(0.8f, 0.47f, 0.65f),
            "Faces touch at a vertex without sharing an edge."
        )
        {
            Fixes = [new("Split") { Code = Code.NonManifoldVertex }],
        };

    public static ProblemKind Hole { get; } =
        new("hole", "Holes", "hole", Error, new(0.34f, 0.71f, 0.91f), "Surface is missing within this rim.")
        {
            Fixes = [new("Fill") { Code = Code.BoundaryEdge }],
        };

    public static ProblemKind Crack { get; } =
        new("crack", "Cracks", "crack", Error, new(0.55f, 1, 0.75f), "Open edges run along each other, unwelded.")
        {
            Fixes = [new("Weld") { Step = "cracks" }],
        };

    public static ProblemKind Junction { get; } =
        new(
            "t-junction",
            "T-junctions",
            "T-junction",
            Error,
            new(0.1f, 0.85f, 0.85f),
            "A vertex lies on an open edge that does not end at it."
        )
        {
            Fixes = [new("Stitch") { Step = "t-junctions" }],
        };

    public static ProblemKind Border { get; } =
        new(
            "border",
            "Open borders",
            "open border",
            Error,
            new(0.62f, 0.62f, 1),
            "An open sheet ends here, so there is no hole to fill."
        );

    public static ProblemKind OpenEdges { get; } =
        new(
            "boundary-edge",
            "Runs of open edges",
            "run of open edges",
            Error,
            Hole.Colour,
            "There are too many open edges to tell holes from cracks."
        )
        {
            Fixes = [new("Close") { Code = Code.BoundaryEdge }],
        };

    public static ProblemKind Flipped { get; } =
        new(
            "flipped-faces",
            "Flipped patches",
            "flipped patch",
            Error,
            new(0, 0.45f, 0.7f),
            "These faces point the other way from the rest of their surface."
        )
        {
            Fixes = [new("Make normals agree") { Code = Code.InconsistentWinding }],
        };

    public static ProblemKind Crossing { get; } =
        new("crossing", "Crossings", "crossing", Error, new(1, 0.1f, 0.25f), "Faces pass through each other.")
        {
            Fixes = [new("Cut and unite") { Code = Code.SelfIntersection, Choice = "cut" }],
            MayBeCoarse = true,
        };

    public static ProblemKind FlatShell { get; } =
        new(
            "flat-shell",
            "Flat shells",
            "flat shell",
            Error,
            new(0.75f, 0.6f, 0.4f),
            "This surface is closed, but has no thickness and encloses nothing."
        );

    public static ProblemKind InsideOut { get; } =
        new(
            "inside-out",
            "Inside-out shells",
            "inside-out shell",
            Error,
            new(0.55f, 0.35f, 0.95f),
            "This shell's normals point into the material."
        )
        {
            Fixes = [new("Flip") { Code = Code.InsideOut }],
        };

    public static ProblemKind Buried { get; } =
        new(
            "buried-shell",
            "Buried shells",
            "buried shell",
            Error,
            new(0.4f, 0.2f, 0.6f),
            "This shell lies within the material, and its normals point outward."
        )
        {
            Fixes =
            [
                new("Make cavity") { Code = Code.BuriedShell, Choice = "cavity" },
                new("Delete") { Code = Code.BuriedShell, Choice = "delete" },
            ],
        };

    public static ProblemKind Contact { get; } =
        new(
            "contact",
            "Contacts",
            "contact",
            Error,
            new(1, 0.72f, 0.72f),
            "Faces touch or lie on each other without being joined. Nothing passes through anything."
        )
        {
            Fixes = [new("Cut and unite") { Code = Code.TouchingFaces, Choice = "cut" }],
            MayBeCoarse = true,
        };

    public static ProblemKind ZeroArea { get; } =
        new(
            "zero-area-face",
            "Faces of no area",
            "face of no area",
            Error,
            new(0.7f, 0.85f, 0.1f),
            "This face's corners are all on one line."
        )
        {
            Fixes = [new("Dissolve") { Code = Code.ZeroAreaFace }],
            MayBeCoarse = true,
        };

    public static ProblemKind Expectation { get; } =
        new(
            "expectation-failed",
            "Unmet expectations",
            "unmet expectation",
            Warning,
            new(1, 0.4f, 0.4f),
            "The mesh is not what its author said it should be."
        );

    public static ProblemKind Torsion { get; } =
        new(
            "torsion",
            "Torsion factors",
            "torsion factor",
            Warning,
            OneSided.Colour,
            "This surface cannot lie in space without passing through itself."
        );

    public static ProblemKind Degenerate { get; } =
        new(
            "degenerate-face",
            "Degenerate faces",
            "degenerate face",
            Warning,
            Yellow,
            "This face has fewer than three corners."
        )
        {
            Fixes = [new("Remove") { Code = Code.DegenerateFace }],
        };

    public static ProblemKind Wire { get; } =
        new("wire-edge", "Loose wires", "loose wire", Warning, Yellow, "These edges belong to no face.")
        {
            Fixes = [new("Remove") { Code = Code.WireEdge }],
        };

    public static ProblemKind LooseVertex { get; } =
        new("loose-vertex", "Loose vertices", "loose vertex", Warning, Yellow, "This vertex is on no edge.")
        {
            Fixes = [new("Remove") { Code = Code.LooseVertex }],
        };

    public static ProblemKind Twist { get; } =
        new("twist", "Twists", "twist", Info, Green, "Along this loop the surface turns over.");

    public static ProblemKind Handle { get; } =
        new(
            "handle",
            "Handles",
            "handle",
            Info,
            Green,
            "Each loop goes round a handle: a tunnel or a bridge, as on a mug."
        )
        {
            Fixes = [new("Remove") { AllHandles = true }],
        };

    public static ProblemKind Cavity { get; } =
        new("cavity", "Cavities", "cavity", Info, new(0.45f, 0.55f, 0.65f), "A sealed hollow within the material.");

    /// <summary>Worst first: what leaves no surface, then what leaves it open, then what leaves it no solid.</summary>
    private static readonly List<ProblemKind> ByRank =
    [
        OneSided,
        NonManifoldEdge,
        Fin,
        Duplicate,
        Pinch,
        Hole,
        Crack,
        Junction,
        Border,
        OpenEdges,
        Flipped,
        Crossing,
        FlatShell,
        InsideOut,
        Buried,
        Contact,
        ZeroArea,
        Expectation,
        Torsion,
        Degenerate,
        Wire,
        LooseVertex,
        Twist,
        Handle,
        Cavity,
    ];

    /// <summary>Every rank is below this.</summary>
    public static int RankLimit => 3 * (ByRank.Count + 1);

    /// <summary>Lower is worse. A kind that is not listed here comes last among those of its severity.</summary>
    public static int RankOf(ProblemKind kind) =>
        ((int)kind.Severity * (ByRank.Count + 1)) + (ByRank.IndexOf(kind) is >= 0 and var index ? index : ByRank.Count);
}
