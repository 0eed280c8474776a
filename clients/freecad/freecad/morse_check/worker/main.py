"""Finds the packages that the worker needs, or says how to get them."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import NoReturn

import FreeCAD

from . import worker_loop


def run() -> NoReturn:
    known: dict[str, str] = {}

    def load(options: dict[str, str], reply: worker_loop.Reply) -> worker_loop.Service:
        known.update(options)
        # The bundled client, then what the user installed for us, then all else that FreeCAD's interface sees.
        sys.path[:0] = [str(Path(options["addon"], "client")), options["packages"]]
        sys.path += [folder for folder in options["path"].split(os.pathsep) if folder not in sys.path]
        from .service import Service

        return Service(Path(options["addon"], "daemon"), Path(options["folder"]), reply)

    worker_loop.serve(load, lambda error: advice(error, known["packages"]))


def advice(error: ImportError, packages: str) -> str:
    """The Addon Manager may not install grpcio, and an add-on may not bundle it."""
    homes = (FreeCAD.getHomePath(), sys.prefix)
    pythons = [Path(folder, name) for folder in homes for name in ("bin/python3", "bin/python.exe")]
    python = next((each for each in pythons if each.is_file()), Path("python3"))
    commands = [f'"{python}" -m pip install --target "{packages}" grpcio protobuf']
    if sys.prefix == "/usr" and Path("/etc/debian_version").exists():
        commands.insert(0, "sudo apt install python3-grpcio python3-protobuf python3-numpy")
    choices = "\n\nor\n\n".join(commands)
    return f"FreeCAD's Python lacks a package ({error}). In a terminal, run\n\n{choices}\n\nThen press Try again."
