"""FreeCAD imports this as it starts. The panel is added once the window is complete."""

from PySide import QtCore


def _install() -> None:
    from . import panel

    panel.install()


QtCore.QTimer.singleShot(0, _install)
