import os
import subprocess
from pathlib import Path

import pytest

import morsedaemon

ROOT = Path(__file__).resolve().parents[3]
MORSED = os.environ.get("MORSED", str(ROOT / "artifacts/bin/MorseDaemon.Cli/release/morsed"))
WITH_CLIENT = {**os.environ, "PYTHONPATH": str(ROOT / "clients/python/src")}


class Daemon:
    """The real program, on a free loopback port unless the flags say otherwise."""

    def __init__(self, *flags, listen="127.0.0.1:0", **popen):
        self.process = subprocess.Popen([MORSED, "serve", "--listen", listen, *flags], stdout=subprocess.PIPE, text=True, **popen)
        line = self.process.stdout.readline()
        assert line.startswith("listening on "), line
        self.address = line.removeprefix("listening on ").strip()

    def kill(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture(scope="session")
def daemon():
    running = Daemon()
    yield running
    running.kill()


@pytest.fixture
def start():
    """Starts daemons of the test's own."""
    started = []

    def start_one(*flags, **options):
        started.append(Daemon(*flags, **options))
        return started[-1]

    yield start_one
    for running in started:
        running.kill()


@pytest.fixture
def client(daemon):
    with morsedaemon.connect(daemon.address) as connected:
        yield connected
        for info in connected.documents():
            connected.attach(info.name).close()
