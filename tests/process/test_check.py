"""What only the real program can show of morsed check: a kind that it has never heard of, and a shell."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from daemons import MORSED, ROOT, morsed

FIN = ROOT / "examples/fin.obj"
HOOK = ROOT / "artifacts/bin/MorseDaemon.MadeUpKind/release/MorseDaemon.MadeUpKind.dll"
WITH_GREMLINS = {**os.environ, "DOTNET_STARTUP_HOOKS": str(HOOK)}
LISTED = "  Gremlins: 1\n    A small creature sits here.\n    - A gremlin sits on this face. At ("


def test_a_made_up_kind_is_listed_and_drawn(tmp_path):
    text = morsed("check", FIN, "--markers", tmp_path / "m.glb", env=WITH_GREMLINS).stdout
    kinds = json.loads(morsed("check", FIN, "--json", env=WITH_GREMLINS).stdout)["problems"]

    assert LISTED in text
    assert [(kind["kind"], kind["title"]) for kind in kinds] == [("fin", "Fins"), ("gremlin", "Gremlins")]
    assert kinds[1]["places"][0]["value"] == 7
    glb = (tmp_path / "m.glb").read_bytes()
    scene = json.loads(glb[20:][: int.from_bytes(glb[12:16], "little")])
    (node,) = [node for node in scene["nodes"] if node["name"] == "gremlin"]
    lines, tint = scene["meshes"][node["mesh"]]["primitives"]
    colour = scene["materials"][lines["material"]]["pbrMetallicRoughness"]["baseColorFactor"]
    assert colour == pytest.approx([0.2**2.2, 1, 0, 1])
    assert scene["accessors"][tint["attributes"]["POSITION"]]["count"] == 6


def test_a_kind_that_only_the_daemon_knows_is_listed(start):
    server = ["--server", start(env=WITH_GREMLINS).address]

    assert "Gremlins" not in morsed("check", FIN, "--document", "fin", *server).stdout
    assert LISTED in morsed("query", "fin", "problems", *server).stdout


@pytest.mark.parametrize("stem", ["plain", "Bob's part (2) $HOME é", "-dash", "two\nlines"])
def test_the_suggested_command_can_be_pasted(stem, tmp_path):
    shutil.copy(FIN, tmp_path / f"{stem}.obj")
    text = morsed("check", "--", f"{stem}.obj", cwd=tmp_path).stdout
    (command,) = [line for line in text.splitlines() if line.startswith("    morsed ")]

    env = {**os.environ, "PATH": f"{Path(MORSED).parent}:{os.environ['PATH']}"}
    subprocess.run(["bash", "-c", command], cwd=tmp_path, env=env, check=True, timeout=60)

    assert sorted(path.name for path in tmp_path.iterdir()) == [f"{stem}-repaired.obj", f"{stem}.obj"]
