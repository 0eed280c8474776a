"""A question's triangles, welded as a slicer would weld them, and with the face that each came from."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import MeshPart
import numpy as np
import Part

from .. import shapes
from ..findings import Question, Triangles
from .arrays import Array, weld

STL_HEADER = 84
STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


@dataclass(frozen=True)
class Surface:
    #: In the part's own frame, and as they are judged. For an export the two differ, by `matrix` and rounding.
    points: Array
    judged: Array
    matrix: Array
    triangles: Array
    #: For each triangle the index of its face, or of its facet in a mesh.
    owners: Array
    #: None for a mesh.
    shape: Any
    #: The indices of the faces of each solid, if there are several.
    solids: list[set[int]]
    #: The indices of the faces that could not be cut into triangles.
    unmeshed: list[int]


def of(question: Question, folder: Path) -> Surface:
    shape = None
    solids: list[set[int]] = []
    unmeshed: list[int] = []
    if question.stl is not None:
        points = np.frombuffer(question.stl, STL_FACET, offset=STL_HEADER)["corners"].reshape(-1, 3).astype(float)
        triangles = np.arange(len(points)).reshape(-1, 3)
        owners = np.arange(len(triangles))
    else:
        shape = _read(question, folder)
        solids = _faces_by_solid(shape)
        named = [faces for number, faces in enumerate(solids, 1) if f"Solid{number}" in question.solids]
        wanted = set[int]().union(*named) or set(range(shape.countElement("Face")))
        cut = question.triangles or _cut(shape, wanted, question)
        points, triangles, owners = _joined(cut)
        unmeshed = [face for face in sorted(wanted) if not cut.triangle_counts[face]]
    if not np.isfinite(points).all():
        raise ValueError("a point is not finite")

    kept, triangles, owners = _welded(points, triangles, owners)
    points = judged = points[kept]
    matrix = np.reshape(question.exported_at or np.identity(4), (4, 4))
    if question.exported_at:
        judged = _as_exported(points, matrix)
        kept, triangles, owners = _welded(judged, triangles, owners)
        points = points[kept]
        judged = judged[kept]
    return Surface(points, judged, matrix, triangles, owners, shape, solids, unmeshed)


def _read(question: Question, folder: Path) -> Any:
    assert question.brep is not None
    (folder / "shape.bin").write_bytes(question.brep)
    shape = Part.Shape()
    shape.importBinary(str(folder / "shape.bin"))
    return shape


def _faces_by_solid(shape: Any) -> list[set[int]]:
    if shape.countElement("Solid") < 2:
        return []
    index = Index(shape.Faces)
    return [{index.of(face) for face in solid.Faces} for solid in shape.Solids]


def _cut(shape: Any, wanted: set[int], question: Question) -> Triangles:
    """The mesher leaves its triangles on the faces, where they are still in double precision."""
    assert question.tolerance is not None
    faces = shape.Faces
    chosen = Part.Compound([faces[index] for index in sorted(wanted)]) if len(wanted) < len(faces) else shape
    tolerance = question.tolerance
    MeshPart.meshFromShape(Shape=chosen, LinearDeflection=tolerance.distance, AngularDeflection=tolerance.angle)
    triangles = Triangles()
    for index, face in enumerate(faces):
        shapes.add_face(triangles, face if index in wanted else None)
    return triangles


def _joined(cut: Triangles) -> tuple[Array, Array, Array]:
    owners = np.repeat(np.arange(len(cut.triangle_counts)), cut.triangle_counts)
    starts = np.cumsum([0, *cut.point_counts])
    triangles = np.array(cut.corners, np.int64).reshape(-1, 3) + starts[owners, None]
    return np.array(cut.coordinates).reshape(-1, 3), triangles, owners


def _welded(points: Array, triangles: Array, owners: Array) -> tuple[Array, Array, Array]:
    """The indices of the points that are kept, and the triangles on those. Some collapse, as at a sphere's poles."""
    firsts, places = weld(points)
    triangles = places[triangles]
    is_whole = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    used, corners = np.unique(triangles[is_whole], return_inverse=True)
    return firsts[used], corners.reshape(-1, 3), owners[is_whole]


def _as_exported(points: Array, matrix: Array) -> Array:
    """An export rounds to single precision, places the part, and rounds again."""
    placed = points.astype(np.float32).astype(float) @ matrix[:3, :3].T + matrix[:3, 3]
    return np.asarray(placed.astype(np.float32), float)


class Index:
    """Finds a face or an edge in a list of them. Hash codes are not unique."""

    def __init__(self, elements: list[Any]) -> None:
        self.elements = elements
        self._by_hash: dict[int, list[int]] = {}
        for index, element in enumerate(elements):
            self._by_hash.setdefault(element.hashCode(), []).append(index)

    def of(self, element: Any) -> int:
        return next(index for index in self._by_hash[element.hashCode()] if self.elements[index].isSame(element))
