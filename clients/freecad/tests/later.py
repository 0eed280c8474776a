"""What only a later daemon would find: a new kind of problem, and a new reason not to be a solid."""

import os
from pathlib import Path

from driver import ADDON, add, check_export, children, drawn_box, expect, line, new_document, overlay, panel, play
from models import box, thin_drum
from pivy import coin

MADE_UP_KIND = Path(__file__).parents[3] / "artifacts/bin/MorseDaemon.MadeUpKind/release/MorseDaemon.MadeUpKind.dll"
NEW_FLAW = "Not a solid: it is haunted"

#: For the end of the unpacked client. It changes the verdict and lists nothing more.
HAUNTING = f"""
from dataclasses import replace

def _haunted(self, _real=Queries.problems, **limits):
    found = _real(self, **limits)
    return replace(found, verdict=replace(found.verdict, solid=False, text={NEW_FLAW!r}))

Queries.problems = _haunted
"""


def restart():
    panel().dock.hide()
    panel().dock.show()


def colours(node):
    if node.isOfType(coin.SoMaterial.getClassTypeId()):
        return {tuple(round(x, 3) for x in node.diffuseColor[0].getValue())}
    return set().union(*map(colours, children(node))) if node.isOfType(coin.SoGroup.getClassTypeId()) else set()


def dot(row, column):
    return row.item.icon(column).pixmap(32).toImage().pixelColor(16, 16).name()


def a_new_kind():
    assert MADE_UP_KIND.is_file()
    os.environ["DOTNET_STARTUP_HOOKS"] = str(MADE_UP_KIND)
    restart()
    new_document()
    add(box(), "Box")
    yield from check_export()
    kind, export = expect("Box", "Solid", 0).children
    assert (kind.text, kind.item.toolTip(0), dot(kind, 0)) == ("1 gremlin", "A small creature sits here.", "#33ff00")
    (place,) = kind.children
    assert place.text == "Face1" and "A gremlin sits on this face." in place.item.toolTip(0)
    assert export.details == ["1 gremlin"]
    assert drawn_box() == ((0, 0, 0), (0, 10, 10)), drawn_box()
    assert colours(overlay()) == {(0.2, 1, 0)}
    del os.environ["DOTNET_STARTUP_HOOKS"]


def a_new_flaw():
    """The drum's crossings go with finer triangles, and still it must not pass."""
    with open(ADDON / "client/morsedaemon/__init__.py", "a") as client:
        client.write(HAUNTING)
    restart()
    new_document()
    add(box(), "Box")
    add(thin_drum(), "Drum")
    yield from check_export()
    (export,) = line("Box").children
    assert "Only in coarse triangles" in line("Drum").where[0]
    for row in (line("Box"), export, line("Drum"), line("Drum").children[-1]):
        assert (row.cells[0], dot(row, 1)) == (NEW_FLAW, "#e02020"), (row.text, row.cells)


play(a_new_kind, a_new_flaw)
