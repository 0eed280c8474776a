"""Puts a fix in Blender's own indices, with the sources that the daemon names for each new element.

A plan is plain data. New vertices follow the mesh's own. Positions are given as shifts, which suit every shape key.

    counts           The vertices and faces of the mesh that it is for.
    add_vertices     For each, the weights of the old vertices that it blends, and its shift from that blend.
    move_vertices    Shifts by vertex.
    merges           For each vertex that is welded away, the one that takes its place.
    flip_faces       Faces that are only turned over.
    pieces           Faces that are an old one on other vertices, or a part of one: see `_piece`.
    patches          Wholly new faces, each as a face beside it and its corners.
    remove_faces, remove_edges, add_edges, remove_vertices
"""

from __future__ import annotations

from typing import Any, Iterable

import numpy as np
from diff import Array, Named

import morsedaemon

#: A point of an old face, as the weights of its corners. Those are numbered from 0, as Blender orders them.
Weights = dict[int, float]


def plan(named: Named, fix: morsedaemon.Fix) -> dict[str, Any]:
    """Raises ValueError if Blender cannot hold the result, or if the fix does not name its sources."""
    edit = fix.edit.message
    if len(fix.face_sources) < len(edit.add_faces) or len(fix.vertex_sources) < len(edit.add_vertices):
        raise ValueError("This fix needs a daemon of version 0.3.0 or later, so nothing was changed.")
    vertices = _Vertices(named, edit)
    flips = set()
    pieces = []
    patches = []
    for face in edit.add_faces:
        corners = vertices.indices(face.vertices)
        if len(set(corners)) < max(3, len(corners)):
            raise ValueError("Blender cannot hold the result of this fix: a face would use a vertex twice.")
        source = fix.face_sources[face.id]
        origin = int(named.face_index[source.source])
        if source.patch:
            patches.append((origin, corners))
            continue
        outline = named.mesh.face(origin).tolist()
        weights = [_in_face(outline, vertices.weights(source.weights(corner))) for corner in face.vertices]
        piece = _piece(corners, weights, len(outline), source.flipped)
        same = face.id == source.source
        if same and source.flipped and piece["corners"] == outline:
            flips.add(origin)
        else:
            pieces.append({**piece, "origin": origin, "same": same})

    return {
        "counts": (len(named.vertex_ids), len(named.face_ids)),
        "add_vertices": [vertices.blend(vertex, fix.vertex_sources[vertex.id]) for vertex in edit.add_vertices],
        "move_vertices": dict(map(vertices.shift, edit.move_vertices)),
        "merges": dict(zip(vertices.indices(fix.merges), vertices.indices(fix.merges.values()))),
        "flip_faces": sorted(flips),
        "pieces": pieces,
        "patches": patches,
        "remove_faces": sorted({int(named.face_index[face]) for face in edit.remove_faces} - flips),
        "remove_edges": [vertices.indices((edge.a, edge.b)) for edge in edit.remove_edges],
        "add_edges": [vertices.indices((edge.a, edge.b)) for edge in edit.add_edges],
        "remove_vertices": vertices.indices(edit.remove_vertices),
    }


class _Vertices:
    """The old vertices and the new, from the daemon's ids and positions to a plan's indices and shifts."""

    def __init__(self, named: Named, edit: Any) -> None:
        self._named = named
        self._new = {vertex.id: index for index, vertex in enumerate(edit.add_vertices, len(named.vertex_ids))}

    def indices(self, ids: Iterable[int]) -> list[int]:
        return [self._new[each] if each in self._new else int(self._named.vertex_index[each]) for each in ids]

    def weights(self, by_id: dict[int, float]) -> dict[int, float]:
        return dict(zip(self.indices(by_id), by_id.values()))

    def blend(self, vertex: Any, source: morsedaemon.VertexSource) -> tuple[dict[int, float], list[float]]:
        weights = self.weights(source.weights)
        mean = sum(weight * self._position(index) for index, weight in weights.items())
        return weights, (_point(vertex) - mean).tolist()

    def shift(self, vertex: Any) -> tuple[int, list[float]]:
        (index,) = self.indices([vertex.id])
        return index, (_point(vertex) - self._position(index)).tolist()

    def _position(self, index: int) -> Array:
        return np.array(self._named.mesh.positions[index], np.float64)


def _in_face(outline: list[int], by_vertex: dict[int, float]) -> Weights:
    return {outline.index(vertex): weight for vertex, weight in by_vertex.items()}


def _piece(corners: list[int], weights: list[Weights], size: int, flip: bool) -> dict[str, Any]:
    """A face that lies in an old one of `size` corners.

    `corners` run the old face's way, and it is then turned over if `flip`. For each corner, `weights` has its place in
    the old face, and `sides` the old side that the side after it lies along, or None.
    `whole` is whether it has just the old corners. The caller adds `origin`, the old face, and `same`, whether the
    piece takes that face's place in the order.
    """
    if flip:
        corners, weights = corners[::-1], weights[::-1]

    # Blender cuts a quad into triangles by its first corner, so the earliest of the old corners comes first.
    first = min(range(len(corners)), key=lambda corner: (len(weights[corner]), min(weights[corner])))
    corners, weights = _from(corners, first), _from(weights, first)
    sides = [_side(start, end, size) for start, end in zip(weights, _from(weights, 1))]
    whole = [list(each) for each in weights] == [[corner] for corner in range(size)]
    return {"corners": corners, "weights": weights, "sides": sides, "flip": flip, "whole": whole}


def _side(start: Weights, end: Weights, size: int) -> int | None:
    """The old side that both points lie on, if any. Side n runs from corner n to the next."""
    corners = {corner for point in (start, end) for corner, weight in point.items() if weight}
    if len(corners) == 1:
        # Both are at one corner. A point at the very end of a side still names the other end, with no weight.
        corners = start.keys() | end.keys()
    return next((side for side in corners if corners == {side, (side + 1) % size}), None)


def _from(items: list[Any], first: int) -> list[Any]:
    return items[first:] + items[:first]


def _point(vertex: Any) -> Array:
    return np.array([vertex.position.x, vertex.position.y, vertex.position.z])
