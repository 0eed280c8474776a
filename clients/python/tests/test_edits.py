import numpy as np
import pytest
from shapes import TETRAHEDRON, torus

import morsedaemon
from morsedaemon import Edit, EditRefused


def test_a_refusal_names_the_element_and_the_next_edit_goes_through(client):
    mesh = client.open("m", *TETRAHEDRON)
    cases = [
        (dict(remove_faces=[9]), ("unknown-id", None, None, 9)),
        (dict(remove_vertices=[0]), ("vertex-in-use", 0, None, None)),
        (dict(remove_edges=[(1, 0)]), ("edge-in-use", None, (1, 0), None)),
        (dict(move_vertices={2: (0, float("nan"), 0)}), ("position-not-finite", 2, None, None)),
    ]
    for edit, expected in cases:
        with pytest.raises(EditRefused) as caught:
            mesh.apply(**edit)
        assert (caught.value.reason, caught.value.vertex, caught.value.edge, caught.value.face) == expected
    assert mesh.apply(remove_faces=[0]).revision == 2


def test_a_handle_that_is_behind_is_refused_until_it_refreshes(client):
    mine = client.open("m", *TETRAHEDRON)
    client.attach("m").apply(remove_faces=[0])
    with pytest.raises(EditRefused, match="at revision 2") as caught:
        mine.apply(remove_faces=[1])
    assert (caught.value.reason, mine.refresh().faces, mine.apply(remove_faces=[1]).faces) == ("stale-revision", 3, 2)


def test_a_stream_answers_in_order_and_the_client_can_keep_the_checksum(client):
    positions, faces = torus(20)
    mesh = client.open("m", positions, faces)
    kept = mesh.report.checksum
    for face, report in enumerate(mesh.stream(Edit(remove_faces=[face]) for face in range(500))):
        kept = (kept - morsedaemon.checksum(faces={face: faces[face]})) % 2**64
        assert (report.revision, report.checksum) == (face + 2, kept)
    assert mesh.report.faces == 300


def test_a_refusal_in_a_stream_stops_what_follows(client):
    mesh = client.open("m", *torus(10))
    seen = []
    with pytest.raises(EditRefused, match="Face 2"):
        for report in mesh.stream(Edit(remove_faces=[face]) for face in [1, 2, 2, *range(3, 190)]):
            seen.append(report.faces)
    assert (seen, mesh.apply(remove_faces=[3]).faces) == ([199, 198], 197)


def test_submitted_edits_can_be_collected_late_or_never(daemon, client):
    with morsedaemon.connect(daemon.address) as other:
        mesh = other.open("m")
        pending = [mesh.submit(Edit(add_vertices={i: None})) for i in range(400)]
        assert (pending[300].result().vertices, pending[0].result().vertices) == (301, 1)
    assert client.attach("m").report.vertices == 400


def test_numpy_values_and_bulk_arrays(client):
    positions, faces = torus(6)
    mesh = client.open("m")
    ids = np.arange(36) * 1000

    built = mesh.apply(add_vertices=(ids, positions), add_faces=(np.arange(72), ids[faces]))
    moved = mesh.apply(remove_faces=np.array([0]), move_vertices=(ids, np.ones((36, 3), np.float32)))
    mended = mesh.apply(add_faces={np.int64(0): ids[faces[0]]}, add_edges=ids[None, :2], move_vertices={ids[0]: positions[0]})

    assert (built.genus, mended.closed) == (1, True)
    assert {diagnostic.position for diagnostic in moved.appeared} == {(1, 1, 1)}
    assert sorted(mended.resolved) == sorted(diagnostic.id for diagnostic in moved.appeared)
