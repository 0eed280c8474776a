"""A modeller's afternoon in real Blender, with the built zip and a real daemon."""

import math
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import bpy

sys.path.insert(0, str(Path(__file__).parent))
from crosscheck import check, marked, program  # noqa: E402
from harness import (  # noqa: E402
    MODULE,
    addon,
    edit_mesh,
    install,
    play,
    run,
    select,
    settled,
    show_panel,
    shrink_viewport,
    sidebar,
    until,
    viewport,
    watched,
)

#: Removing a handle moves vertices by up to a quarter of an edge, and edges here are 0.4 long.
DRAWN_BACK = 0.101


def fix(code, index=-1):
    """By the codes that scripts have from 0.2.0."""
    yield from settled()
    run(bpy.ops.morse.fix, undo=False, code=code, index=index)


def near(point):
    return lambda face: (face.calc_center_median() - type(face.normal)(point)).length < 0.01


def surface_data():
    """Each face by its place, with its material and the UV at each corner."""
    bm = edit_mesh()
    uv = bm.loops.layers.uv.active
    return {
        frozenset(tuple(vertex.co) for vertex in face.verts): (
            face.material_index,
            {tuple(loop.vert.co): tuple(loop[uv].uv) for loop in face.loops},
        )
        for face in bm.faces
    }


def survivor(bm, material, uvs):
    """The face with this material and these UVs by place. Parting a pinch or a handle draws vertices back a little."""
    layer = bm.loops.layers.uv.active

    def known(loop):
        return any(tuple(loop[layer].uv) == uv and math.dist(loop.vert.co, at) < DRAWN_BACK for at, uv in uvs.items())

    alike = (face for face in bm.faces if face.material_index == material and len(face.loops) == len(uvs))
    return next((face for face in alike if all(map(known, face.loops))), None)


def children(pid):
    tasks = Path(f"/proc/{pid}/task").glob("*/children")
    return [int(child) for task in tasks for child in task.read_text().split()]


def alive(pid):
    stat = Path(f"/proc/{pid}/stat")
    return stat.exists() and stat.read_text().rsplit(")", 1)[1].split()[0] != "Z"


def modelling():
    run(bpy.ops.object.mode_set, mode="EDIT")
    run(bpy.ops.mesh.subdivide, number_cuts=4)
    for face in edit_mesh().faces:
        face.material_index = face.index % 3
    yield from check("subdivide", genus=0, closed=True)

    serial = watched().serial
    selection = [face.select for face in edit_mesh().faces]
    run(bpy.ops.mesh.select_all, action="INVERT")
    yield 0.3
    assert watched().serial == serial, "a selection was taken for a change"
    assert [face.select for face in edit_mesh().faces] == [not selected for selected in selection]

    select("FACE", near((1, 0, 0)))
    run(bpy.ops.mesh.extrude_region)
    run(bpy.ops.mesh.delete_loose)
    yield from check("an extrusion not yet moved", genus=0)
    assert watched().view["sent_bytes"] < 2000
    select("FACE", lambda face: near((1, 0, 0))(face))
    run(bpy.ops.transform.translate, value=(0.5, 0, 0))
    yield from check("move", genus=0)

    select("FACE", lambda face: near((0, 0, 1))(face) or near((0, 0, -1))(face))
    run(bpy.ops.mesh.bridge_edge_loops)
    yield from settled()
    assert addon("session").current.notice[0] == ["Genus 0 → 1: this edit made a handle."] == [watched().recent[0]]
    yield from check("bridge", genus=1, betti=(1, 2, 1))

    select("VERT", lambda vertex: vertex.index == 0)
    run(bpy.ops.mesh.delete, type="VERT")
    yield from check("delete, which shifts every index", holes=1, boundary_edge=6)
    select("FACE", near((-1, 0, 0)))
    run(bpy.ops.mesh.flip_normals)
    yield from check("flip", inconsistent_winding=4)
    assert len(marked("flipped-faces", field="triangles")) == 2
    select("VERT", lambda vertex: abs(vertex.co.y) > 0.99 and abs(vertex.co.x - 0.2) + abs(vertex.co.z - 0.2) < 0.01)
    run(bpy.ops.mesh.merge, type="CENTER")
    yield from check("merge", non_manifold_vertex=1)
    select("EDGE", lambda edge: all(v.co.z > 0.99 and v.co.x > 0.99 and abs(v.co.y) < 0.3 for v in edge.verts))
    run(bpy.ops.mesh.extrude_edges_move, TRANSFORM_OT_translate={"value": (0.5, 0, 0.5)})
    yield from check("a fin", non_manifold_edge=1, holes=2)
    select("VERT", lambda vertex: vertex.index == 0)
    run(bpy.ops.mesh.extrude_vertices_move, TRANSFORM_OT_translate={"value": (0, 0, 3)})
    yield from check("a wire", wire_edge=1)


def mending():
    run(bpy.ops.morse.show, code="non-manifold-edge", index=0)
    (flap,) = [face for face in edit_mesh().faces if face.select]
    assert {tuple(sorted(end.index for end in edge.verts)) for edge in flap.edges} == marked("fin")
    yield from until(
        lambda: viewport()["area"].spaces.active.region_3d.view_location.x > 0.99, "the view to frame the fin"
    )

    before = surface_data()
    for edge in edit_mesh().edges:
        edge.seam = True
        edge.smooth = False
    yield from fix("non-manifold-edge", 0)
    yield from check("delete the fin, from whose tip the wire hung", non_manifold_edge=0, components=2, holes=1)
    (fin,) = before.keys() - surface_data().keys()
    assert max(z for _, _, z in fin) == 1.5, "the wrong face was deleted"
    del before[fin]
    run(bpy.ops.ed.undo, undo=False)
    yield from check("undo the fix in one step", non_manifold_edge=1, non_manifold_vertex=1, wire_edge=1, components=1)
    run(bpy.ops.ed.redo, undo=False)
    yield from check("redo", non_manifold_edge=0)

    for code in ("non-manifold-vertex", "inconsistent-winding", "wire-edge", "loose-vertex"):
        yield from fix(code)
        yield from check(f"fix {code}", **{code.replace("-", "_"): 0})
    yield from fix("boundary-edge", 0)
    yield from check("fill the hole", holes=0, consistently_wound=True)

    addon("state.settings").preferences().show_handles = True
    yield from until(lambda: len(marked("handle")) == 4, "the handle's loop")
    yield from fix("handle", 0)
    yield from check("remove the handle", genus=0)
    bm = edit_mesh()
    for material, uvs in before.values():
        face = survivor(bm, material, uvs)
        assert face, ("a fix lost UVs or materials", uvs)
        assert all(edge.seam and not edge.smooth for edge in face.edges), "a fix lost seams or sharp edges"


def dragging():
    """A run of changes to a mesh that is slow to read takes at most a tenth of the time, and the last one is seen."""
    reader = addon("reading.reader")
    reads = []
    read = reader.read
    reader.read = lambda obj: (reads.append(obj), time.sleep(0.01), read(obj))[-1]
    select("VERT", lambda vertex: vertex.index == 0)
    yield from settled()
    start = time.monotonic()
    while time.monotonic() < start + 2:
        run(bpy.ops.transform.translate, undo=False, value=(0, 0, 0.01))
        yield 0.01
    assert len(reads) * 0.01 <= 0.1 * (time.monotonic() - start), reads
    yield from check("a drag")
    reader.read = read


def objects():
    select("FACE", lambda face: face.index == 0)
    run(bpy.ops.mesh.delete, type="FACE")
    run(bpy.ops.object.mode_set, mode="OBJECT")
    cube = bpy.context.view_layer.objects.active
    assert not cube.keys() and not cube.data.keys(), "watching stored something"
    cube.morse_expect_closed = True
    yield from check("an expectation", expectation_failed=1)
    (unmet,) = watched().view["kinds"]["expectation-failed"]["messages"]
    assert unmet in sidebar().text and not sidebar().captions("expectation-failed")
    recent = list(watched().recent)
    cube.name = "Renamed"
    yield from check("rename")
    assert list(watched().recent) == recent

    def at(x, y):
        return 6 * ((-y if x == 6 else y) % 6) + x % 6

    mesh = bpy.data.meshes.new("Klein")
    quads = [(at(x, y), at(x + 1, y), at(x + 1, y + 1), at(x, y + 1)) for x in range(6) for y in range(6)]
    mesh.from_pydata([(x, y, x * y % 3) for y in range(6) for x in range(6)], [], quads)
    klein = bpy.data.objects.new("Klein", mesh)
    bpy.context.scene.collection.objects.link(klein)
    klein.select_set(True)
    bpy.context.view_layer.objects.active = klein
    yield from check("a Klein bottle", torsion=1, crosscaps=2, betti=(1, 1, 0))

    run(bpy.ops.object.mode_set, mode="EDIT")
    run(bpy.ops.mesh.select_all, action="SELECT")
    run(bpy.ops.mesh.delete, type="ONLY_FACE")
    yield from settled()
    assert [each.view["counts"].keys() >= {"wire-edge"} for _, each in addon("session").current.shown()] == [True, True]
    run(bpy.ops.ed.undo, undo=False)
    yield from settled()
    assert addon("session").current.notice[0][0].startswith("Klein: Torsion Z/2 appeared")
    run(bpy.ops.object.mode_set, mode="OBJECT")
    yield from check("two objects in edit mode, and undo", torsion=1)

    cube = bpy.data.objects["Renamed"]
    entry = watched(cube)
    cube.select_set(False)
    cube.name = "Renamed again"
    yield 0.3
    assert watched(cube) is entry, "an object that was renamed while not selected was forgotten"
    cube.name = "Renamed"

    bpy.data.objects.remove(bpy.data.objects["Klein"])
    bpy.context.view_layer.objects.active = bpy.data.objects["Renamed"]
    yield from until(lambda: len(addon("session").current.objects) == 1, "the deleted object to be forgotten")
    run(bpy.ops.wm.read_homefile, undo=False, use_factory_startup=True)
    yield from check("another file", betti=(1, 0, 1), expectation_failed=0)

    cube = bpy.context.view_layer.objects.active
    cube.data.polygons[0].flip()
    cube.data.update()
    yield from check("a change in object mode", inconsistent_winding=4)
    yield from fix("inconsistent-winding")
    yield from check("a fix in object mode", inconsistent_winding=0)

    run(bpy.ops.object.mode_set, mode="SCULPT")
    run(bpy.ops.sculpt.dynamic_topology_toggle)
    yield from until(lambda: "Paused: Dyntopo" in sidebar().labels, "the panel to say that it is paused")
    yield 0.5
    assert "Updating…" not in sidebar().labels
    assert watched().faded, "figures that Dyntopo may have outdated look current"
    run(bpy.ops.object.mode_set, mode="OBJECT")
    yield from check("after Dyntopo", genus=0)


def failures():
    session = addon("session")
    chosen = addon("state.settings").preferences()
    os.kill(children(session.current.link.process.pid)[0], signal.SIGKILL)
    yield from until(
        lambda: "being restarted" in (session.current.trouble or ""), "the panel to tell of the dead daemon"
    )
    run(bpy.ops.object.mode_set, mode="EDIT")
    select("FACE", lambda face: face.index == 0)
    run(bpy.ops.mesh.delete, type="FACE")
    yield from check("a killed daemon", holes=1)

    worker = session.current.link.process
    (daemon,) = children(worker.pid)
    worker.kill()
    yield from until(lambda: session.current.link.process is not worker and not alive(daemon), "a new worker")
    yield from check("a killed worker", holes=1)

    remote = subprocess.Popen(
        [program(), "serve", "--listen", "127.0.0.1:0", "--exit-with-stdin"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env={**os.environ, "MORSED_TOKEN": "a-token-for-this-test"},
    )
    chosen.address = remote.stdout.readline().split()[-1]
    chosen.token = "a-token-for-this-test"
    run(bpy.ops.morse.start, undo=False)
    yield from check("a daemon at a given address", holes=1)
    assert children(session.current.link.process.pid) == []
    run(bpy.ops.morse.stop, undo=False)
    remote.communicate()
    chosen.address = chosen.token = ""

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "grpc.py").write_text("raise ImportError('No module named grpc')")
        sys.path.insert(0, folder)
        run(bpy.ops.morse.start, undo=False)
        sys.path.remove(folder)
        yield from until(lambda: "pip install grpcio" in (session.current.trouble or ""), "advice on grpcio")

    run(bpy.ops.morse.start, undo=False)
    yield from settled()
    processes = [session.current.link.process.pid, *children(session.current.link.process.pid)]
    run(bpy.ops.preferences.addon_disable, undo=False, module=MODULE)
    handlers = [
        each
        for name in dir(bpy.app.handlers)
        if isinstance(group := getattr(bpy.app.handlers, name), list)
        for each in group
    ]
    assert not [each for each in handlers if each.__module__.startswith(MODULE)] and not bpy.app.timers.is_registered(
        session._tick
    )
    assert not hasattr(bpy.types, "MORSE_PT_main")
    yield from until(lambda: not any(map(alive, processes)), "the processes to end")


def crash():
    """Leaves the ids of the processes for the test outside, which sees that they end."""
    run(bpy.ops.preferences.addon_enable, undo=False, module=MODULE)
    run(bpy.ops.morse.start, undo=False)
    yield from settled()
    worker = addon("session").current.link.process.pid
    print("SCRIPT PASSED; crashing with", worker, *children(worker), flush=True)
    os.kill(os.getpid(), signal.SIGKILL)
    time.sleep(9)


def afternoon():
    yield from install()
    yield from shrink_viewport()
    yield from show_panel()
    run(bpy.ops.morse.start, undo=False)
    yield from check("the default cube", betti=(1, 0, 1))
    for part in (modelling, mending, dragging, objects, failures, crash):
        yield from part()


play(afternoon())
