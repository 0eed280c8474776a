"""A mesh's one verdict: solid, or the worst reason why not."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
from diff import Snapshot

import morsedaemon

#: Worst first. Each is the words for one, and for several.
FAULTS = {
    "non-orientable": ("one-sided surface", "one-sided surfaces"),
    "non-manifold-edge": ("non-manifold edge", "non-manifold edges"),
    "duplicate-face": ("duplicate face", "duplicate faces"),
    "non-manifold-vertex": ("pinched vertex", "pinched vertices"),
    "boundary-edge": ("open edge", "open edges"),
    "inconsistent-winding": ("edge between flipped faces", "edges between flipped faces"),
    "self-intersection": ("crossing face", "crossing faces"),
    "inside-out": ("inside-out shell", "inside-out shells"),
    "buried-shell": ("buried shell", "buried shells"),
    "touching-faces": ("touching face", "touching faces"),
    "zero-area-face": ("face of no area", "faces of no area"),
    "degenerate-face": ("degenerate face", "degenerate faces"),
}
#: The ranks of the verdicts that name no fault. A lower rank is worse.
FAILED, UNKNOWN, EMPTY, UNCHECKED, SOLID = -1, *range(len(FAULTS), len(FAULTS) + 4)


def of(report: morsedaemon.Report) -> dict[str, Any]:
    """`solid` is None where that is not known. Verdicts sort worst first by `rank`."""
    if report.solid:
        return {"solid": True, "text": "Solid", "rank": (SOLID, 0)}
    counts = report.counts
    for rank, (code, (one, several)) in enumerate(FAULTS.items()):
        count = counts.get(code)
        if count:
            text = f"Not solid: {count:,} {one if count == 1 else several}"
            return {"solid": False, "text": text, "rank": (rank, -count)}
    if not report.faces:
        return {"solid": False, "text": "Not solid: no faces", "rank": (EMPTY, 0)}
    if report.solid is None:
        return {"solid": None, "text": "Closed; geometry not checked", "rank": (UNCHECKED, 0)}
    return {"solid": None, "text": "Not known to be solid", "rank": (UNKNOWN, 0)}


def survey(client: morsedaemon.Client | None, name: str, request: dict[str, Any], reply: Callable[..., None]) -> None:
    """Judges a mesh that is not watched, and keeps nothing of it. Always replies, since the next waits for that."""
    verdict = None
    try:
        if client is not None:
            snapshot = Snapshot.of(**request["mesh"])
            mesh = client.open(
                name,
                snapshot.positions,
                snapshot.corners,
                face_sizes=np.diff(snapshot.bounds),
                geometry=request["geometry"],
                report_limit=1,
                replace=True,
            )
            verdict = of(mesh.report)
            mesh.close()
    except (ValueError, morsedaemon.Error) as error:
        verdict = {"solid": None, "text": f"Not checked: {error}", "rank": (FAILED, 0)}
    finally:
        reply("surveyed", key=request["key"], verdict=verdict)
