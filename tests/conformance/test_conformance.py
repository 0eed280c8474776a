"""Plays scenarios.json through each client against the real daemon, with TLS, a token and a state folder.

A driver reads a step on each line and prints its result, in which the step's "expect" must be contained.
A null there stands for a field that is absent.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import shapes
from daemons import ROOT, WITH_CLIENT, Daemon

import morsedaemon

HERE = Path(__file__).parent
SCENARIOS = json.loads((HERE / "scenarios.json").read_text())
TOKEN = "a-token-for-this-test"
DRIVERS = {
    "python": [sys.executable, HERE / "driver.py"],
    "typescript": ["node", HERE / "driver.js"],
    "csharp": [ROOT / "artifacts/bin/MorseDaemon.Conformance/release/MorseDaemon.Conformance"],
}


class Restartable:
    def __init__(self, state, certificate):
        self.state = state
        self.certificate = certificate
        self.start("127.0.0.1:0")

    def start(self, listen):
        flags = ["--state-dir", self.state, "--tls-cert", self.certificate[0], "--tls-key", self.certificate[1]]
        self.daemon = Daemon(*flags, listen=listen, env={**os.environ, "MORSED_TOKEN": TOKEN})

    def restart(self, wipe):
        self.daemon.kill()
        if wipe:
            shutil.rmtree(self.state)
        self.start(self.daemon.address.removeprefix("https://"))

    def usurp(self, name):
        """Another client closes a document, and opens two faces under its name."""
        with morsedaemon.connect(self.daemon.address, token=TOKEN, ca_file=self.certificate[0]) as client:
            client.attach(name).close()
            client.open(name, faces=[[0, 1, 2], [0, 2, 3]])


@pytest.fixture(scope="module")
def server(tmp_path_factory, certificate):
    running = Restartable(tmp_path_factory.mktemp("conformance") / "state", certificate)
    yield running
    running.daemon.kill()


def contains(actual, expected):
    if isinstance(expected, dict):
        return isinstance(actual, dict) and all(contains(actual.get(key), value) for key, value in expected.items())
    if isinstance(expected, list):
        return isinstance(actual, list) and len(actual) == len(expected) and all(map(contains, actual, expected))
    return actual == expected


def torus(n):
    corners = [
        n * ((y + j) % n) + (x + i) % n for y in range(n) for x in range(n) for i, j in [(0, 0), (1, 0), (1, 1), (0, 1)]
    ]
    return {"vertexIds": list(range(n * n)), "faceSizes": [4] * (n * n), "corners": corners}


def cubes(places):
    """Each is its lowest corner, its size, and whether it is wound outward (1) or inward (-1)."""
    positions, corners = [], []
    for *low, size, winding in places:
        first = len(positions) // 3
        positions += [low[axis] + size * (corner >> axis & 1) for corner in range(8) for axis in range(3)]
        corners += [first + corner for face in shapes.CUBE[1] for corner in face[::winding]]
    return {"positions": positions, "corners": corners, "faceSizes": [4] * (len(corners) // 4)}


def bowties(count):
    """Pairs of triangles that share one vertex."""
    return {
        "vertexIds": list(range(5 * count)),
        "corners": [5 * pair + corner for pair in range(count) for corner in (0, 1, 2, 0, 3, 4)],
    }


def comb(teeth):
    """Upright triangles in a row, each piercing the same floor along half a unit."""
    positions = [-4, -4, 0, 4 * teeth, -4, 0, -4, 4 * teeth, 0]
    for x in range(teeth):
        positions += [x, 0, -1, x, 1, 1, x, 0, 1]
    return {"positions": positions, "corners": list(range(3 * teeth + 3))}


def ring(n):
    """A solid torus, whose shortest loop goes round its tube and is a little under 2 pi long."""
    positions, faces = shapes.torus(n)
    return {"positions": positions.ravel().tolist(), "corners": faces.ravel().tolist()}


def strip(quads):
    """A flat row of unit squares."""
    positions = [value for x in range(quads + 1) for y in (0, 1) for value in (x, y, 0)]
    corners = [2 * x + corner for x in range(quads) for corner in (0, 2, 3, 1)]
    return {"positions": positions, "corners": corners, "faceSizes": [4] * quads}


def written_out(mesh):
    for shape in (torus, cubes, bowties, comb, ring, strip):
        if shape.__name__ in mesh:
            return shape(mesh[shape.__name__])
    return mesh


@pytest.mark.parametrize("scenario", SCENARIOS)
@pytest.mark.parametrize("language", DRIVERS)
def test_scenario(language, scenario, server):
    name = f"{language}: {scenario} é"
    command = [*DRIVERS[language], server.daemon.address, server.certificate[0], TOKEN, name]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=WITH_CLIENT) as driver:
        for step in SCENARIOS[scenario]:
            if step["op"] == "restart":
                server.restart(step.get("wipe"))
                continue
            if step["op"] == "usurp":
                server.usurp(name)
                continue
            sent = {**step, "mesh": written_out(step["mesh"])} if "mesh" in step else step
            print(json.dumps(sent), file=driver.stdin, flush=True)
            result = json.loads(driver.stdout.readline())
            assert contains(result, step["expect"]) and result.keys() & {"error", "refusal"} <= step["expect"].keys(), (
                step,
                result,
            )
    assert driver.returncode == 0
