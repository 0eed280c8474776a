"""Gives the daemon's places FreeCAD's names, and puts what is drawn of them into the part's own frame."""

from __future__ import annotations

import numpy as np

import morsedaemon

from ..findings import Box, Kind, Marks, Point, Problem
from .arrays import Array
from .naming import Namer
from .surfaces import Surface

#: Of one problem, no more lines or triangles are drawn.
MOST_MARKS = 2000
OUTLINE_POINTS = 24


class Describer:
    def __init__(self, surface: Surface) -> None:
        self._surface = surface
        self._namer = Namer(surface)

    def place(self, kind: Kind, place: morsedaemon.Place) -> Problem:
        points = self._surface.points
        dots = points[place.vertices]
        edges = points[place.edges]
        triangles = points[place.triangles]
        curve = self._to_own_frame(place.curve)
        marks = Marks(_listed(dots), _listed(np.concatenate([edges, curve])), _listed(triangles))

        # The triangles of a flat face may reach far from where they cross.
        box = _box(curve) if len(curve) else _box(dots, edges, triangles)
        owners = np.unique(self._surface.owners[self._triangles_at(place)]).tolist()
        if len(place.faces):
            elements: tuple[str, ...] = ()
        elif len(dots):
            elements = self._namer.vertices(owners, dots)
        else:
            elements = self._namer.edges(owners, edges)
        return Problem(kind, place.message, box, marks, elements, self._namer.faces(owners), self._namer.solids(owners))

    def unmeshed(self, kind: Kind, owner: int) -> Problem:
        edges = [edge for edge in self._surface.shape.getElement(f"Face{owner + 1}").Edges if not edge.Degenerated]
        paths = np.array([[tuple(point) for point in edge.discretize(OUTLINE_POINTS)] for edge in edges])
        segments = np.stack([paths[:, :-1], paths[:, 1:]], axis=2).reshape(-1, 2, 3) if edges else np.zeros((1, 2, 3))
        marks = Marks(lines=_listed(segments))
        faces = self._namer.faces([owner])
        return Problem(kind, "None cover this face.", _box(segments), marks, (), faces, self._namer.solids([owner]))

    def _triangles_at(self, place: morsedaemon.Place) -> Array:
        """The indices of its own, or else of those at its vertices, or else of those on its edges."""
        triangles = self._surface.triangles
        if len(place.faces):
            return place.faces
        if len(place.vertices):
            return np.flatnonzero(np.isin(triangles, place.vertices).any(axis=1))
        near = np.flatnonzero(np.isin(triangles, place.edges).sum(axis=1) >= 2)
        sides = np.stack([triangles[near], np.roll(triangles[near], 1, axis=1)], axis=2)
        return np.asarray(near[np.isin(_keys(sides), _keys(place.edges)).any(axis=1)])

    def _to_own_frame(self, judged: Array) -> Array:
        inverse = np.linalg.inv(self._surface.matrix)
        return np.asarray(judged @ inverse[:3, :3].T + inverse[:3, 3])


def _keys(edges: Array) -> Array:
    """One number for each pair of vertices, whichever comes first."""
    return np.asarray(edges.min(axis=-1).astype(np.int64) << 32 | edges.max(axis=-1))


def _box(*cells: Array) -> Box:
    points = np.concatenate([each.reshape(-1, 3) for each in cells])
    if not len(points):
        return Box((0, 0, 0), (0, 0, 0))
    return Box(*_listed(np.stack([points.min(axis=0), points.max(axis=0)])))


def _listed(cells: Array) -> list[Point]:
    """Of too many, an even sample."""
    stride = 1 + len(cells) // MOST_MARKS
    return [(x, y, z) for x, y, z in cells[::stride].reshape(-1, 3).tolist()]
