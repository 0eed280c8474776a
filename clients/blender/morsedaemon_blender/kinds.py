"""What the add-on calls each kind of problem, and how it shows it."""

from __future__ import annotations

from typing import NamedTuple


class Layer(NamedTuple):
    """Markers that are switched together. Colours are from Okabe and Ito's palette for colour blindness."""

    label: str
    colour: tuple[float, float, float]
    width: float


#: In the order of drawing, so the worst is on top.
LAYERS = {
    "holes": Layer("Holes", (0.34, 0.71, 0.91), 3.0),
    "loose": Layer("Loose parts", (0.94, 0.89, 0.26), 3.0),
    "flipped": Layer("Flipped faces", (0.0, 0.45, 0.70), 3.0),
    "handles": Layer("Handles", (0.0, 0.62, 0.45), 5.0),
    "pinches": Layer("Pinched vertices", (0.80, 0.47, 0.65), 3.0),
    "non_manifold": Layer("Non-manifold edges", (0.84, 0.37, 0.0), 7.0),
}


class Kind(NamedTuple):
    title: str
    icon: str
    layer: str | None
    fix: str | None


KINDS = {
    "non-manifold-edge": Kind("Non-manifold edges", "CANCEL", "non_manifold", "Separate"),
    "non-manifold-vertex": Kind("Pinched vertices", "CANCEL", "pinches", "Split"),
    "duplicate-face": Kind("Duplicate faces", "CANCEL", "non_manifold", "Remove"),
    "non-orientable": Kind("One-sided surfaces", "CANCEL", None, None),
    "expectation-failed": Kind("Not as expected", "CANCEL", None, None),
    "torsion": Kind("Torsion", "ERROR", None, None),
    "inconsistent-winding": Kind("Edges of flipped faces", "ERROR", "flipped", "Make normals agree"),
    "degenerate-face": Kind("Degenerate faces", "ERROR", "loose", "Remove"),
    "wire-edge": Kind("Loose edges", "ERROR", "loose", "Remove"),
    "loose-vertex": Kind("Loose vertices", "ERROR", "loose", "Remove"),
    "boundary-edge": Kind("Holes", "INFO", "holes", "Fill"),
    "handle": Kind("Handles", "MESH_TORUS", "handles", "Remove"),
    "twist": Kind("Twists", "FORCE_VORTEX", "handles", None),
}
