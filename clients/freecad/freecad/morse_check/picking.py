"""Selects a part or a problem, and turns the view to it."""

from __future__ import annotations

import FreeCADGui
from pivy import coin

from . import overlay, parts
from .findings import Problem
from .parts import Part

#: A frame is this many times the problem's size, and no less than this share of the part's.
ROOM = 2.0
LEAST_SHARE = 0.1
#: FreeCAD's selection slows down with each further element.
MOST_SELECTED = 50


def select_part(part: Part) -> None:
    FreeCADGui.Selection.clearSelection()
    FreeCADGui.Selection.addSelection(part.document, part.root, part.subname)


def go_to(part: Part, problem: Problem) -> None:
    source = parts.find(part.source)
    if source is None:
        return
    if parts.is_mesh(source):
        select_part(part)  # FreeCAD selects a mesh only as a whole.
        size = source.Mesh.BoundBox.DiagonalLength
    else:
        # A body is shown through its tip, whose elements have the same names.
        tip = f"{source.Tip.Name}." if parts.is_body(source) and source.Tip and source.Tip.Visibility else ""
        FreeCADGui.Selection.clearSelection()
        for name in (problem.elements or problem.faces)[:MOST_SELECTED]:
            FreeCADGui.Selection.addSelection(part.document, part.root, f"{part.subname}{tip}{name}")
        size = source.Shape.BoundBox.DiagonalLength
    _frame(part, problem, max(problem.box.diagonal * ROOM, size * LEAST_SHARE))


def _frame(part: Part, problem: Problem, diagonal: float) -> None:
    views = overlay.views_of(part.document)
    active = FreeCADGui.getDocument(part.document).ActiveView
    if not views:
        return
    view = active if active in views else views[0]
    shift = coin.SoTranslation()
    shift.translation = problem.box.centre
    cube = coin.SoCube()
    cube.width = cube.height = cube.depth = diagonal / 3**0.5
    view.getCameraNode().viewAll(overlay.placed(part, shift, cube), coin.SbViewportRegion(*view.getSize()))
