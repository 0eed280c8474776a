"""The worker process, in Blender's own Python."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from .worker_link import Link

ROOT = Path(__file__).parents[1]


class WorkerLink(Link):
    def __init__(self, options: dict[str, str]) -> None:
        # The worker needs the packages that Blender sees, which include an extension's wheels.
        variables = {"PYTHONPATH": os.pathsep.join(sys.path)}

        # glibc would otherwise fetch each of numpy's large temporaries fresh from the system, at twice the cost.
        variables.update(MALLOC_MMAP_THRESHOLD_=str(32 << 20), MALLOC_TRIM_THRESHOLD_=str(128 << 20))
        command = [sys.executable, "-B", str(ROOT / "worker" / "main.py")]
        super().__init__(command, variables, {**options, "bundled": str(ROOT / "daemon")})
