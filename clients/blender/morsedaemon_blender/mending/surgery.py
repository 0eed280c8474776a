"""Makes a plan's changes in a BMesh, with the data that belongs to each element. worker/plans.py describes plans.

In Blender 4, `copy_from` spoils the Python object that it is called on, so an element is fetched again after it.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from .custom_normals import CustomNormals
from .layers import Layers, mean, weightiest


def operate(bm: Any, plan: dict[str, Any], normals: CustomNormals) -> list[Any]:
    """Returns the vertices by the plan's indices. Those that are still valid have their new `index`."""
    vertices = list(bm.verts)
    faces = list(bm.faces)
    layers, vertex_layers = Layers(bm.loops), Layers(bm.verts)
    active = bm.faces.active
    for weights, shift in plan["add_vertices"]:
        sources = [(vertices[index], weight) for index, weight in weights.items()]
        vertices.append(_blend(bm, sources, shift, vertex_layers))

    # Old faces go only when all that takes after them is made.
    turned = [faces[index] for index in plan["flip_faces"]]
    for piece in plan["pieces"]:
        origin = faces[piece["origin"]]
        face = _piece(bm, origin, [vertices[index] for index in piece["corners"]], piece, layers)
        face.index = origin.index if piece["same"] else len(bm.faces)
        if piece["flip"]:
            turned.append(face)
        if piece["same"] and origin is active:
            bm.faces.active = face
    patches = []
    for origin, corners in plan["patches"]:
        patches.append(_face(bm, [vertices[index] for index in corners], faces[origin]))
        patches[-1].index = len(bm.faces)

    _remove(bm, plan, vertices, faces)
    for face in turned:
        face.normal_flip()
        normals.turn_over(face)
    for index, shift in plan["move_vertices"].items():
        _shift(bm, vertices[index], shift)
    _dress(bm, patches, layers)
    for patch in patches:
        normals.settle(patch)

    # A face that has only changed keeps its place in the order.
    bm.faces.sort()
    bm.verts.index_update()
    bm.normal_update()
    return vertices


def _blend(bm: Any, sources: list[tuple[Any, float]], shift: list[float], layers: Layers) -> Any:
    """A new vertex from old ones with their weights. What cannot be blended is that of the weightiest."""
    example = weightiest(sources)
    vertex = bm.verts.new(example.co, example)
    vertex.select, vertex.hide = example.select, example.hide
    layers.blend(vertex, sources)

    vertex.co = _shifted(mean([(source.co, weight) for source, weight in sources]), shift)
    for key in bm.verts.layers.shape.values():
        vertex[key] = _shifted(mean([(source[key], weight) for source, weight in sources]), shift)
    for layer in bm.verts.layers.deform.values():
        groups: dict[int, float] = defaultdict(float)
        for source, weight in sources:
            for group, value in source[layer].items():
                groups[group] += weight * value
        for group, value in groups.items():
            vertex[layer][group] = value
    return vertex


def _shift(bm: Any, vertex: Any, shift: list[float]) -> None:
    vertex.co = _shifted(vertex.co, shift)
    for key in bm.verts.layers.shape.values():
        vertex[key] = _shifted(vertex[key], shift)


def _shifted(point: Any, shift: list[float]) -> list[float]:
    """Adds in double precision, so that the sum is rounded once, to the position that the daemon meant."""
    return [a + b for a, b in zip(point, shift)]


def _face(bm: Any, corners: list[Any], example: Any) -> Any:
    try:
        face = bm.faces.new(corners, example)
    except ValueError:
        # Blender makes a second face on the same vertices only as a copy. Most often the first is about to go.
        twin = bm.faces.get(corners)
        if twin is None:
            raise
        face = twin.copy(verts=False, edges=False)
        if _loop_at(face, corners[0]).link_loop_next.vert != corners[1]:
            face.normal_flip()
        loop = face.loops[0]
        face.copy_from(example)
        face = loop.face
    for name in ("material_index", "smooth", "select", "hide"):
        setattr(face, name, getattr(example, name))
    return face


def _loop_at(face: Any, vertex: Any) -> Any:
    return next(loop for loop in face.loops if loop.vert == vertex)


def _piece(bm: Any, origin: Any, corners: list[Any], piece: dict[str, Any], layers: Layers) -> Any:
    ends = list(zip(corners, corners[1:] + corners[:1]))
    fresh = [bm.edges.get(pair) is None for pair in ends]
    face = _face(bm, corners, origin)
    face.normal_update()
    old = list(origin.loops)
    for pair, is_fresh, side in zip(ends, fresh, piece["sides"]):
        if side is not None:
            _inherit(bm, pair, old[side].edge, is_fresh)
        elif is_fresh:
            edge = bm.edges.get(pair)
            edge.select, edge.hide = origin.select, origin.hide

    loops = {loop.vert: loop for loop in face.loops}
    for corner, weights in zip(corners, piece["weights"]):
        sources = [(old[place], weight) for place, weight in weights.items()]
        if piece["whole"]:
            loops[corner].copy_from(weightiest(sources))
            continue

        # Multires is a grid for each corner, which covers another part of the face now. Only Blender can resample it,
        # and in doing so it fills the other layers by position. So the weights come after.
        _interpolate(loops[corner], origin)
        layers.blend(loops[corner], sources)
    return face


def _interpolate(loop: Any, face: Any) -> None:
    """The corner's data and multires, and not its vertex's data."""
    arguments = (face, False, True)
    try:
        loop.copy_from_face_interp(*arguments)
    except TypeError:
        # Against their documentation, some Blenders take these as one tuple.
        loop.copy_from_face_interp(arguments)


def _inherit(bm: Any, ends: tuple[Any, Any], old: Any, fresh: bool) -> None:
    """Where edges are welded, the one that results is a seam, or sharp, if any of them was."""
    edge = bm.edges.get(ends)
    if fresh:
        edge.copy_from(old)
        edge = bm.edges.get(ends)
        edge.select, edge.hide = old.select, old.hide
    edge.seam = old.seam or (edge.seam and not fresh)
    edge.smooth = old.smooth and (edge.smooth or fresh)


def _remove(bm: Any, plan: dict[str, Any], vertices: list[Any], faces: list[Any]) -> None:
    edges = {edge for index in plan["remove_faces"] for edge in faces[index].edges}
    edges.update(bm.edges.get((vertices[a], vertices[b])) for a, b in plan["remove_edges"])
    for a, b in plan["add_edges"]:
        ends = vertices[a], vertices[b]
        edges.discard(bm.edges.get(ends) or bm.edges.new(ends))
    for index in plan["remove_faces"]:
        bm.faces.remove(faces[index])
    for edge in [edge for edge in edges if edge is not None and edge.is_wire]:
        bm.edges.remove(edge)
    for index in plan["remove_vertices"]:
        bm.verts.remove(vertices[index])


def _dress(bm: Any, patches: list[Any], layers: Layers) -> None:
    """Each corner of a patch takes after a face beside it, but for multires: a patch is not displaced."""
    bare = set(patches)
    inner = defaultdict(list)
    for loop in (loop for patch in patches for loop in patch.loops):
        across = [*loop.edge.link_faces, *loop.link_loop_prev.edge.link_faces, *loop.vert.link_faces]
        beside = next((face for face in across if face not in bare), None)
        if beside is None:
            inner[loop.vert].append(loop)
        else:
            layers.copy(loop, _loop_at(beside, loop.vert))

    for loops in inner.values():
        rim = [loop.link_loop_next for loop in loops if loop.link_loop_next.vert not in inner]
        for loop in loops if rim else ():
            layers.copy(loop, rim[0])
        for uv in bm.loops.layers.uv.values() if rim else ():
            middle = mean([(each[uv].uv, 1 / len(rim)) for each in rim])
            for loop in loops:
                loop[uv].uv = middle
