"""Feedback as people work: five edits a second beside Blender's own delete, and a drag of 100 vertices.

MORSE_SIDES chooses the grids, such as "100 316".
"""

import os
import random
import sys
import time
from pathlib import Path
from statistics import median

import bpy

sys.path.insert(0, str(Path(__file__).parent))
from harness import addon, edit_mesh, install, play, run, settled, until, viewport, watched  # noqa: E402

EDIT_SECONDS = 0.2
FRAME_SECONDS = 1 / 60
PATCH = 10


class Clock:
    """Times each change until the overlay has data that covers it, and never holds up the next."""

    def __init__(self):
        self.pending = []
        self.delays = []
        self.start_busy = addon("session").current.busy_seconds

    def changed(self, *_):
        self.pending.append((watched().serial, time.monotonic()))

    def look(self):
        while self.pending and self.pending[0][0] <= watched().view["serial"]:
            self.delays.append(time.monotonic() - self.pending.pop(0)[1])
        return not self.pending

    def wait(self, moment):
        while True:
            yield 0.001
            self.look()
            if time.monotonic() >= moment:
                return

    def busy(self):
        return addon("session").current.busy_seconds - self.start_busy


class Pictures:
    """For each step of a drag: when its markers were ready, when it was drawn, and when they were."""

    def __init__(self):
        self.steps = []
        self.ready, self.mesh, self.markers = [], [], []

    def changed(self, *_):
        self.steps.append((watched().serial, time.monotonic()))

    def drawn(self):
        now, view = time.monotonic(), watched().view
        self.mesh += [now - start for _, start in self.steps[len(self.mesh) :]]
        covered = [start for serial, start in self.steps[len(self.markers) :] if serial <= view["serial"]]
        self.ready += [view["ready_at"] - start for start in covered]
        self.markers += [now - start for start in covered]


def grid(side):
    run(bpy.ops.wm.read_homefile, undo=False, use_factory_startup=True, use_empty=True)
    run(bpy.ops.mesh.primitive_grid_add, undo=False, x_subdivisions=side, y_subdivisions=side)
    # Without a graphics card, drawing the mesh would be most of every figure.
    bpy.context.view_layer.objects.active.display_type = "BOUNDS"
    space = viewport()["area"].spaces.active
    space.overlay.show_overlays = space.show_gizmo = False
    space.shading.type = "WIREFRAME"
    run(bpy.ops.screen.screen_full_area, undo=False, use_hide_panels=True)
    run(bpy.ops.view3d.view_axis, undo=False, type="FRONT")
    run(bpy.ops.object.mode_set, undo=False, mode="EDIT")
    run(bpy.ops.mesh.primitive_plane_add, undo=False, size=1, location=(0, 0, 0.05))
    run(bpy.ops.mesh.select_all, undo=False, action="DESELECT")
    yield from until(lambda: watched() and not watched().stale, "the grid", 300)


def drag(side):
    """A patch in the middle of the grid goes up and down through the sheet above it."""
    vertices = edit_mesh().verts
    for row in range(side // 2, side // 2 + PATCH):
        for column in range(side // 2, side // 2 + PATCH):
            vertices[row * (side + 1) + column].select_set(True)
    del vertices
    window, region = viewport()["window"], viewport()["region"]
    x, y = region.x + region.width // 2, region.y + region.height // 2
    yield 1
    for kind, value in [("MOUSEMOVE", "NOTHING"), ("G", "PRESS"), ("G", "RELEASE"), ("Z", "PRESS"), ("Z", "RELEASE")]:
        window.event_simulate(kind, value, x=x, y=y)

    read_serial = watched().read_serial
    first = Clock()
    yield from until(lambda: watched().view["serial"] > read_serial, "the drag to begin")
    start = first.busy()
    clock = Clock()
    pictures = Pictures()
    bpy.app.handlers.depsgraph_update_post.append(pictures.changed)
    drawing = bpy.types.SpaceView3D.draw_handler_add(pictures.drawn, (), "WINDOW", "POST_PIXEL")
    crossed = 0
    reads = {read_serial}
    began = time.monotonic()
    for frame in range(120 if side < 1000 else 30):
        window.event_simulate("MOUSEMOVE", "NOTHING", x=x, y=y + 1 + abs(frame % 30 - 15) * region.height // 200)
        yield from clock.wait(time.monotonic() + FRAME_SECONDS)
        crossed = max(crossed, watched().view["counts"].get("self-intersection", 0))
        reads.add(watched().read_serial)
    bpy.app.handlers.depsgraph_update_post.remove(pictures.changed)
    frames = len(pictures.steps)
    period, busy = (time.monotonic() - began) / frames, clock.busy() / frames
    yield from until(lambda: len(pictures.markers) == frames, "the last frame")
    bpy.types.SpaceView3D.draw_handler_remove(drawing, "WINDOW")
    assert crossed, "the drag made no crossing"
    window.event_simulate("ESC", "PRESS", x=x, y=y)
    yield 0.5
    yield from settled()
    delays = median(pictures.ready), max(pictures.ready), median(pictures.mesh), median(pictures.markers)
    together = sum(mesh == markers for mesh, markers in zip(pictures.mesh, pictures.markers)) / frames
    return [*milliseconds(period, *delays), f"{together:.0%}", *milliseconds(busy, start), len(reads) - 1]


def deletes(side):
    area = viewport()["area"]
    run(bpy.ops.mesh.select_all, undo=False, action="DESELECT")
    area.type = "CONSOLE"
    yield 1
    holes = watched().view["figures"]["holes"]
    choose = random.Random(1)
    clock = Clock()
    own = []
    for number in range(20 if side < 1000 else 6):
        next_edit = time.monotonic() + EDIT_SECONDS
        edit_mesh().faces[side * (2 + 4 * number) + choose.randrange(side // 4, side // 2)].select_set(True)
        # All that Blender does for the key press, short of drawing: the operator, its undo step, and evaluating.
        start = time.monotonic()
        bpy.ops.mesh.delete("EXEC_DEFAULT", True, type="ONLY_FACE")
        bpy.context.evaluated_depsgraph_get()
        own.append(time.monotonic() - start)
        clock.changed()
        yield from clock.wait(next_edit)
    yield from until(clock.look, "the last hole")
    assert watched().view["figures"]["holes"] == holes + len(own)
    area.type = "VIEW_3D"
    delete, feedback = median(own), median(clock.delays)
    times = milliseconds(delete, feedback, max(clock.delays), clock.busy() / len(own))
    return [*times, f"{feedback / delete:.2f}", watched().view["sent_bytes"]]


def milliseconds(*seconds):
    return [f"{1000 * each:.1f}" for each in seconds]


def table(headings, rows):
    for row in [headings, ["---"] * len(headings), *rows]:
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()


def benchmark():
    yield from install()
    bpy.context.preferences.view.smooth_view = 0
    run(bpy.ops.morse.start, undo=False)
    yield from settled()
    dragged, deleted = [], []
    for side in map(int, os.environ.get("MORSE_SIDES", "100 316 1000").split()):
        yield from grid(side)
        dragged.append([f"{side * side:,}", *(yield from drag(side))])
        print("drag:", *dragged[-1], flush=True)
        deleted.append([f"{side * side:,}", *(yield from deletes(side))])
        print("deletes:", *deleted[-1], flush=True)
    delays = ["to overlay, ms", "at worst"]
    table(["quads", "Blender's delete, ms", *delays, "from the interface, ms", "ratio", "bytes sent"], deleted)
    delays = ["markers ready, ms", "at worst", "mesh drawn, ms", "markers drawn, ms", "in one picture"]
    table(["quads", "a frame, ms", *delays, "from the interface, ms", "to begin, ms", "full reads"], dragged)


play(benchmark())
