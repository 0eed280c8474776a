"""A plan follows the sources that a fix names. These fixes are written out, to have cases that no daemon makes yet."""

import numpy as np
import pytest
from diff import Named, Snapshot
from plans import plan

import morsedaemon
from morsedaemon import FaceSource, VertexSource

#: A square's corners, whose ids are not their indices, and the id of a vertex that a fix adds.
A, B, C, D, NEW = 13, 12, 11, 10, 20
SQUARE = 7


def planned(faces, vertices={}, removed=(SQUARE,)):
    """`faces` has corners and a source for each id, and `vertices` a position and a source."""
    points = np.array([(0, 0, 0), (4, 0, 0), (4, 4, 0), (0, 4, 0)], np.float32)
    mesh = Snapshot(points, np.arange(4), np.array([0, 4]), np.empty((0, 2), np.uint32))
    ids = np.array([A, B, C, D])
    edit = morsedaemon.Edit(
        remove_faces=removed,
        add_vertices={vertex: position for vertex, (position, _) in vertices.items()},
        add_faces={face: corners for face, (corners, _) in faces.items()},
    )
    sources = {
        "face_sources": {face: source for face, (_, source) in faces.items() if source},
        "vertex_sources": {vertex: source for vertex, (_, source) in vertices.items()},
    }
    fix = morsedaemon.Fix(1, "Fix", edit, copies={}, fixed=1, left=0, **sources)
    return plan(Named(mesh, ids, np.array([SQUARE]), ids, NEW, 0), fix)


def piece(corners={}, flipped=False):
    return FaceSource(SQUARE, patch=False, flipped=flipped, corners=corners)


def test_a_corner_inside_its_source_has_its_weights_and_lies_on_no_side():
    weights = {A: 0.5, B: 0.25, C: 0.25}
    made = planned(
        {SQUARE: ([NEW, A, B], piece({NEW: weights})), 8: ([NEW, A, D], piece({NEW: weights}, flipped=True))},
        {NEW: ((2, 1, 0.5), VertexSource(weights, copy=False))},
    )
    inside = {0: 0.5, 1: 0.25, 2: 0.25}
    assert made["add_vertices"] == [(inside, [0, 0, 0.5])]
    assert [(each["corners"], each["weights"], each["sides"]) for each in made["pieces"]] == [
        ([0, 1, 4], [{0: 1}, {1: 1}, inside], [0, None, None]),
        ([0, 4, 3], [{0: 1}, inside, {3: 1}], [None, None, 3]),
    ]
    assert [(each["flip"], each["same"], each["whole"]) for each in made["pieces"]] == [
        (False, True, False),
        (True, False, False),
    ]


@pytest.mark.parametrize("weights", [{D: 0.75, A: 0.25}, {D: 0.75, A: 0.25, B: 0}, {D: 1, A: 0}, {D: 0, A: 1}])
def test_both_parts_of_a_side_lie_along_it_wherever_the_vertex_between_them_is(weights):
    made = planned(
        {SQUARE: ([A, B, C, D, NEW], piece({NEW: weights}))}, {NEW: ((9, 9, 9), VertexSource(weights, copy=False))}
    )
    assert made["pieces"][0]["sides"] == [0, 1, 2, 3, 3]


def test_a_face_on_a_copy_is_whole_and_keeps_its_first_corner():
    made = planned({SQUARE: ([C, D, NEW, B], piece({NEW: {A: 1}}))}, {NEW: ((1, 1, 0), VertexSource({A: 1}, True))})
    (whole,) = made["pieces"]
    assert (whole["corners"], whole["sides"], whole["whole"]) == ([4, 1, 2, 3], [0, 1, 2, 3], True)
    assert made["add_vertices"] == [({0: 1}, [1, 1, 0])]


def test_a_patch_on_the_corners_of_a_removed_face_is_no_piece_of_it():
    made = planned({8: ([A, B, C], FaceSource(SQUARE, patch=True, flipped=False, corners={}))})
    assert (made["pieces"], made["patches"], made["remove_faces"]) == ([], [(0, [0, 1, 2])], [0])


def test_a_face_that_is_only_turned_over_stays():
    made = planned({SQUARE: ([A, D, C, B], piece(flipped=True))})
    assert (made["flip_faces"], made["pieces"], made["remove_faces"]) == ([0], [], [])


def test_a_fix_without_sources_is_refused():
    with pytest.raises(ValueError, match="0.3.0 or later"):
        planned({SQUARE: ([A, D, C, B], None)})
