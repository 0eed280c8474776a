"""Reads a view's tables of problems, which worker/marks.py describes, and keeps the user's place in each."""

from __future__ import annotations

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from .kinds import HANDLE_FIXES, KINDS
from .watched import Watched

#: In place of an index: every problem of the kind.
ALL = -1
SHELL_CODES = ("inside-out", "buried-shell")

_visited: WeakKeyDictionary[Watched, dict[str, int]] = WeakKeyDictionary()


class Place(NamedTuple):
    #: "VERT", "EDGE" or "FACE".
    element: str
    members: NDArray[Any]
    points: NDArray[Any]


class Offer(NamedTuple):
    """A button that asks for a fix."""

    text: str
    problem: int
    choice: str


def count(view: dict[str, Any], code: str) -> int:
    return len(view["problems"][code]["ids"]) if code in view["problems"] else 0


def place(view: dict[str, Any], code: str, index: int) -> Place:
    table = view["problems"][code]
    chosen = np.arange(count(view, code)) if index == ALL else np.array([index])
    if code in SHELL_CODES and "shells" in view["problems"]:
        # The table of the code has one face of each shell.
        anchors = table["members"][chosen]
        table = view["problems"]["shells"]
        chosen = np.searchsorted(table["bounds"], np.flatnonzero(np.isin(table["members"], anchors)), "right") - 1

    def rows(name: str, bounds: str) -> NDArray[Any]:
        return np.concatenate([table[name][table[bounds][each] : table[bounds][each + 1]] for each in chosen])

    return Place(table["element"], rows("members", "bounds"), rows("points", "point_bounds"))


def current(watched: Watched, code: str) -> int:
    """The problem that was visited last, or the nearest to it that is left."""
    return min(_visited.get(watched, {}).get(code, 0), count(watched.view or {"problems": {}}, code) - 1)


def neighbour(watched: Watched, code: str, step: int) -> int:
    """Goes round at the ends. Before any visit, the next is the first."""
    start = current(watched, code) if code in _visited.get(watched, {}) or step < 0 else -1
    return (start + step) % count(watched.view or {"problems": {}}, code)


def visit(watched: Watched, code: str, index: int) -> None:
    _visited.setdefault(watched, {})[code] = index


def withheld(watched: Watched, code: str) -> str | None:
    """Why a kind that has a fix is offered none."""
    known = watched.view["problems"] if watched.view else {}
    if watched.no_fix or code != "boundary-edge":
        return watched.no_fix
    if "crack" in known:
        return "Weld the cracks first, to see which holes are real."
    return None if code in known else "No open edge is known to be a hole."


def offers(watched: Watched, code: str) -> list[list[Offer]]:
    """The rows of buttons: one for each choice."""
    kind = KINDS[code]
    total = count(watched.view, code) if watched.view else 0
    if not watched.view or not total or withheld(watched, code):
        return []
    index = current(watched, code)
    if code == "handle":
        return [[Offer(HANDLE_FIXES.get(watched.view["problems"][code]["kinds"][index], "Remove"), index, "")]]
    rows = []
    for choice, text in kind.fixes.items():
        if not kind.singly:
            rows.append([Offer(text, ALL, choice)])
        elif total == 1:
            rows.append([Offer(text, index, choice)])
        else:
            rows.append([Offer(text, index, choice), Offer(f"{text}: all", ALL, choice)])
    return rows
