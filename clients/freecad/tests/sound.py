"""No false alarm on the solids that come with the kernel, in Debian's occt-misc."""

import os
from pathlib import Path

import Part
from driver import add, check_export, expect, line, new_document, play, say, settled

DATA = Path("/usr/share/opencascade/data")


def genus_of(solid):
    """By the Euler-Poincaré formula. The edge of a pole is no edge, and each further wire of a face is a ring."""
    edges = sum(not edge.Degenerated for edge in solid.Edges)
    rings = sum(len(face.Wires) - 1 for face in solid.Faces)
    return len(solid.Shells) - (len(solid.Vertexes) - edges + len(solid.Faces) - rings) // 2


def the_kernels_solids():
    new_document()
    objects = []
    for path in sorted([*DATA.glob("occ/*.brep"), *DATA.glob("step/*.step")]):
        objects += [add(solid, path.stem) for solid in Part.read(str(path)).Solids if solid.Faces]
    assert len(objects) >= 52
    yield from settled()
    for obj in objects:
        voids = len(obj.Shape.Shells) - 1
        assert len(expect(obj.Label, "Solid", genus_of(obj.Shape), voids).places) == voids
    say(len(objects), "solids")

    # This takes minutes, nearly all of them in FreeCAD's mesher.
    if os.environ.get("MORSE_EXPORTS"):
        yield from check_export()
        verdicts = {obj.Label: line(obj.Label).children[-1] for obj in objects}
        alarms = {label: (each.cells, each.details) for label, each in verdicts.items() if each.cells[0] != "Solid"}
        say(*alarms.items())
        assert not alarms


play(the_kernels_solids)
