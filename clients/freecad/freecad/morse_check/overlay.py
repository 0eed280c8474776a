"""Draws problems in the 3D views. The nodes belong to no object, so they are neither saved nor undone nor exported."""

from __future__ import annotations

from typing import Any, Iterable

import FreeCAD
import FreeCADGui
from pivy import coin

from .findings import Point, Problem
from .parts import Part

NAME = "MorseDaemonProblems"
LINE_PIXELS = 5
POINT_PIXELS = 12
FACE_TRANSPARENCY = 0.65


class Overlay:
    def __init__(self) -> None:
        # An annotation is drawn last, and through whatever is in front of it.
        self._node = coin.SoAnnotation()
        self._node.ref()
        self._node.setName(NAME)

    def show(self, problems: Iterable[tuple[Part, Problem]]) -> None:
        """In every 3D view of the active document, and no other."""
        shared: dict[int, Any] = {}
        drawings = []
        for part, problem in problems:
            if id(problem) not in shared:
                shared[id(problem)] = _drawing(problem)
            drawings.append(placed(part, shared[id(problem)]))
        self._node.removeAllChildren()
        for node in [*_style(), *drawings]:
            self._node.addChild(node)
        active = FreeCADGui.ActiveDocument
        for name in FreeCAD.listDocuments():
            is_wanted = bool(drawings) and active is not None and active.Document.Name == name
            for view in views_of(name):
                scene = view.getSceneGraph()
                is_there = scene.findChild(self._node) >= 0
                if is_wanted and not is_there:
                    scene.addChild(self._node)
                elif is_there and not is_wanted:
                    scene.removeChild(self._node)


def views_of(document: str) -> list[Any]:
    return list(FreeCADGui.getDocument(document).mdiViewsOfType("Gui::View3DInventor"))


def placed(part: Part, *nodes: Any) -> Any:
    """A group that takes the nodes from the part's own frame to the view's."""
    transform = coin.SoMatrixTransform()
    # Coin's matrices act on rows, and FreeCAD's on columns.
    entries = [part.matrix[4 * row + column] for column in range(4) for row in range(4)]
    transform.matrix.setValue(coin.SbMatrix(*entries))
    group = coin.SoSeparator()
    for node in (transform, *nodes):
        group.addChild(node)
    return group


def _style() -> list[Any]:
    picking = coin.SoPickStyle()
    picking.style = coin.SoPickStyle.UNPICKABLE
    lighting = coin.SoLightModel()
    lighting.model = coin.SoLightModel.BASE_COLOR
    pen = coin.SoDrawStyle()
    pen.lineWidth = LINE_PIXELS
    pen.pointSize = POINT_PIXELS
    return [picking, lighting, pen]


def _drawing(problem: Problem) -> Any:
    group = coin.SoSeparator()
    colour = problem.kind.colour
    marks = problem.marks
    if marks.triangles:
        _add(group, _runs(coin.SoFaceSet(), marks.triangles, 3), marks.triangles, colour, FACE_TRANSPARENCY)
    if marks.lines:
        _add(group, _runs(coin.SoLineSet(), marks.lines, 2), marks.lines, colour, 0)
    if marks.points:
        _add(group, coin.SoPointSet(), marks.points, colour, 0)
    return group


def _runs(shape: Any, points: list[Point], size: int) -> Any:
    count = len(points) // size
    shape.numVertices.setValues(0, count, [size] * count)
    return shape


def _add(group: Any, shape: Any, points: list[Point], colour: Point, transparency: float) -> None:
    material = coin.SoMaterial()
    material.diffuseColor = colour
    material.transparency = transparency
    coordinates = coin.SoCoordinate3()
    coordinates.point.setValues(0, len(points), points)
    for node in (material, coordinates, shape):
        group.addChild(node)
