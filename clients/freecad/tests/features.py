"""Modelling: what is announced, and which feature is named."""

import re

import FreeCAD as App
import FreeCADGui as Gui
from driver import SCRATCH, changes, drawn_box, expect, lines, new_document, play, settled
from FreeCAD import Vector
from models import block, circle, feature, rectangle, step

EDGE = "Not a solid: 1 non-manifold seam"


def announces(*expected):
    before = len(changes())
    yield from settled()
    assert changes()[before:] == list(expected), changes()[before:]


def a_body():
    document = new_document()
    with step():
        body = block()
    yield from announces()
    assert [each.text for each in lines()] == ["Body"]
    expect("Body", "Solid", 0)

    with step():
        feature(body, "Pocket", rectangle(2, 2, 12, 12), 10, Length=4)
    with step():
        hole = feature(body, "Hole", [circle(7, 7, 1)], 0, Diameter=3, Depth=2, Reversed=True, DrillPoint="Flat")
    with step():
        feature(body, "Pocket", rectangle(30, 2, 35, 7), 10, Length=2)
    yield from announces()

    with step():
        hole.Depth = 7
    yield from announces("Genus 0 → 1: Hole broke through")
    expect("Body", "Solid", 1)
    document.undo()
    yield from announces("Genus 1 → 0: Undo removed a way through")
    expect("Body", "Solid", 0)

    # The feature that is edited is not always the one that breaks through.
    with step():
        document.Pocket.Length = 9
    yield from announces("Genus 0 → 1: Hole broke through")
    with step():
        document.Pocket.Length = 4
    yield from announces("Genus 1 → 0: Hole no longer breaks through")

    with step():
        feature(body, "Pocket", rectangle(12, 12, 20, 20), 10, Length=4)
    yield from announces("Non-manifold seams 0 → 1: Pocket002 made one")
    (problem,) = expect("Body", EDGE, "–").places
    assert problem.text.endswith("\nFirst in Pocket002"), problem.text
    assert drawn_box() == ((12, 12, 6), (12, 12, 10))
    problem.click()
    (edge,) = Gui.Selection.getSelectionEx()[0].SubObjects
    assert edge.CenterOfMass.isEqual(Vector(12, 12, 8), 1e-9)
    Gui.Selection.clearSelection()

    document.undo()
    yield from announces("Non-manifold seams 1 → 0: Undo removed one")
    assert expect("Body", "Solid", 0).details == [] and drawn_box() is None
    document.redo()
    yield from announces("Non-manifold seams 0 → 1: Pocket002 made one")
    with step():
        body.removeObject(document.Pocket002)
        document.removeObject("Pocket002")
    yield from announces("Non-manifold seams 1 → 0: Taking out Pocket002 removed one")

    with step():
        feature(body, "Pocket", rectangle(22, 15, 28, 25), 5, name="Hollow", Length=2)
    yield from announces("Cavities 0 → 1: Hollow made one")
    expect("Body", "Solid", 0, 1)


def a_failed_recompute():
    document = new_document()
    with step():
        body = block()
        pocket = feature(body, "Pocket", [circle(10, 10, 3)], 10, Length=20)
    yield from settled()
    expect("Body", "Solid", 1)
    with step():
        pocket.Profile[0].Geometry = rectangle(1, 1, 5, 5)[:2]
    assert not pocket.isValid()
    yield from announces()
    assert expect("Body", "Out of date; was solid", 1).details == [
        "Pocket failed to recompute. This is the shape from before."
    ]
    document.undo()
    document.recompute()
    yield from announces()
    assert expect("Body", "Solid", 1).details == []


def a_body_that_is_opened_faulty():
    document = new_document()
    body = block()
    body.Placement.Base = Vector(5, 0, 0)
    outlines = [[circle(5 + 4 * index, 25, 1)] for index in range(7)]
    outlines[2] = [circle(37, 10, 3)]
    outlines[5] = [circle(20, 3, 3)]
    for outline in outlines:
        feature(body, "Pocket", outline, 10, Length=20)
    document.recompute()
    path = str(SCRATCH / "faulty.FCStd")
    document.saveAs(path)
    App.closeDocument(document.Name)
    App.openDocument(path)
    yield from announces()
    where = expect("Body", "Not a solid: 2 non-manifold seams", "–").where
    origins = {re.search("First in (.*)", text)[1] for text in where}
    assert origins == {"Pocket002", "Pocket005"}, where


def the_part_workbench():
    document = new_document()
    with step():
        cube = document.addObject("Part::Box", "Box")
        cube.Placement.Base = Vector(100, 0, 0)
    yield from announces()
    with step():
        bore = document.addObject("Part::Cylinder", "Cylinder")
        bore.Radius = 3
        bore.Placement.Base = Vector(105, 5, 0)
        cut = document.addObject("Part::Cut", "Cut")
        cut.Base = cube
        cut.Tool = bore
    yield from announces("Genus 0 → 1: Cut broke through")
    with step():
        bore.Placement.Base = Vector(107, 5, 0)
    yield from announces("Non-manifold seams 0 → 1: Cut made one")


play(a_body, a_failed_recompute, a_body_that_is_opened_faulty, the_part_workbench)
