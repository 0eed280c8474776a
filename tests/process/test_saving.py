"""Every command that writes a file, against a failing disk, signals, permissions and names that are not UTF-8."""

import json
import os
import signal
import stat
import subprocess

import pytest
from daemons import MORSED, eventually, morsed
from shapes import TETRAHEDRON

import morsedaemon

OPEN_TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\n"
LATIN_1 = os.fsdecode(b"caf\xe9")


@pytest.fixture
def broken(tmp_path):
    path = tmp_path / "broken.obj"
    path.write_text(OPEN_TETRAHEDRON)
    return path


@pytest.fixture
def earlier(tmp_path):
    """An output that exists, alone in its folder."""
    path = tmp_path / "out" / "part.glb"
    path.parent.mkdir()
    path.write_text("earlier")
    return path


@pytest.fixture(params=["repair", "markers", "save", "export"])
def writing(request, start, broken):
    """The arguments of a command that writes to a path."""
    if request.param == "repair":
        return lambda path: ["repair", broken, "-o", path]
    if request.param == "markers":
        return lambda path: ["check", broken, "--markers", path]
    daemon = start()
    with morsedaemon.connect(daemon.address) as client:
        client.open("part", *TETRAHEDRON)
    return lambda path: [request.param, "part", path, "--server", daemon.address]


def with_fault(library, folder, fault):
    (folder / "fault").write_text(fault)
    return {**os.environ, "LD_PRELOAD": str(library), "SYNC_FAULT": str(folder / "fault")}


def assert_untouched(earlier):
    assert os.listdir(earlier.parent) == [earlier.name]
    assert earlier.read_text() == "earlier"


@pytest.mark.parametrize("fault", ["output", "folder"])
def test_a_failed_sync_replaces_nothing(writing, earlier, failing_sync, tmp_path, fault):
    run = morsed(*writing(earlier), env=with_fault(failing_sync, tmp_path, fault))
    assert run.returncode == 2
    assert f"cannot write {earlier}: syncing failed: Input/output error" in run.stderr
    assert_untouched(earlier)


def test_a_failed_sync_keeps_the_only_copy(broken, failing_sync, tmp_path):
    run = morsed("repair", broken, "-o", broken, "--overwrite", env=with_fault(failing_sync, tmp_path, "output"))
    assert (run.returncode, broken.read_text()) == (2, OPEN_TETRAHEDRON)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_no_hidden_file(writing, earlier, failing_sync, tmp_path, ending):
    with subprocess.Popen(
        [MORSED, *writing(earlier)],
        env=with_fault(failing_sync, tmp_path, "stall"),
        # A suite that runs in the background would hand down that signals are ignored.
        preexec_fn=lambda: signal.signal(ending, signal.SIG_DFL),
    ) as process:
        try:
            eventually(lambda: len(os.listdir(earlier.parent)) == 2)
            process.send_signal(ending)
            assert process.wait(timeout=60) in (-ending, 128 + ending)
        finally:
            process.kill()
    assert_untouched(earlier)


def test_a_read_only_file_is_not_replaced(writing, earlier):
    earlier.chmod(0o444)
    run = morsed(*writing(earlier))
    assert run.returncode == 2
    assert f"cannot write {earlier}: it is read-only" in run.stderr
    assert_untouched(earlier)


def test_a_link_is_written_through_and_the_mode_is_kept(writing, earlier, tmp_path):
    earlier.chmod(0o660)
    link = tmp_path / "link.glb"
    link.symlink_to(earlier)
    assert morsed(*writing(link)).returncode == 0
    assert link.is_symlink() and earlier.read_bytes() != b"earlier"
    assert stat.S_IMODE(earlier.stat().st_mode) == 0o660


def test_a_pipe_is_not_replaced(writing, tmp_path):
    pipe = tmp_path / "pipe.glb"
    os.mkfifo(pipe)
    run = morsed(*writing(pipe))
    assert (run.returncode, pipe.is_fifo()) == (2, True)
    assert "a device or a pipe" in run.stderr


def test_an_output_is_not_written_under_another_name(writing, earlier):
    run = morsed(*writing(earlier.with_name(f"{LATIN_1}.glb")))
    assert run.returncode == 2
    assert "is not UTF-8" in run.stderr
    assert_untouched(earlier)


@pytest.mark.parametrize("command", ["check", "repair"])
@pytest.mark.parametrize("name", [f"{LATIN_1}.obj", f"{LATIN_1}/part.obj"])
def test_a_name_that_is_not_utf8_is_refused_for_that_reason(tmp_path, command, name):
    folder = tmp_path / "in"
    (folder / name).parent.mkdir(parents=True)
    (folder / name).write_text(OPEN_TETRAHEDRON)
    (folder / "truly\ufffd.obj").write_text(OPEN_TETRAHEDRON)
    flags = ["--json", "-o", f"{tmp_path}/out/"] if command == "repair" else ["--json"]

    named = morsed(command, folder / name, *flags)
    found = morsed(command, folder, *flags)

    assert (named.returncode, found.returncode) == (2, 2)
    assert "is not UTF-8" in json.loads(named.stdout)["error"]
    refused, read = map(json.loads, found.stdout.splitlines())
    assert "is not UTF-8" in refused["error"]
    assert "error" not in read
