"""Fixtures that run the real program, for every Python suite."""

import json
import os
import subprocess
import time
from pathlib import Path

import pytest

import morsedaemon

ROOT = Path(__file__).resolve().parents[2]
MORSED = os.environ.get("MORSED", str(ROOT / "artifacts/bin/MorseDaemon.Cli/release/morsed"))
WITH_CLIENT = {**os.environ, "PYTHONPATH": str(ROOT / "clients/python/src")}


def morsed(*arguments, **options):
    return subprocess.run([MORSED, *arguments], capture_output=True, text=True, timeout=60, **options)


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


class Daemon:
    """The real program, on a free loopback port unless the flags say otherwise."""

    def __init__(self, *flags, listen="127.0.0.1:0", prefix=(), **popen):
        self.process = subprocess.Popen(
            [*prefix, MORSED, "serve", "--listen", listen, *flags], stdout=subprocess.PIPE, text=True, **popen
        )
        line = self.process.stdout.readline()
        assert line.startswith("listening on "), line
        self.address = line.removeprefix("listening on ").strip()

    def status(self):
        return json.loads(morsed("status", "--json", "--server", self.address).stdout)["daemon"]

    def kill(self):
        self.process.kill()
        self.process.wait()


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


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    """A self-signed certificate for loopback, and its key."""
    folder = tmp_path_factory.mktemp("tls")
    subprocess.run(
        [
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "rsa:2048",
            "-nodes",
            "-days",
            "2",
            "-subj",
            "/CN=localhost",
            "-addext",
            "subjectAltName=DNS:localhost,IP:127.0.0.1",
            "-out",
            folder / "cert.pem",
            "-keyout",
            folder / "key.pem",
        ],
        check=True,
        capture_output=True,
    )
    return folder / "cert.pem", folder / "key.pem"
