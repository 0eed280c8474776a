"""Compares what the add-on shows with `morsed check` on the same mesh, and with Blender's own selection."""

import json
import subprocess
import tempfile
from pathlib import Path

import bmesh
import bpy
from harness import addon, edit_mesh, marker, run, select, settled, watched

OPTIONS = ["use_multi_face", "use_boundary", "use_wire", "use_non_contiguous", "use_verts"]
OPENINGS = ["hole", "border", "crack", "t-junction"]


def program():
    return str(Path(addon("state.link").ROOT, "daemon", "morsed"))


def copy_of(obj):
    bm = bmesh.from_edit_mesh(obj.data).copy() if obj.mode == "EDIT" else bmesh.new()
    if obj.mode != "EDIT":
        bm.from_mesh(obj.data)
    bm.verts.index_update()
    return bm


def fresh_analysis(obj):
    bm = copy_of(obj)
    lines = ["v {!r} {!r} {!r}".format(*vertex.co) for vertex in bm.verts]
    for letter, elements in [("l", [edge for edge in bm.edges if edge.is_wire]), ("f", bm.faces)]:
        lines += [" ".join([letter, *(str(vertex.index + 1) for vertex in each.verts)]) for each in elements]
    with tempfile.NamedTemporaryFile("w", suffix=".obj") as file:
        file.write("\n".join(lines) + "\n")
        file.flush()
        return json.loads(subprocess.run([program(), "check", "--json", file.name], stdout=subprocess.PIPE).stdout)


def marked(*kinds, field="edges"):
    markers = filter(None, (marker(kind, field) for kind in kinds))
    return {tuple(sorted(row)) for each in markers for row in each["indices"].tolist()}


def blenders_own(option, kind="EDGE"):
    select(kind, lambda _: False)
    options = dict.fromkeys(OPTIONS, False)
    run(bpy.ops.mesh.select_non_manifold, undo=False, **{**options, option: True})
    if kind == "VERT":
        return {(vertex.index,) for vertex in edit_mesh().verts if vertex.select}
    return {tuple(sorted(vertex.index for vertex in edge.verts)) for edge in edit_mesh().edges if edge.select}


def check(title, **expected):
    yield from settled()
    for obj, each in addon("session").current.shown():
        view = each.view
        fresh = fresh_analysis(obj)
        for name, value in view["figures"].items():
            theirs = fresh[name.split("_")[0] + "".join(word.title() for word in name.split("_")[1:])]
            assert value == (tuple(map(int, theirs)) if isinstance(theirs, list) else theirs), (
                title,
                name,
                value,
                theirs,
            )
        counts = {code: n for code, n in view["counts"].items() if code != "expectation-failed"}
        assert counts == {**fresh["counts"], **fresh["geometry"]["counts"]}, (title, counts, fresh)
        assert view["verdict"]["solid"] == fresh["geometry"]["solid"], title
        bm = copy_of(obj)
        positions = [tuple(vertex.co) for vertex in bm.verts]
        for drawn in (drawn for kind in view["kinds"].values() for drawn in kind["markers"].values()):
            if drawn["indices"] is not None:
                expected_points = [positions[index] for index in drawn["indices"].ravel()]
                assert [tuple(point) for point in drawn["points"]] == expected_points, title
    found = {**watched().view["figures"], **{code.replace("-", "_"): n for code, n in watched().view["counts"].items()}}
    assert {name: found.get(name, 0) for name in expected} == expected, (title, found)

    if bpy.context.view_layer.objects.active.mode == "EDIT":
        crowded, open_edges = blenders_own("use_multi_face"), blenders_own("use_boundary")
        # A fin is marked by its root and its open edges together.
        assert marked("non-manifold-edge") | (marked("fin") - open_edges) == crowded, title
        assert marked(*OPENINGS) | (marked("fin") - crowded) == open_edges, title
        assert marked("wire-edge") == blenders_own("use_wire"), title
        assert marked("flipped-faces", "non-orientable") == blenders_own("use_non_contiguous"), title
        # Blender also counts the ends of wires and of non-manifold edges.
        ends = {(end,) for edge in marked("wire-edge") | crowded for end in edge}
        vertices = marked("non-manifold-vertex", "loose-vertex", field="vertices")
        assert vertices - ends == blenders_own("use_verts", "VERT") - ends, title
        yield from settled()
    print("ok:", title, flush=True)
