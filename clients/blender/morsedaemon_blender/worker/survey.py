"""The verdict on a mesh that is not watched."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
from diff import Snapshot

import morsedaemon

#: Before every rank of the daemon's, so that such a mesh heads the table.
FAILED_RANK = -1


def judge(client: morsedaemon.Client | None, name: str, request: dict[str, Any], reply: Callable[..., None]) -> None:
    """Keeps nothing of the mesh. Always replies, since the next waits for that."""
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
            verdict = vars(mesh.problems(places=0).verdict)
            mesh.close()
    except (ValueError, morsedaemon.Error) as error:
        verdict = {"solid": None, "text": f"Not checked: {error}", "reason": "", "rank": FAILED_RANK}
    finally:
        reply("surveyed", key=request["key"], verdict=verdict)
