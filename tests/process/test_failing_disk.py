import os
import shutil

import pytest
from daemons import eventually
from shapes import TETRAHEDRON, torus

import morsedaemon
from morsedaemon import DaemonError


class Rig:
    """A daemon whose syncs fail on request."""

    def __init__(self, start, library, folder, flags):
        self.start = start
        self.state = folder / "state"
        self.fault = folder / "fault"
        self.log = folder / "log"
        environment = {**os.environ, "LD_PRELOAD": str(library), "SYNC_FAULT": str(self.fault)}
        with self.log.open("w") as log:
            self.daemon = start("--state-dir", self.state, *flags, env=environment, stderr=log)

    def assert_told(self):
        eventually(lambda: "Input/output error" in "".join(self.daemon.status()["problems"]))
        eventually(lambda: "Input/output error" in self.log.read_text())

    def after_a_crash(self):
        """What a restart would find now."""
        copy = self.state.with_name("copy")
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(self.state, copy)
        daemon = self.start("--state-dir", copy)
        with morsedaemon.connect(daemon.address) as client:
            reports = {info.name: client.attach(info.name).report for info in client.documents()}
        daemon.kill()
        return {name: (report.revision, report.checksum) for name, report in reports.items()}


@pytest.fixture
def rig(start, failing_sync, tmp_path):
    return lambda *flags: Rig(start, failing_sync, tmp_path, flags)


def assert_refused(call):
    with pytest.raises(DaemonError, match="Input/output error") as caught:
        call()
    assert caught.value.code == "RESOURCE_EXHAUSTED"


def test_an_edit_that_is_not_synced_is_refused_and_its_journal_is_never_trusted_again(rig):
    rig = rig("--fsync")
    with morsedaemon.connect(rig.daemon.address) as client:
        mesh = client.open("m", *torus(4))
        before = mesh.apply(remove_faces=[0])
        (journal,) = rig.state.glob("*/journal-*")
        rig.fault.write_text("journal")
        assert_refused(lambda: mesh.apply(remove_faces=[1]))
        rig.assert_told()

        # The journal would sync now, but only a new snapshot will do.
        rig.fault.write_text("snapshot")
        assert_refused(lambda: mesh.apply(remove_faces=[1]))
        assert mesh.refresh().message == before.message
        assert rig.after_a_crash() == {"m": (2, before.checksum)}

        rig.fault.unlink()
        after = mesh.apply(remove_faces=[2])
        assert not journal.exists() and rig.daemon.status()["problems"] == []
        assert rig.after_a_crash() == {"m": (3, after.checksum)}


@pytest.mark.parametrize("kind", ["snapshot", "folder"])
def test_an_open_replace_or_close_that_is_not_synced_changes_nothing(rig, kind):
    rig = rig()
    with morsedaemon.connect(rig.daemon.address) as client:
        mesh = client.open("m", *torus(4))
        before = mesh.apply(remove_faces=[0])
        rig.fault.write_text(kind)
        assert_refused(lambda: mesh.replace(*TETRAHEDRON))
        assert_refused(lambda: client.open("n", *TETRAHEDRON))
        if kind == "folder":
            assert_refused(mesh.close)
        rig.assert_told()
        assert rig.after_a_crash() == {"m": (2, before.checksum)}

        rig.fault.unlink()
        after = client.attach("m").apply(remove_faces=[1])
        assert rig.after_a_crash() == {"m": (3, after.checksum)}


@pytest.mark.parametrize("kind", ["journal", "snapshot", "folder"])
def test_a_compaction_that_is_not_synced_keeps_the_old_files(rig, kind):
    rig = rig("--compact-after", "2K")
    with morsedaemon.connect(rig.daemon.address) as client:
        mesh = client.open("m", *torus(8))
        mesh.apply()
        (snapshot,) = rig.state.glob("*/snapshot")
        old = snapshot.read_bytes()
        rig.fault.write_text(kind)
        last = mesh.apply(add_vertices=dict.fromkeys(range(100, 1000)))
        rig.assert_told()
        assert snapshot.read_bytes() == old and snapshot.with_name("journal-1").exists()
        assert rig.after_a_crash() == {"m": (3, last.checksum)}
