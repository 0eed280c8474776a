"""Takes docs/freecad.png."""

from pathlib import Path

import FreeCADGui as Gui
import Part
from driver import add, check_export, line, new_document, panel, play, settled
from FreeCAD import Vector
from models import block, circle, feature, rectangle, step
from PySide import QtCore, QtGui

PICTURE = Path(__file__).parents[3] / "docs" / "freecad.png"


def picture():
    window = Gui.getMainWindow()
    Gui.activateWorkbench("PartDesignWorkbench")
    document = new_document()
    with step():
        body = block(80, 50, 16)
        body.Label = "Bracket"
        feature(body, "Pocket", rectangle(8, 8, 30, 26), 16, Length=10)
        add(Part.makeCylinder(9, 10, Vector(-16, 12)).cut(Part.makeCylinder(5, 10, Vector(-16, 12))), "Spacer")
    yield from settled()
    with step():
        feature(body, "Hole", [circle(66, 38, 1)], 16, Diameter=9, Depth=30)
    yield from settled()
    with step():
        feature(body, "Pocket", rectangle(30, 26, 50, 43), 16, Length=10)
    yield from settled()
    with step():
        feature(body, "Pocket", [circle(62, 8, 8)], 16, Length=20)
    yield from check_export()
    line("Bracket").children[-1].item.setExpanded(False)

    for dock in window.findChildren(QtGui.QDockWidget):
        if dock.objectName() in ("Report view", "Python console", "Tasks"):
            dock.hide()
    window.resizeDocks([panel().dock], [480], QtCore.Qt.Horizontal)
    for tree in window.findChildren(QtGui.QTreeWidget):
        if tree is not panel().table.widget:
            tree.expandToDepth(1)
    view = Gui.getDocument(document.Name).ActiveView
    view.setAnimationEnabled(False)
    view.viewIsometric()
    for _ in range(50):
        yield
    view.fitAll()
    for _ in range(50):
        yield
    assert QtGui.QApplication.primaryScreen().grabWindow(window.winId()).save(str(PICTURE))


play(picture, size=(1400, 760))
