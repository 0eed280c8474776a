"""The dock. A session runs for as long as it is open."""

from __future__ import annotations

from typing import Any

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from . import picking, rows, shapes, wording
from .overlay import Overlay
from .rows import Row
from .session import Session
from .table import Table

NAME = "MorseDaemonExportCheck"
SETTINGS = "User parameter:BaseApp/Preferences/Mod/MorseDaemon"
EMPTY = "No body, solid or mesh is visible."

#: The one panel, once FreeCAD has its window.
current: Panel | None = None


def install() -> None:
    global current
    current = current or Panel(FreeCADGui.getMainWindow())


class Panel:
    def __init__(self, window: Any) -> None:
        self.session: Session | None = None
        self._overlay = Overlay()
        self._drawn: list[Row] = []
        self.message = QtGui.QLabel(wordWrap=True, textFormat=QtCore.Qt.PlainText)
        self.message.setTextInteractionFlags(QtCore.Qt.TextSelectableByMouse)
        self.retry = QtGui.QPushButton("Try again", clicked=self._restart)
        self.table = Table(self._choose)
        self.export = QtGui.QPushButton("Check at export tolerance", clicked=self._check_export)
        self.changes = QtGui.QListWidget(wordWrap=True)
        self.dock = QtGui.QDockWidget("Export Check", window, objectName=NAME)
        self.dock.setWidget(self._contents())
        window.addDockWidget(QtCore.Qt.RightDockWidgetArea, self.dock)
        self.dock.setVisible(FreeCAD.ParamGet(SETTINGS).GetBool("ShowPanel", True))
        self.dock.visibilityChanged.connect(self._follow_dock)
        window.findChild(QtGui.QMdiArea).subWindowActivated.connect(self._follow_views)
        QtGui.QApplication.instance().aboutToQuit.connect(self._stop)
        self._follow_dock()

    def _contents(self) -> Any:
        contents = QtGui.QWidget()
        layout = QtGui.QVBoxLayout(contents)
        layout.addWidget(self.message)
        layout.addWidget(self.retry)
        layout.addWidget(self.table.widget, stretch=3)
        layout.addWidget(self.export)
        layout.addWidget(QtGui.QLabel("Changes"))
        layout.addWidget(self.changes, stretch=1)
        return contents

    def _follow_dock(self, *_: object) -> None:
        """A dock behind another tab, or in a minimised window, is not hidden in this sense."""
        is_open = not self.dock.isHidden()
        FreeCAD.ParamGet(SETTINGS).SetBool("ShowPanel", is_open)
        if is_open and not self.session:
            self.session = Session(self._show)
            self._show()
        elif self.session and not is_open:
            self._stop()
            self._draw([])

    def _follow_views(self, *_: object) -> None:
        """A new view of the document needs the markers too."""
        if self.session:
            self._drawn = []
            self.session.note_change()

    def _stop(self) -> None:
        if self.session:
            self.session.close()
        self.session = None

    def _restart(self, *_: object) -> None:
        self._stop()
        self._follow_dock()

    def _check_export(self, *_: object) -> None:
        if self.session:
            self.session.check_export()

    def _choose(self, row: Row) -> None:
        if row.problem:
            picking.go_to(row.part, row.problem)
        else:
            picking.select_part(row.part)

    def _show(self) -> None:
        session = self.session
        assert session is not None
        trouble = session.scheduler.trouble
        shown = [] if trouble else [rows.of_part(part, session.records[part.source]) for part in session.parts]
        findings = [session.records[part.source].finding for part in session.parts]
        trouble = trouble or next((f"Not checked: {each.failure}" for each in findings if each and each.failure), None)
        self.message.setText(trouble or ("" if shown else EMPTY))
        self.message.setVisible(bool(self.message.text()))
        self.retry.setVisible(bool(trouble))
        self.export.setEnabled(bool(shown))
        self.export.setToolTip(
            f"Checks the triangles that File > Export would write, at {wording.length(shapes.export_tolerance())}.\n"
            "That is set in Preferences > Import-Export > Mesh Formats."
        )
        self.table.fill(shown)
        self._draw(shown)
        self._list_changes(session)

    def _draw(self, shown: list[Row]) -> None:
        faulty = [row for row in shown if any(row.problems())]
        if faulty != self._drawn or not faulty:
            self._overlay.show(pair for row in faulty for pair in row.problems())
        self._drawn = faulty

    def _list_changes(self, session: Session) -> None:
        """Newest first. The part is named where there is more than one."""
        documents = {part.source[0] for part in session.parts}
        notices = [notice for notice in reversed(session.notices) if notice.document in documents]
        lines = [f"{notice.text} ({notice.part})" if len(session.parts) > 1 else notice.text for notice in notices]
        if lines != [self.changes.item(index).text() for index in range(self.changes.count())]:
            self.changes.clear()
            self.changes.addItems(lines)
