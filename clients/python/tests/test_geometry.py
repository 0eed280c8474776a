import numpy as np
import pytest
from shapes import CUBE

from morsedaemon import Expectations


def figures(report):
    return report.solid, report.volume, report.area, report.incomplete, report.reason


def test_a_report_has_figures_only_with_geometry(client):
    mesh = client.open("m", *CUBE)
    assert figures(mesh.report) == (None,) * 5
    assert {(sheet.volume, sheet.depth, sheet.enclosed_by) for sheet in mesh.pieces().sheets} == {(None,) * 3}
    assert figures(mesh.apply(geometry=True)) == (True, 1, 6, False, None)
    opened = mesh.apply(remove_faces=[0])
    assert figures(opened) == (False, None, 5, False, "it has open edges")
    assert [(event.before, event.after) for event in opened.events if event.code == "solid-changed"] == [(True, False)]
    assert figures(mesh.apply(geometry=False)) == (None,) * 5


def test_the_expectation_of_a_solid_comes_back(client):
    report = client.open("m", *CUBE, expect=Expectations(True, 0, 1, True)).report
    assert (report.expectations, report.solid) == (Expectations(closed=True, genus=0, components=1, solid=True), True)


def test_a_crossing_has_its_curve_and_place(client):
    pair = np.array([(0, 0, 0), (4, 0, 0), (0, 4, 0), (1, 1, -1), (1, 2, 1), (1, 1, 1)])
    mesh = client.open("m", np.concatenate([pair, pair + 10]), np.arange(12).reshape(4, 3))
    answer = mesh.crossings()
    assert (answer.revision, answer.incomplete, len(mesh.crossings(1).crossings)) == (1, False, 1)
    near, far = sorted(answer.crossings, key=lambda group: group.faces[0])
    assert (near.faces.tolist(), far.faces.tolist(), near.crossing_faces) == ([0, 1], [2, 3], 2)
    assert sorted(near.curve[0].tolist()) == [[1, 1, 0], [1, 1.5, 0]]
    assert (near.box, near.position[::2]) == (((1, 1, 0), (1, 1.5, 0)), (1, 0))
    with pytest.raises(ValueError, match="at least 1"):
        mesh.crossings(0)
