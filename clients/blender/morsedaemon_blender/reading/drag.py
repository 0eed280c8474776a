"""Follows a drag in edit mode by holding on to the few vertices that it can move."""

from __future__ import annotations

from itertools import islice
from operator import attrgetter
from typing import Any

import bmesh
import bpy
import numpy as np
from numpy.typing import NDArray

from . import origin, reader

MOST_HELD = 4000
#: How near to its mirror image a vertex must be to move with it, with room to spare.
MIRROR_REACH = 1e-4
#: Blender does not tell when the wheel widens proportional editing. Vertices out to this many radii give that away.
SENTRY_RADII = 1.25


class Drag:
    """Not to be kept after the drag: some tools swap the edit mesh in a way that Python does not learn of."""

    def __init__(self, bm: Any, indices: NDArray[Any], sentries: NDArray[Any], positions: NDArray[Any]) -> None:
        bm.verts.ensure_lookup_table()
        self._bm = bm
        self._counts = _counts(bm)
        self._vertices = [bm.verts[index] for index in indices.tolist()]
        self._indices = indices
        self._sentries = sentries
        self._first = self._last = positions[indices]
        #: The vertices have gone and come back exactly, as they do when a drag is cancelled.
        self.returned = False

    @property
    def intact(self) -> bool:
        return bool(self._bm.is_valid and self._vertices[0].is_valid and _counts(self._bm) == self._counts)

    def step(self) -> dict[str, NDArray[Any]] | None:
        """The vertices that have moved since the last step, or None if the drag has got away."""
        try:
            now = reader.positions_of(self._vertices)
        except ReferenceError:
            return None
        # Mirrored editing nudges even distant vertices into exact symmetry.
        if (np.abs(now - self._first)[self._sentries] > MIRROR_REACH).any():
            return None
        moved = (now != self._last).any(axis=1)
        self._last = now
        self.returned = np.array_equal(now, self._first) if moved.any() else self.returned
        return {"indices": self._indices[moved], "positions": now[moved]}


def hold(obj: Any, positions: NDArray[Any], faces: int) -> Drag | None:
    """`positions` and `faces` are from the last full read. None if the drag cannot be followed cheaply."""
    data = obj.data
    tools = bpy.context.scene.tool_settings
    mirrored = np.array([data.use_mirror_x, data.use_mirror_y, data.use_mirror_z])
    unbounded = (tools.use_proportional_edit and tools.use_proportional_projected) or (
        mirrored.any() and data.use_mirror_topology
    )
    if not data.is_editmode or unbounded or not 0 < data.total_vert_sel <= MOST_HELD:
        return None
    bm = bmesh.from_edit_mesh(data)
    if (len(bm.verts), len(bm.faces)) != (len(positions), faces) or origin.fragile(bm):
        return None

    bm.verts.index_update()
    selected = islice(filter(attrgetter("select"), bm.verts), data.total_vert_sel)
    indices = np.array([vertex.index for vertex in selected], np.int64)
    sentries = np.zeros(len(indices), bool)
    if len(indices) and (tools.use_proportional_edit or mirrored.any()):
        scale = np.abs(obj.matrix_world.to_scale()).min() or 1.0
        radius = MIRROR_REACH + tools.use_proportional_edit * tools.proportional_size / scale
        indices, sentries = _around(np.where(mirrored, np.abs(positions), positions), indices, radius)
    return Drag(bm, indices, sentries, positions) if 0 < len(indices) <= MOST_HELD else None


def _around(points: NDArray[Any], selected: NDArray[Any], radius: float) -> tuple[NDArray[Any], NDArray[Any]]:
    """The vertices near the selection's box, and which of them are too far to be moved."""
    low, high = points[selected].min(axis=0), points[selected].max(axis=0)
    reach = SENTRY_RADII * radius
    near = np.flatnonzero((points[:, 0] >= low[0] - reach) & (points[:, 0] <= high[0] + reach))
    distances = np.linalg.norm(points[near] - points[near].clip(low, high), axis=1)
    return near[distances <= reach], distances[distances <= reach] > radius


def _counts(bm: Any) -> tuple[int, int, int]:
    return len(bm.verts), len(bm.edges), len(bm.faces)
