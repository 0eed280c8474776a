"""What needs no FreeCAD: welding, grouping and wording."""

import itertools
import math

import numpy as np
import pytest
from freecad.morse_check import wording
from freecad.morse_check.findings import Box, Finding, Marks, Problem
from freecad.morse_check.worker.arrays import WELD_DISTANCE, connected, weld


def problem(kind, **fields):
    return Problem(kind, Box((0, 0, 0), (1, 1, 1)), Marks(), **fields)


@pytest.mark.parametrize("seed", range(5))
def test_points_are_welded_just_if_they_are_close(seed):
    """The places are multiples of the distance, and halves of it, where rounding to a grid would part their copies."""
    random = np.random.default_rng(seed)
    places = random.integers(-2, 3, (60, 3)) * 10.5 * WELD_DISTANCE
    points = places + random.uniform(-0.4, 0.4, places.shape) * WELD_DISTANCE
    firsts, labels = weld(points)
    for a, b in itertools.combinations(range(len(points)), 2):
        assert (labels[a] == labels[b]) == (places[a] == places[b]).all()
    assert (places[firsts][labels] == places).all()


def test_no_points_weld_to_none():
    assert [len(array) for array in weld(np.zeros((0, 3)))] == [0, 0]


def test_cells_are_grouped_by_the_vertices_that_they_share():
    assert connected([(0, 1), (5, 6), (2, 3), (1, 2), (6, 7, 8), (9, 10)]) == [[0, 2, 3], [1, 4], [5]]


def test_the_verdict_names_the_worst_fault_and_counts_those_not_listed():
    finding = Finding((problem("self-intersection"), problem("boundary-edge")), {"boundary-edge": 1999}, triangles=9)
    assert wording.verdict(finding).text == "Not solid: 2,000 open rims"


def test_coarse_triangles_fault_an_export_but_not_a_part():
    coarse = (problem("self-intersection", clean_at=0.02), problem("touching-faces", clean_at=0.00005))
    finding = Finding(coarse, triangles=9)
    assert wording.verdict(finding).level is wording.Level.CAUTION
    assert wording.verdict(finding, is_export=True) == (wording.Level.FAULTY, "Too coarse: export at 0.00005 mm")


@pytest.mark.parametrize("finding", [Finding(), Finding(triangles=9, is_incomplete=True), Finding(failure="why")])
def test_what_is_not_known_is_never_called_solid(finding):
    assert wording.verdict(finding).level is not wording.Level.SOUND


def test_problems_are_alike_by_kind_and_place():
    edge = Problem("non-manifold-edge", Box((1, 1, 0), (1, 1, 9)), Marks())
    x = math.nextafter(1, 2)
    assert edge.is_like(Problem(edge.kind, Box((x, 1, 5), (x, 1, 20)), Marks()))
    assert not edge.is_like(Problem(edge.kind, Box((2, 1, 0), (2, 1, 9)), Marks()))
    assert not edge.is_like(Problem("boundary-edge", edge.box, Marks()))
