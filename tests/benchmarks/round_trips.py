"""round_trips.py ADDRESS TRIANGLES: prints the median microseconds of each kind of edit to the document "torus"."""
import random
import statistics
import sys
import time
from collections import defaultdict

import morsedaemon
import numpy as np

ROUNDS = 4000
times = defaultdict(list)


def timed(kind, call, **arguments):
    start = time.perf_counter()
    call(**arguments)
    times[kind].append(1e6 * (time.perf_counter() - start))


with morsedaemon.connect(sys.argv[1]) as client:
    mesh = client.attach("torus")
    triangles = np.fromfile(sys.argv[2], np.uint32).reshape(-1, 3)
    for face in random.Random(1).sample(range(len(triangles)), ROUNDS):
        a, b, c = triangles[face].tolist()
        tip = len(triangles)
        timed("an empty message", mesh.ping)
        timed("delete a face", mesh.apply, remove_faces=[face])
        timed("put it back", mesh.apply, add_faces={face: (a, b, c)})
        timed("add a fin", mesh.apply, add_vertices={tip: (0, 0, 0)}, add_faces={tip: (a, b, tip)})
        timed("remove the fin", mesh.apply, remove_faces=[tip], remove_vertices=[tip])

for kind, samples in times.items():
    print(f"{kind}:{statistics.median(samples[ROUNDS // 2:])}")
