"""What the add-on calls each kind of problem, and how it shows it."""

from __future__ import annotations

from typing import NamedTuple


class Layer(NamedTuple):
    """Markers that are switched together. Most colours are from Okabe and Ito's palette for colour blindness."""

    label: str
    colour: tuple[float, float, float]
    width: float
    #: The names of its markers in a view, in the order of drawing.
    markers: tuple[str, ...]


#: In the order of drawing, so the worst is on top.
LAYERS = {
    "shells": Layer("Inside-out and buried shells", (0.55, 0.35, 0.95), 3.0, ("inside-out", "buried-shell")),
    "touching": Layer("Touching faces", (1.0, 0.72, 0.72), 2.0, ("touching-faces",)),
    "holes": Layer("Holes", (0.34, 0.71, 0.91), 3.0, ("boundary-edge",)),
    "cracks": Layer("Cracks and T-junctions", (0.55, 1.0, 0.75), 3.0, ("crack", "t-junction", "t-junction-vertex")),
    "loose": Layer("Loose parts", (0.94, 0.89, 0.26), 3.0, ("degenerate-face", "wire-edge", "loose-vertex")),
    "zero_area": Layer("Faces of no area", (0.70, 0.85, 0.10), 3.0, ("zero-area-face", "zero-area-corner")),
    "flipped": Layer("Flipped faces", (0.0, 0.45, 0.70), 3.0, ("flipped", "inconsistent-winding")),
    "handles": Layer("Handles", (0.0, 0.62, 0.45), 5.0, ("handles",)),
    "crossings": Layer("Crossings", (1.0, 0.10, 0.25), 4.0, ("self-intersection", "curves")),
    "pinches": Layer("Pinched vertices", (0.80, 0.47, 0.65), 3.0, ("non-manifold-vertex",)),
    "non_manifold": Layer("Non-manifold edges", (0.84, 0.37, 0.0), 6.0, ("duplicate-face", "non-manifold-edge")),
}


class Kind(NamedTuple):
    title: str
    icon: str
    layer: str | None
    explanation: str
    #: The words on each button, by the choice that it asks for.
    fixes: dict[str, str] = {}
    #: Whether a fix can be asked for one problem alone.
    singly: bool = True


KINDS = {
    "non-manifold-edge": Kind(
        "Non-manifold edges",
        "CANCEL",
        "non_manifold",
        "More than two faces meet here. A fin or an inner wall is deleted, and parts that touch are separated",
        {"": "Mend"},
    ),
    "non-manifold-vertex": Kind(
        "Pinched vertices", "CANCEL", "pinches", "Faces touch at this vertex without sharing an edge", {"": "Split"}
    ),
    "duplicate-face": Kind(
        "Duplicate faces", "CANCEL", "non_manifold", "Another face has the same corners", {"": "Remove"}
    ),
    "non-orientable": Kind(
        "One-sided surfaces", "CANCEL", None, "This surface is like a Möbius strip. Show handles draws its twist"
    ),
    "torsion": Kind("Torsion", "ERROR", None, "This surface cannot lie in space without passing through itself"),
    "crack": Kind("Cracks", "ERROR", "cracks", "Open edges run along each other, unwelded", {"": "Weld"}, singly=False),
    "t-junction": Kind(
        "T-junctions",
        "ERROR",
        "cracks",
        "This vertex lies on an open edge that does not end at it",
        {"": "Stitch"},
        singly=False,
    ),
    "boundary-edge": Kind("Holes", "ERROR", "holes", "Surface is missing within this rim", {"": "Fill"}),
    "border": Kind("Open borders", "INFO", "holes", "An open sheet or a fin ends here, so there is no hole to fill"),
    "inconsistent-winding": Kind(
        "Normals disagree",
        "ERROR",
        "flipped",
        "The faces on the two sides point opposite ways",
        {"": "Make normals agree"},
        singly=False,
    ),
    "self-intersection": Kind(
        "Crossings", "ERROR", "crossings", "Faces pass through each other. Move them apart, or unite them by a Boolean"
    ),
    "inside-out": Kind("Inside-out shells", "ERROR", "shells", "This shell's normals point inward", {"": "Flip"}),
    "buried-shell": Kind(
        "Buried shells",
        "ERROR",
        "shells",
        "This shell lies within the material, and its normals point outward",
        {"cavity": "Make cavity", "delete": "Delete"},
    ),
    "touching-faces": Kind("Places that touch", "ERROR", "touching", "Faces meet here without being joined"),
    "zero-area-face": Kind(
        "Faces of no area", "ERROR", "zero_area", "This face's corners are all on one line", {"": "Dissolve"}
    ),
    "degenerate-face": Kind(
        "Degenerate faces", "ERROR", "loose", "This face has fewer than three corners", {"": "Remove"}
    ),
    "wire-edge": Kind("Loose edges", "INFO", "loose", "This edge belongs to no face", {"": "Remove"}),
    "loose-vertex": Kind("Loose vertices", "INFO", "loose", "This vertex is on no edge", {"": "Remove"}),
    "handle": Kind("Handles", "MESH_TORUS", "handles", "This loop goes round a handle", {"": "Remove"}),
    "twist": Kind("Twists", "FORCE_VORTEX", "handles", "Along this loop the surface turns over"),
}

#: What these are called while only their edges or faces are known, and not yet the wholes that they make.
UNGROUPED = {"boundary-edge": "Open edges", "self-intersection": "Crossing faces", "touching-faces": "Touching faces"}
HANDLE_FIXES = {"bridge": "Cut the bridge", "tunnel": "Plug the tunnel"}
