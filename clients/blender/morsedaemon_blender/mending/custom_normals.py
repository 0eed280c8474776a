"""Carries custom normals through a fix.

Blender stores each relative to the faces round its vertex, so a weld or a patch would turn it. They travel as plain
vectors in a layer of the BMesh, and are stored afresh.
"""

from __future__ import annotations

from contextlib import contextmanager
from typing import Any, Iterator

import numpy as np

#: A patch is shaded on from its neighbour where their normals are within 45 degrees.
SMOOTH_COSINE = 0.7


class CustomNormals:
    """Does nothing for a mesh that has none."""

    def __init__(self, mesh: Any, bm: Any) -> None:
        self._mesh = mesh
        self._bm = bm
        self._normals: list[Any] = []
        self._layer = bm.loops.layers.float_vector.new("morsedaemon normal") if mesh.has_custom_normals else None
        if self._layer is None:
            return
        normals = np.empty(3 * len(mesh.loops), np.float32)
        with _in_use(mesh):
            if hasattr(mesh, "calc_normals_split"):
                mesh.calc_normals_split()
                mesh.loops.foreach_get("normal", normals)
                mesh.free_normals_split()
            else:
                mesh.corner_normals.foreach_get("vector", normals)
        for loop, normal in zip(self._loops(), normals.reshape(-1, 3).tolist()):
            loop[self._layer] = normal

    def turn_over(self, face: Any) -> None:
        for loop in face.loops if self._layer is not None else ():
            loop[self._layer] = -loop[self._layer]

    def settle(self, patch: Any) -> None:
        """For a face whose corners have their neighbours' normals."""
        patch.normal_update()
        for loop in patch.loops if self._layer is not None else ():
            if loop[self._layer].dot(patch.normal) < SMOOTH_COSINE:
                loop[self._layer] = patch.normal

    def collect(self) -> None:
        if self._layer is not None:
            self._normals = [loop[self._layer].normalized() for loop in self._loops()]
            self._bm.loops.layers.float_vector.remove(self._layer)

    def write(self) -> None:
        """Blender marks an edge sharp where the normals on its two sides differ."""
        if self._normals:
            with _in_use(self._mesh):
                self._mesh.normals_split_custom_set(self._normals)

    def _loops(self) -> Iterator[Any]:
        return (loop for face in self._bm.faces for loop in face.loops)


@contextmanager
def _in_use(mesh: Any) -> Iterator[None]:
    """Before Blender 4.1, custom normals lie dormant without Auto Smooth."""
    dormant = not getattr(mesh, "use_auto_smooth", True)
    if dormant:
        mesh.use_auto_smooth = True
    try:
        yield
    finally:
        if dormant:
            mesh.use_auto_smooth = False
