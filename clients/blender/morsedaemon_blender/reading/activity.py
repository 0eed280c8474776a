"""What the user is working on, and whether a tool is running."""

from __future__ import annotations

from typing import Any

import bpy

from ..state.watched import key_of

MOST_OBJECTS = 16
TELLS_OF_TOOLS = "modal_operators" in bpy.types.Window.bl_rna.properties
_TOOLS = ("TRANSFORM_OT", "MESH_OT", "SCULPT_OT")


class Choice:
    """The active object, the selected ones, which include all in edit mode, and those that these cut."""

    def __init__(self) -> None:
        self._selection: Any = None
        self._cut: list[str] = []

    def objects(self) -> list[Any]:
        objects = bpy.context.view_layer.objects
        chosen = [obj for obj in (objects.active, *objects.selected[:MOST_OBJECTS]) if obj is not None]
        selection = [key_of(obj) for obj in chosen]
        if selection != self._selection:
            self._selection = selection
            self._cut = [obj.name for obj in objects if obj and _is_cut(obj, chosen)][:MOST_OBJECTS]
        every = dict.fromkeys([*chosen, *map(objects.get, self._cut)])
        return [obj for obj in every if obj is not None and obj.type == "MESH" and obj.visible_get()][:MOST_OBJECTS]


def _is_cut(obj: Any, chosen: list[Any]) -> bool:
    for modifier in obj.modifiers:
        if modifier.type == "BOOLEAN" and modifier.show_viewport:
            several = modifier.collection.all_objects if modifier.collection else ()
            cutters = [modifier.object] if modifier.operand_type == "OBJECT" else several
            if any(cutter in chosen for cutter in cutters):
                return True
    return False


def transforming() -> bool:
    """Always false unless Blender `TELLS_OF_TOOLS`."""
    return bool(_tools())


def may_be_moving() -> bool:
    """Whether the running tool may be one that only moves vertices. Macros such as Extrude end in one."""
    return not TELLS_OF_TOOLS or any(op.bl_idname.startswith("TRANSFORM_OT") or op.macros for op in _tools())


def _tools() -> list[Any]:
    running = (op for window in bpy.context.window_manager.windows for op in getattr(window, "modal_operators", ()))
    return [op for op in running if op.bl_idname.startswith(_TOOLS)]


def last_finished() -> int:
    """Another number whenever an operator has ended. Selecting does not count, since it also begins a tweak."""
    finished = reversed(bpy.context.window_manager.operators[:])
    return next((int(op.as_pointer()) for op in finished if "select" not in op.bl_idname), 0)
