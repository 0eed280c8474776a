"""What the panel's buttons do."""

from __future__ import annotations

from typing import Any

import bpy
from bpy.props import IntProperty, StringProperty

from .. import session
from ..state import problems
from ..state.kinds import KINDS
from ..state.watched import Watched, key_of
from . import picking

_OPTIONS = {"HIDDEN", "SKIP_SAVE"}
_CODE = {"code": StringProperty(options=_OPTIONS)}
_TARGET = {**_CODE, "index": IntProperty(default=problems.ALL, options=_OPTIONS)}


def active(context: Any) -> Watched | None:
    obj = context.view_layer.objects.active
    return session.current.objects.get(key_of(obj)) if session.current and obj else None


def _fresh_view(context: Any) -> dict[str, Any] | None:
    """Indices are good only for the mesh that was analysed."""
    watched = active(context)
    return watched.view if watched and not watched.stale and not watched.waiting else None


def _show(context: Any, code: str, index: int) -> set[str]:
    watched = active(context)
    view = _fresh_view(context)
    if not watched or not view or not problems.count(view, code):
        return {"CANCELLED"}
    if not problems.ALL <= index < problems.count(view, code):
        return {"CANCELLED"}
    obj = context.view_layer.objects.active
    place = problems.place(view, code, index)
    if index != problems.ALL:
        problems.visit(watched, code, index)
    picking.frame(context, obj, place.points)
    if not picking.select(obj, place, watched.bare_indices) and session.current:
        session.current.say("The bare mesh has nothing to select here.")
    session.redraw()
    return {"FINISHED"}


def _can_fix(context: Any) -> bool:
    watched = active(context)
    idle = session.current is not None and not session.current.fixing
    return idle and watched is not None and not watched.no_fix and _fresh_view(context) is not None


def _ask(view: dict[str, Any], code: str, target: Any = None, choice: str | None = None) -> set[str]:
    """Only asks. The session applies the fix when it comes."""
    assert session.current
    session.current.link.send("fix", key=view["key"], serial=view["serial"], code=code, id=target, choice=choice)
    session.current.fixing = True
    session.wake()
    return {"FINISHED"}


class MORSE_OT_start(bpy.types.Operator):  # type: ignore[misc]
    """Start the daemon, and watch the selected meshes"""

    bl_idname = "morse.start"
    bl_label = "Start"

    def execute(self, _context: Any) -> set[str]:
        fault = session.start()
        if fault:
            self.report({"ERROR"}, fault)
        return {"CANCELLED" if fault else "FINISHED"}


class MORSE_OT_stop(bpy.types.Operator):  # type: ignore[misc]
    """Stop watching, and end the daemon"""

    bl_idname = "morse.stop"
    bl_label = "Stop"

    def execute(self, _context: Any) -> set[str]:
        session.stop()
        return {"FINISHED"}


class MORSE_OT_show(bpy.types.Operator):  # type: ignore[misc]
    """Select this problem and frame it"""

    bl_idname = "morse.show"
    bl_label = "Show Problem"
    bl_options = {"UNDO", "INTERNAL"}
    __annotations__ = dict(_TARGET)

    @classmethod
    def poll(cls, context: Any) -> bool:
        return _fresh_view(context) is not None

    @classmethod
    def description(cls, _context: Any, properties: Any) -> str:
        if properties.index == problems.ALL or properties.code not in KINDS:
            return "Select all problems of this kind, and frame them"
        return f"{KINDS[properties.code].explanation}.\nClick to select and frame it"

    def execute(self, context: Any) -> set[str]:
        return _show(context, self.code, self.index)


class MORSE_OT_step(bpy.types.Operator):  # type: ignore[misc]
    """Select and frame the next or the previous problem of this kind"""

    bl_idname = "morse.step"
    bl_label = "Next Problem"
    bl_options = {"UNDO", "INTERNAL"}
    __annotations__ = {**_CODE, "step": IntProperty(default=1, options=_OPTIONS)}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return _fresh_view(context) is not None

    def execute(self, context: Any) -> set[str]:
        watched = active(context)
        if not watched or not watched.view or not problems.count(watched.view, self.code):
            return {"CANCELLED"}
        return _show(context, self.code, problems.neighbour(watched, self.code, self.step))


class MORSE_OT_fix(bpy.types.Operator):  # type: ignore[misc]
    """Mend this, as one undo step"""

    bl_idname = "morse.fix"
    bl_label = "Quick Fix"
    bl_options = {"INTERNAL"}
    __annotations__ = {**_TARGET, "choice": StringProperty(options=_OPTIONS)}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return _can_fix(context)

    def execute(self, context: Any) -> set[str]:
        view = _fresh_view(context)
        if view is None or self.index >= problems.count(view, self.code):
            return {"CANCELLED"}
        target = view["problems"][self.code]["ids"][self.index] if self.index >= 0 else None
        return _ask(view, self.code, target, self.choice or None)


class MORSE_OT_repair(bpy.types.Operator):  # type: ignore[misc]
    """Mend all that can be mended without harm, as one undo step. Crossings, handles and buried shells are left"""

    bl_idname = "morse.repair"
    bl_label = "Repair"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return _can_fix(context)

    def execute(self, context: Any) -> set[str]:
        view = _fresh_view(context)
        return _ask(view, "repair") if view else {"CANCELLED"}


register, unregister = bpy.utils.register_classes_factory(
    [MORSE_OT_start, MORSE_OT_stop, MORSE_OT_show, MORSE_OT_step, MORSE_OT_fix, MORSE_OT_repair]
)
