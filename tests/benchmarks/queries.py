"""queries.py ADDRESS POSITIONS TRIANGLES [QUERY ...]: prints the median milliseconds of opening the mesh, and for each
query those of the query and of the slowest edit meanwhile.
"""
import multiprocessing
import statistics
import sys
import time
from collections import defaultdict

import morsedaemon
import numpy as np

ROUNDS = 3
PAUSE_SECONDS = 0.002
times = defaultdict(list)
waits = defaultdict(list)


def timed(kind, call):
    start = time.perf_counter()
    answer = call()
    times[kind].append(1e3 * (time.perf_counter() - start))
    return answer


def queries(mesh, positions):
    gradient = mesh.gradient()
    pairs = {"vertex_pairs": gradient.vertex_pairs, "face_pairs": gradient.face_pairs}
    return {
        "homology": mesh.homology,
        "homology of a component": lambda: mesh.homology(component=0),
        "pieces": mesh.pieces,
        "gradient": mesh.gradient,
        "morse_function": mesh.morse_function,
        "morse_complex": mesh.morse_complex,
        "frame": mesh.frame,
        "frame, pruned": lambda: mesh.frame(pruned=True),
        "path": lambda: mesh.path(face=len(gradient.face_pairs) // 2),
        "generators": mesh.generators,
        "optimize from no pairs": mesh.optimize,
        "optimize from pairs": lambda: mesh.optimize(**pairs),
        "optimize from a field": lambda: mesh.optimize(field=positions[:, 0]),
        "optimize from a direction": lambda: mesh.optimize(direction=(1, 0, 0)),
        "flipped_faces": mesh.flipped_faces,
        "crossings": mesh.crossings,
        "gaps": mesh.gaps,
        "arrays": mesh.arrays,
        "export": mesh.export,
    }


def edit(address, position, pipe):
    """From each message to the next it moves a vertex over and over, and then sends the slowest time. As a thread it
    would wait for the interpreter too.
    """
    with morsedaemon.connect(address) as client:
        mesh = client.attach("queried")
        while pipe.recv():
            mesh.refresh()
            mesh.apply(move_vertices={0: position})
            pipe.send("begun")
            slowest = 0
            while not pipe.poll(PAUSE_SECONDS):
                start = time.perf_counter()
                mesh.apply(move_vertices={0: position})
                slowest = max(slowest, 1e3 * (time.perf_counter() - start))
            pipe.recv()
            pipe.send(slowest)


def slowest_edit(editor, ask):
    editor.send(True)
    editor.recv()
    ask()
    editor.send("stop")
    return editor.recv()


def main(address, positions_file, triangles_file, *wanted):
    positions = np.fromfile(positions_file, np.float64).reshape(-1, 3)
    triangles = np.fromfile(triangles_file, np.uint32).reshape(-1, 3)
    context = multiprocessing.get_context("spawn")
    editor, theirs = context.Pipe()
    with morsedaemon.connect(address) as client:
        mesh = client.open("queried", positions, triangles)
        context.Process(target=edit, args=(address, positions[0], theirs), daemon=True).start()
        theirs.close()
        for _ in range(ROUNDS):
            for index, (kind, ask) in enumerate(queries(mesh, positions).items()):
                # Opening is timed all through the run, so that it meets the same noise.
                if index % 6 == 0:
                    timed("opening", lambda: client.open("opened", positions, triangles)).close()
                if not wanted or kind in wanted:
                    # At a new revision, a query finds nothing that an earlier one has worked out.
                    mesh.refresh()
                    mesh.apply()
                    timed(kind, ask)
                    waits[kind].append(slowest_edit(editor, ask))
        editor.send(False)
    for kind, samples in times.items():
        print(kind, *(statistics.median(each) for each in (samples, waits[kind]) if each), sep=":")


if __name__ == "__main__":
    main(*sys.argv[1:])
