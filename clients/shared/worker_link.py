"""A plugin's worker process, spoken to without ever waiting for it.

Messages are files in a private folder. Each request is announced on the worker's standard input, whose end tells it
that the plugin is gone; replies are found by looking.
"""

from __future__ import annotations

import json
import os
import pickle
import shutil
import subprocess
import tempfile
from itertools import count
from pathlib import Path
from typing import Any, Iterator

EXIT_SECONDS = 0.3
FOLDER = "<folder>"


class Link:
    def __init__(self, command: list[str], variables: dict[str, str], options: dict[str, str]) -> None:
        """`command` runs worker_loop.py with these `variables`, in which `FOLDER` stands for the private folder."""
        self._folder = Path(tempfile.mkdtemp(prefix="morsedaemon-"))
        self._sent = count()
        self._received = 0
        variables = {name: value.replace(FOLDER, str(self._folder)) for name, value in variables.items()}
        try:
            with open(self._folder / "log", "wb") as log:
                self.process = subprocess.Popen(
                    command,
                    stdin=subprocess.PIPE,
                    stdout=log,
                    stderr=log,
                    env={**os.environ, "OPENBLAS_NUM_THREADS": "1", **variables},
                    bufsize=0,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
        except OSError:
            shutil.rmtree(self._folder, ignore_errors=True)
            raise
        # A token goes down the pipe, and so is in no file and no command line.
        self._announce(json.dumps({**options, "folder": str(self._folder)}))

    def send(self, kind: str, **fields: Any) -> None:
        name = f"request-{next(self._sent)}"
        try:
            # The worker hands back each file that it has read. Writing over one is far quicker than making another.
            os.replace(self._folder / "spare", self._folder / name)
            mode = "r+b"
        except OSError:
            mode = "wb"
        with open(self._folder / name, mode) as file:
            pickle.dump({"kind": kind, **fields}, file, protocol=5)
        self._announce(name)

    def replies(self) -> Iterator[dict[str, Any]]:
        while True:
            path = self._folder / f"reply-{self._received}"
            if not path.exists():
                return
            self._received += 1
            reply = pickle.loads(path.read_bytes())
            path.unlink()
            yield reply

    def last_words(self) -> str | None:
        """None while the worker runs."""
        if self.process.poll() is None:
            return None
        log = self._folder / "log"
        return (["It left no message.", *(log.read_text(errors="replace") if log.exists() else "").splitlines()])[-1]

    def close(self, patience: float = EXIT_SECONDS) -> None:
        """Kills the worker after `patience` seconds. The daemon ends with the worker, whose pipe it reads."""
        assert self.process.stdin is not None
        self.process.stdin.close()
        try:
            self.process.wait(patience)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _announce(self, line: str) -> None:
        assert self.process.stdin is not None
        try:
            self.process.stdin.write(f"{line}\n".encode())
        except OSError:
            pass  # It has died, which last_words will tell.
