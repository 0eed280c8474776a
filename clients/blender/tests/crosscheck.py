"""Compares what the add-on shows with `morsed check` on the same mesh, and with Blender's own selection."""

import json
import subprocess
import tempfile
from pathlib import Path

import bmesh
import bpy
from harness import addon, edit_mesh, run, select, settled, watched

SELECTIONS = {
    "non-manifold-edge": "use_multi_face",
    "boundary-edge": "use_boundary",
    "wire-edge": "use_wire",
    "inconsistent-winding": "use_non_contiguous",
}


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


def marked(code, obj=None):
    marker = watched(obj).view["markers"].get(code)
    return {tuple(sorted(row)) for row in marker["indices"].tolist()} if marker else set()


def blenders_own(option, kind="EDGE"):
    select(kind, lambda _: False)
    options = dict.fromkeys([*SELECTIONS.values(), "use_verts"], False)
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
        for marker in (marker for name, marker in view["markers"].items() if name != "curves"):
            assert [tuple(point) for point in marker["points"]] == [
                positions[index] for index in marker["indices"].ravel()
            ], title
    found = {**watched().view["figures"], **{code.replace("-", "_"): n for code, n in watched().view["counts"].items()}}
    assert {name: found.get(name, 0) for name in expected} == expected, (title, found)

    if bpy.context.view_layer.objects.active.mode == "EDIT":
        for code, option in SELECTIONS.items():
            assert marked(code) == blenders_own(option), (title, code)
        # Blender also counts the ends of wires and of non-manifold edges.
        ends = {(end,) for code in ("wire-edge", "non-manifold-edge") for edge in marked(code) for end in edge}
        assert (marked("non-manifold-vertex") | marked("loose-vertex")) - ends == blenders_own(
            "use_verts", "VERT"
        ) - ends, title
        yield from settled()
    print("ok:", title, flush=True)
