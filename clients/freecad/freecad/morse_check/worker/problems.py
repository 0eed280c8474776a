"""Makes problems of diagnostics: grouped, named, and with what to draw."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

import morsedaemon

from ..findings import Box, Marks, Point, Problem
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

    def edges(self, kind: str, group: list[morsedaemon.Diagnostic]) -> Problem:
        ends = np.array([diagnostic.vertices for diagnostic in group])
        segments = self._surface.points[ends]
        owners = self._owners([face for diagnostic in group for face in diagnostic.faces])
        return self._problem(
            kind, owners, segments, Marks(lines=_listed(segments)), self._namer.edges(owners, segments)
        )

    def vertex(self, kind: str, vertex: int) -> Problem:
        point = self._surface.points[vertex]
        owners = self._owners(np.flatnonzero((self._surface.triangles == vertex).any(axis=1)))
        return self._problem(
            kind, owners, point, Marks(points=_listed(point[None])), self._namer.vertices(owners, point)
        )

    def triangles(self, kind: str, indices: Any) -> Problem:
        corners = self._corners(indices)
        if kind == "zero-area-face":
            marks = Marks(points=_listed(corners[:, 0]), lines=_listed(corners[:, [0, 1, 1, 2]]))
        else:
            marks = Marks(triangles=_listed(corners))
        return self._problem(kind, self._owners(indices), corners, marks)

    def crossing(self, kind: str, places: list[morsedaemon.Crossing]) -> Problem:
        """Its place is where the faces meet, since the triangles of a flat face may reach far from there."""
        indices = np.concatenate([place.faces for place in places])
        corners = self._corners(indices)
        curve = self._to_own_frame(np.concatenate([place.curve for place in places]))
        touches = [place.position for place in places if place.position and not len(place.curve)]
        points = self._to_own_frame(np.reshape(touches, (-1, 3)))
        marks = Marks(_listed(points), _listed(curve), _listed(corners))
        meetings = np.concatenate([curve.reshape(-1, 3), points])
        return self._problem(kind, self._owners(indices), meetings if len(meetings) else corners, marks)

    def shell(self, kind: str, sheet: morsedaemon.Piece) -> Problem:
        return self.triangles(kind, np.flatnonzero(self._components == self._components[sheet.id]))

    def unmeshed(self, kind: str, owner: int) -> Problem:
        edges = [edge for edge in self._surface.shape.getElement(f"Face{owner + 1}").Edges if not edge.Degenerated]
        paths = np.array([[tuple(point) for point in edge.discretize(OUTLINE_POINTS)] for edge in edges])
        segments = np.stack([paths[:, :-1], paths[:, 1:]], axis=2).reshape(-1, 2, 3) if edges else np.zeros((1, 2, 3))
        return self._problem(kind, [owner], segments, Marks(lines=_listed(segments)))

    def _problem(self, kind: str, owners: list[int], place: Array, marks: Marks, on: tuple[str, ...] = ()) -> Problem:
        points = place.reshape(-1, 3)
        box = Box(*_listed(np.stack([points.min(axis=0), points.max(axis=0)])))
        return Problem(kind, box, marks, on, self._namer.faces(owners), self._namer.solids(owners))

    def _owners(self, indices: Any) -> list[int]:
        return list(np.unique(self._surface.owners[indices]).tolist())

    def _corners(self, indices: Any) -> Array:
        return np.asarray(self._surface.points[self._surface.triangles[indices]])

    def _to_own_frame(self, judged: Array) -> Array:
        inverse = np.linalg.inv(self._surface.matrix)
        return np.asarray(judged @ inverse[:3, :3].T + inverse[:3, 3])

    @cached_property
    def _components(self) -> Array:
        """For each triangle, the lowest vertex that it is connected to."""
        triangles = self._surface.triangles
        labels = np.arange(len(self._surface.points))
        while True:
            corners = labels[triangles]
            lowest = corners.min(axis=1)
            if (corners == lowest[:, None]).all():
                return np.asarray(lowest)
            np.minimum.at(labels, corners.ravel(), np.repeat(lowest, 3))
            while not np.array_equal(labels[labels], labels):
                labels = labels[labels]


def _listed(cells: Array) -> list[Point]:
    return [(x, y, z) for x, y, z in cells[:MOST_MARKS].reshape(-1, 3).tolist()]
