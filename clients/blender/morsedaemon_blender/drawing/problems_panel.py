"""The panel that lists each kind of problem, with buttons to walk through them and to fix them."""

from __future__ import annotations

from typing import Any

import bpy

from ..state import problems, settings
from ..state.kinds import KINDS, UNGROUPED
from ..state.watched import Watched
from .widgets import Section, paragraph

#: The kinds that each code of UNGROUPED is sorted into, once the worker has had a pause to do so.
SORTED_INTO = {
    "boundary-edge": ("boundary-edge", "crack", "t-junction", "border"),
    "self-intersection": ("self-intersection",),
    "touching-faces": ("touching-faces", "self-intersection"),
}
HEADING_SHARE = 0.88


class MORSE_PT_problems(Section, bpy.types.Panel):  # type: ignore[misc]
    bl_label = "Problems"

    def draw_view(self, context: Any, watched: Any, view: dict[str, Any]) -> None:
        counts = view["counts"]
        if not counts.keys() - {"cavity"}:
            self.layout.label(text="None found", icon="CHECKMARK")
        for message in view["unmet"]:
            paragraph(self.layout, context, message, "CANCEL")
        for code, kind in KINDS.items():
            if code in view["problems"]:
                self._draw_kind(context, watched, view, code)
            elif code in counts and view["problems"].keys().isdisjoint(SORTED_INTO.get(code, ())):
                _heading(self.layout, code, UNGROUPED.get(code, kind.title), counts[code])
        if view["partly_marked"] or any(marker["cut"] for marker in view["markers"].values()):
            paragraph(self.layout, context, "There are too many problems to mark them all.", "INFO")

    def _draw_kind(self, context: Any, watched: Watched, view: dict[str, Any], code: str) -> None:
        listed = problems.count(view, code)
        total = listed if code in UNGROUPED else view["counts"].get(code, listed)
        column = self.layout.column(align=True)
        _heading(column, code, KINDS[code].title, view["figures"]["genus"] if code == "handle" else total)

        index = problems.current(watched, code)
        row = column.row(align=True)
        if listed > 1:
            _button(row, "morse.step", "", "TRIA_LEFT", code=code, step=-1)
            _button(row, "morse.show", f"{index + 1:,} of {listed:,}", code=code, index=index)
            _button(row, "morse.step", "", "TRIA_RIGHT", code=code, step=1)
            _button(row, "morse.show", "Select all", code=code, index=problems.ALL)
        else:
            _button(row, "morse.show", "Show", "VIEWZOOM", code=code, index=index)
        for offers in problems.offers(watched, code):
            row = column.row(align=True)
            for offer in offers:
                _button(row, "morse.fix", offer.text, code=code, index=offer.problem, choice=offer.choice)

        # The main panel has a reason that holds for every kind, in place of Repair, unless there is nothing to repair.
        reason = problems.withheld(watched, code)
        if reason and (not watched.no_fix or (code == "handle" and not view["counts"].keys() - {"cavity"})):
            paragraph(column, context, reason, "INFO")


def _heading(layout: Any, code: str, title: str, count: int) -> None:
    kind = KINDS[code]
    row = layout.split(factor=HEADING_SHARE)
    row.label(text=f"{title}: {count:,}", icon=kind.icon)
    if kind.layer:
        row.prop(settings.preferences(), f"colour_{kind.layer}", text="")


def _button(layout: Any, operator: str, text: str, icon: str = "NONE", **properties: Any) -> None:
    button = layout.operator(operator, text=text, icon=icon)
    for name, value in properties.items():
        setattr(button, name, value)
