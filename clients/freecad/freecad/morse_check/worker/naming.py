"""Gives parts of a surface the names that FreeCAD has for them."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Iterable

import numpy as np
import Part

from .arrays import Array
from .surfaces import Index, Surface

#: A point is on an element if it is within the element's own tolerance, and this much more.
SLACK = 1e-6
#: The middle of a chord is this close to its edge, as a share of its length. That of a half circle's diameter is not.
MOST_SAG = 0.3
#: Each test of a segment against an edge costs about a millisecond.
MOST_TRIED = 4


class Namer:
    def __init__(self, surface: Surface) -> None:
        self._surface = surface

    def faces(self, owners: Iterable[int]) -> tuple[str, ...]:
        """A shape's faces count from 1, and a mesh's facets from 0, as they do in FreeCAD."""
        if self._surface.shape is None:
            return tuple(f"Facet{owner}" for owner in sorted(set(owners)))
        return tuple(f"Face{owner + 1}" for owner in sorted(set(owners)))

    def solids(self, owners: Iterable[int]) -> tuple[str, ...]:
        faces = set(owners)
        return tuple(f"Solid{number}" for number, own in enumerate(self._surface.solids, 1) if own & faces)

    def edges(self, owners: Iterable[int], segments: Array) -> tuple[str, ...]:
        """The edges of these faces along which some of the segments run. A tangent line need not be an edge."""
        if self._surface.shape is None:
            return ()
        candidates = {self._edges.of(edge) for owner in set(owners) for edge in self._faces[owner].Edges}
        return tuple(f"Edge{i + 1}" for i in sorted(candidates) if _runs_along(self._edges.elements[i], segments))

    def vertices(self, owners: Iterable[int], points: Array) -> tuple[str, ...]:
        if self._surface.shape is None:
            return ()
        candidates = [vertex for owner in set(owners) for vertex in self._faces[owner].Vertexes]
        near = [vertex for vertex in candidates if any(_distance(vertex, point) <= _reach(vertex) for point in points)]
        found = {self._vertices.of(vertex) for vertex in near}
        return tuple(f"Vertex{index + 1}" for index in sorted(found))

    @cached_property
    def _faces(self) -> list[Any]:
        return list(self._surface.shape.Faces)

    @cached_property
    def _edges(self) -> Index:
        return Index(self._surface.shape.Edges)

    @cached_property
    def _vertices(self) -> Index:
        return Index(self._surface.shape.Vertexes)


def _runs_along(edge: Any, segments: Array) -> bool:
    if edge.Degenerated:
        return False
    reach = _reach(edge)
    box = edge.BoundBox
    # The box may be that of the edge's chords, which its curve leaves.
    margin = reach + box.DiagonalLength / 20
    low = np.array([box.XMin, box.YMin, box.ZMin]) - margin
    high = np.array([box.XMax, box.YMax, box.ZMax]) + margin
    inside = segments[((segments >= low) & (segments <= high)).all(axis=(1, 2))]
    middle = np.array(tuple(edge.valueAt((edge.FirstParameter + edge.LastParameter) / 2)))
    nearest = np.argsort(np.linalg.norm(inside.mean(axis=1) - middle, axis=1))[:MOST_TRIED]
    return any(_is_chord(edge, start, end, reach) for start, end in inside[nearest])


def _is_chord(edge: Any, start: Array, end: Array, reach: float) -> bool:
    if _distance(edge, start) > reach or _distance(edge, end) > reach:
        return False
    return bool(_distance(edge, (start + end) / 2) <= MOST_SAG * np.linalg.norm(end - start))


def _reach(element: Any) -> float:
    return float(element.getTolerance(1)) + SLACK


def _distance(element: Any, point: Array) -> float:
    if element.ShapeType == "Vertex":
        return float(np.linalg.norm(np.array(tuple(element.Point)) - point))
    return float(element.distToShape(Part.Vertex(*point.tolist()))[0])
