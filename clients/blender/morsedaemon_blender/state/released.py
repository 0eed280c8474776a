"""The names that scripts and stored preferences have from version 0.2.0, and the daemon's kinds that they now mean.

Nothing else in the add-on names a kind. A new kind needs no line here.
"""

from __future__ import annotations

from typing import Any, Container

#: The operators' `code` was that of a diagnostic, whose problems may now be listed under these kinds.
_KINDS_OF_CODES = {
    "boundary-edge": ("hole",),
    "border": ("fin",),
    "non-manifold-edge": ("fin", "duplicate-face"),
    "inconsistent-winding": ("flipped-faces", "non-orientable"),
    "self-intersection": ("crossing",),
    "touching-faces": ("contact", "flat-shell"),
}
_TARGETS: dict[str, dict[str, Any] | None] = {
    "repair": None,
    "crack": {"step": "cracks"},
    "t-junction": {"step": "t-junctions"},
    "handle": {"handles_up_to": float("inf")},
}

#: Markers were switched and coloured in layers, by the preferences show_LAYER and colour_LAYER.
LAYERS = {
    "shells": ("inside-out", "buried-shell"),
    "touching": ("contact", "flat-shell"),
    "holes": ("hole", "border", "boundary-edge"),
    "cracks": ("crack", "t-junction"),
    "loose": ("degenerate-face", "wire-edge", "loose-vertex"),
    "zero_area": ("zero-area-face",),
    "flipped": ("flipped-faces", "non-orientable"),
    "handles": ("handle", "twist"),
    "crossings": ("crossing",),
    "pinches": ("non-manifold-vertex",),
    "non_manifold": ("non-manifold-edge", "fin", "duplicate-face"),
}
LAYER_OF = {kind: layer for layer, kinds in LAYERS.items() for kind in kinds}


def kind_of(code: str, listed: Container[str]) -> str | None:
    """The listed kind that a code means. A kind's own name means that kind."""
    return next((kind for kind in (code, *_KINDS_OF_CODES.get(code, ())) if kind in listed), None)


def target_of(code: str) -> dict[str, Any] | None:
    """The keywords of `attempt_fix` that mend all of a code, which need not be listed. None is a whole repair."""
    return _TARGETS.get(code, {"code": code})
