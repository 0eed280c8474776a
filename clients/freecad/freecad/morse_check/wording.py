"""Verdicts and problems, in words."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple, Sequence

from .findings import Finding, Problem

MOST_NAMES = 4


class Kind(NamedTuple):
    one: str
    several: str
    hint: str


#: Worst first.
KINDS = {
    "unmeshed-face": Kind(
        "a face without triangles",
        "faces without triangles",
        "FreeCAD cannot cut this face into triangles, so an export has a hole here.",
    ),
    "non-manifold-edge": Kind(
        "a non-manifold edge",
        "non-manifold edges",
        "The material has no thickness along this line. Let the two sides overlap, or leave a gap.",
    ),
    "duplicate-face": Kind(
        "a doubled wall", "doubled walls", "Two faces lie on each other. Fuse the solids, or export them apart."
    ),
    "non-manifold-vertex": Kind(
        "a pinched vertex",
        "pinched vertices",
        "Two surfaces touch at this point. Let them overlap, or leave a gap.",
    ),
    "boundary-edge": Kind(
        "an open rim", "open rims", "The surface has a hole or a crack here. Fill or sew it, then make it a solid."
    ),
    "inconsistent-winding": Kind(
        "a flipped patch", "flipped patches", "The faces on either side of this line disagree on where the outside is."
    ),
    "self-intersection": Kind(
        "a crossing", "crossings", "Faces pass through or lie on each other. If they are of two solids, fuse those."
    ),
    "inside-out": Kind("an inside-out shell", "inside-out shells", "Its faces point inwards. Reverse it."),
    "buried-shell": Kind(
        "a buried shell", "buried shells", "It lies within material. Cut it to leave a void, or remove it."
    ),
    "zero-area-face": Kind(
        "a triangle of no area", "triangles of no area", "Its corners are on one line. Most slicers pass over it."
    ),
    "touching-faces": Kind(
        "a contact", "contacts", "Faces touch without being joined. Let them overlap, or leave a gap."
    ),
}
COARSE_HINT = "The surfaces themselves are sound. Export with this tolerance or a smaller one."


class Level(Enum):
    SOUND = "sound"
    CAUTION = "caution"
    FAULTY = "faulty"
    UNKNOWN = "unknown"


class Verdict(NamedTuple):
    level: Level
    text: str


def verdict(finding: Finding, is_export: bool = False) -> Verdict:
    """Coarse triangles spoil an export, but say nothing against a part when they are the display's."""
    if finding.failure:
        return Verdict(Level.UNKNOWN, f"Not checked: {finding.failure}")
    if not finding.triangles:
        return Verdict(Level.FAULTY, "Not solid: no triangles")
    for kind in KINDS:
        if finding.count(kind):
            least = "at least " if finding.is_capped else ""
            return Verdict(Level.FAULTY, f"Not solid: {least}{counted(kind, finding.count(kind))}")
    if finding.is_incomplete:
        return Verdict(Level.UNKNOWN, "Closed, but too intricate to search for crossings")
    tolerances = [problem.clean_at for problem in finding.problems if problem.clean_at]
    if tolerances and is_export:
        return Verdict(Level.FAULTY, f"Too coarse: export at {length(min(tolerances))}")
    if tolerances:
        return Verdict(Level.CAUTION, "Solid, if cut more finely than displayed")
    return Verdict(Level.SOUND, "Solid")


def counted(kind: str, count: int) -> str:
    return KINDS[kind].one if count == 1 else f"{count:,} {KINDS[kind].several}"


def length(millimetres: float) -> str:
    return f"{millimetres:.9f}".rstrip("0").rstrip(".") + " mm"


def describe(problem: Problem) -> str:
    """In two lines, such as "Non-manifold edge at Edge12, first in Pocket" and "Face3 and Face7"."""
    faces = listed(problem.faces) + (f", in {listed(problem.solids)}" if problem.solids else "")
    if problem.clean_at:
        what = {"self-intersection": "cross", "touching-faces": "touch"}.get(problem.kind, "lose their area")
        return f"Only coarse triangles {what}; at {length(problem.clean_at)} they do not\n{faces}"
    noun = KINDS[problem.kind].one.partition(" ")[2].capitalize()
    place = f" at {listed(problem.elements)}" if problem.elements else ""
    origin = f", first in {problem.origin}" if problem.origin else ""
    return f"{noun}{place}{origin}\n{faces}"


def hint(problem: Problem) -> str:
    return COARSE_HINT if problem.clean_at else KINDS[problem.kind].hint


def listed(names: Sequence[str]) -> str:
    if len(names) > MOST_NAMES:
        return f"{', '.join(names[: MOST_NAMES - 1])} and {len(names) - MOST_NAMES + 1:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
