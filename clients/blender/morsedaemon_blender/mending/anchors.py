"""Keeps hooks and vertex parents on their vertices, which they know only by index."""

from __future__ import annotations

from typing import Any

import bpy

PARENT_VERTICES = {"VERTEX": 1, "VERTEX_3": 3}


class Anchors:
    """Those of every object that uses a mesh."""

    def __init__(self, mesh: Any) -> None:
        self._mesh = mesh
        self._hooks = [
            (modifier, list(modifier.vertex_indices))
            for obj in bpy.data.objects
            if obj.data == mesh
            for modifier in obj.modifiers
            if modifier.type == "HOOK" and len(modifier.vertex_indices)
        ]
        self._children = [
            (obj, list(obj.parent_vertices))
            for obj in bpy.data.objects
            if obj.parent and obj.parent.data == mesh and obj.parent_type in PARENT_VERTICES
        ]
        self._orphans: dict[Any, Any] = {}

    def follow(self, plan: dict[str, Any], vertices: list[Any]) -> None:
        """Works out the new indices. `vertices` are the BMesh's, by the plan's indices. The mesh is unchanged yet."""
        count = plan["counts"][0]

        def heirs(old: set[int]) -> list[int]:
            """A new vertex is hooked if all that it is made from are."""
            found = {plan["merges"].get(index, index) for index in old if index < count}
            sources = old | found
            found.update(count + new for new, (blend, _) in enumerate(plan["add_vertices"]) if blend.keys() <= sources)
            return sorted(vertices[index].index for index in found if vertices[index].is_valid)

        for _, indices in self._hooks:
            indices[:] = heirs(set(indices))
        for child, indices in self._children:
            for slot, old in enumerate(indices[: PARENT_VERTICES[child.parent_type]]):
                kept = heirs({old})
                if kept:
                    indices[slot] = kept[0]
                elif old < count:
                    indices[slot] = _nearest(vertices, self._mesh.vertices[old].co, indices[:slot])
                    self._orphans[child] = child.matrix_world.copy()

    def write(self) -> None:
        """Comes after all else is written. A child whose vertex was deleted stays where it was."""
        for modifier, indices in self._hooks:
            modifier.vertex_indices_set(indices)
            modifier.id_data.update_tag()
        for child, indices in self._children:
            child.parent_vertices = indices
        if self._orphans:
            bpy.context.view_layer.update()
        for child, place in self._orphans.items():
            own = child.matrix_basis
            child.matrix_parent_inverse @= own @ child.matrix_world.inverted_safe() @ place @ own.inverted_safe()


def _nearest(vertices: list[Any], place: Any, taken: list[int]) -> int:
    left = (vertex for vertex in vertices if vertex.is_valid and vertex.index not in taken)
    nearest = min(left, key=lambda vertex: float((vertex.co - place).length_squared), default=None)
    return int(nearest.index) if nearest else 0
