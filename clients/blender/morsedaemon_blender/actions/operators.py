"""What the panel's buttons do."""

from __future__ import annotations

from typing import Any

import bpy
from bpy.props import FloatProperty, IntProperty, StringProperty

from .. import session
from ..state import problems, released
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


def _kind(context: Any, code: str, index: int = problems.ALL) -> dict[str, Any] | None:
    """The listed kind that an operator's `code` means, if it has such a problem."""
    view = _fresh_view(context)
    kind = view["kinds"].get(released.kind_of(code, view["kinds"])) if view else None
    return kind if kind and problems.ALL <= index < problems.listed(kind) else None


def _show(context: Any, kind: dict[str, Any] | None, index: int) -> set[str]:
    watched = active(context)
    if not watched or not kind or not session.current:
        return {"CANCELLED"}
    obj = context.view_layer.objects.active
    place = problems.place(kind, index)
    if index != problems.ALL:
        problems.visit(watched, kind, index)

    # Some problems are of the whole mesh, and have no place to go to.
    if len(place.points):
        picking.frame(context, obj, place.points)
        if not picking.select(obj, place, watched.bare_indices):
            session.current.say("The bare mesh has nothing to select here.")
        elif kind["cut"]:
            session.current.say("There is too much to list it all, so the selection may be only a sample.")
    session.redraw()
    return {"FINISHED"}


def _can_fix(context: Any) -> bool:
    watched = active(context)
    idle = session.current is not None and not session.current.fixing
    return idle and watched is not None and not watched.no_fix and _fresh_view(context) is not None


def _ask(view: dict[str, Any], target: dict[str, Any] | None, choice: str | None = None, **options: Any) -> set[str]:
    """Only asks, for a repair with these options if there is no target. The session applies the fix when it comes."""
    assert session.current
    session.current.link.send(
        "fix", key=view["key"], serial=view["serial"], target=target, choice=choice, options=options
    )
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
    def description(cls, context: Any, properties: Any) -> str:
        kind = _kind(context, properties.code)
        action = "Click to select all and frame them" if properties.index == problems.ALL else "Click to go to it"
        return f"{kind['explanation']}\n{action}" if kind else action

    def execute(self, context: Any) -> set[str]:
        return _show(context, _kind(context, self.code, self.index), self.index)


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
        kind = _kind(context, self.code)
        return _show(context, kind, problems.neighbour(watched, kind, self.step)) if watched and kind else {"CANCELLED"}


class MORSE_OT_fix(bpy.types.Operator):  # type: ignore[misc]
    """Mend this, as one undo step"""

    bl_idname = "morse.fix"
    bl_label = "Quick Fix"
    bl_options = {"INTERNAL"}
    __annotations__ = {
        **_TARGET,
        "offer": IntProperty(description="Which of the fixes that the daemon offers", min=0, options=_OPTIONS),
        "choice": StringProperty(description="The daemon's name for a way to fix it", options=_OPTIONS),
    }

    @classmethod
    def poll(cls, context: Any) -> bool:
        return _can_fix(context)

    def execute(self, context: Any) -> set[str]:
        view = _fresh_view(context)
        index = max(self.index, problems.ALL)
        kind = _kind(context, self.code, index)
        offers = (problems.offers(kind, index) or kind["fixes"]) if kind else []
        if view and index == problems.ALL and not (kind and kind["name"] == self.code and offers):
            # A script may ask by a diagnostic's code, whatever is listed.
            return _ask(view, released.target_of(self.code), self.choice or None)
        if view and self.offer < len(offers):
            return _ask(view, {"offer": offers[self.offer]}, self.choice or None)
        return {"CANCELLED"}


class MORSE_OT_repair(bpy.types.Operator):  # type: ignore[misc]
    """Mend all that can be mended without harm, as one undo step. Crossings, handles and buried shells are left"""

    bl_idname = "morse.repair"
    bl_label = "Repair"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return _can_fix(context)

    def execute(self, context: Any) -> set[str]:
        view = _fresh_view(context)
        return _ask(view, None) if view else {"CANCELLED"}


class MORSE_OT_make_solid(bpy.types.Operator):  # type: ignore[misc]
    """Repair, then cut faces where they meet and unite the parts that overlap, as one undo step"""

    bl_idname = "morse.make_solid"
    bl_label = "Make Solid"
    __annotations__ = {
        "thicken": FloatProperty(description="Above 0, open sheets become walls of this width", min=0, options=_OPTIONS)
    }

    @classmethod
    def poll(cls, context: Any) -> bool:
        return _can_fix(context)

    def execute(self, context: Any) -> set[str]:
        view = _fresh_view(context)
        return _ask(view, None, solid=True, in_floats=True, thicken=self.thicken or None) if view else {"CANCELLED"}


register, unregister = bpy.utils.register_classes_factory(
    [MORSE_OT_start, MORSE_OT_stop, MORSE_OT_show, MORSE_OT_step, MORSE_OT_fix, MORSE_OT_repair, MORSE_OT_make_solid]
)
