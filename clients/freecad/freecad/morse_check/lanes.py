"""Worker processes, each of which answers one question at a time. Nothing here waits."""

from __future__ import annotations

import os
import sys
import time
from collections import deque
from dataclasses import dataclass
from pathlib import Path

import FreeCAD

from .findings import Finding, Question
from .worker_link import FOLDER, Link

HERE = Path(__file__).resolve().parent
ADDON = HERE.parents[1]
#: A question that has been the end of so many workers is given up.
MOST_ATTEMPTS = 2
#: Starting a worker takes about this long, so one that is busy with a withdrawn question is given as much to finish.
WITHDRAWN_SECONDS = 3.0


@dataclass(eq=False)
class Job:
    question: Question
    finding: Finding | None = None
    is_withdrawn: bool = False
    attempts: int = 0


class Lane:
    """Its worker starts with the first question, and again if it dies."""

    def __init__(self) -> None:
        self.link: Link | None = None
        #: What keeps the worker from answering at all, and what to do about it.
        self.trouble: str | None = None
        self._queue: deque[Job] = deque()
        self._current: Job | None = None
        self._sent_at = 0.0

    @property
    def backlog(self) -> int:
        return len(self._queue) + (self._current is not None)

    def ask(self, question: Question) -> Job:
        self._queue.append(Job(question))
        return self._queue[-1]

    def poll(self) -> None:
        if self.link:
            self._receive(self.link)
        if self._current and self._current.is_withdrawn and time.monotonic() - self._sent_at > WITHDRAWN_SECONDS:
            self.close()
        while self._queue and not self._current and not self.trouble:
            job = self._queue.popleft()
            if not job.is_withdrawn:
                self._send(job)

    def close(self) -> None:
        if self.link:
            self.link.close(patience=0)
        self.link = None
        self._current = None

    def _receive(self, link: Link) -> None:
        words = link.last_words()
        for reply in link.replies():
            if reply["kind"] == "status":
                self.trouble = reply["trouble"]
            elif self._current:
                self._current.finding = reply["finding"]
                self._current = None
        if words is None:
            return
        job = self._current
        self.close()
        if job and job.attempts < MOST_ATTEMPTS:
            self._queue.appendleft(job)
        elif job:
            job.finding = Finding(
                failure=f"the worker process ended with status {link.process.returncode}. {words.strip()}"
            )

    def _send(self, job: Job) -> None:
        job.attempts += 1
        try:
            self.link = self.link or _start()
            self.link.send("question", question=job.question)
        except OSError as error:
            self.trouble = f"The worker process cannot be reached. {error}"
            return
        self._current = job
        self._sent_at = time.monotonic()


def _start() -> Link:
    """The worker gets a home of its own, so that it loads no other add-on and cannot touch the user's settings."""
    command = [_console_program(), str(HERE / "worker" / "morse_check_worker.py")]
    packages = Path(FreeCAD.getUserAppDataDir(), "AdditionalPythonPackages", "py{}{}".format(*sys.version_info))
    options = {"addon": str(ADDON), "packages": str(packages), "path": os.pathsep.join(sys.path)}
    variables = dict.fromkeys(["FREECAD_USER_HOME", "FREECAD_USER_DATA", "FREECAD_USER_TEMP"], FOLDER)
    return Link(command, variables, options)


def _console_program() -> str:
    """Its name varies: FreeCADCmd, freecadcmd, FreeCADCmd.exe, and on Debian freecadcmd-python3."""
    folders = [Path(FreeCAD.getHomePath(), "bin"), Path(FreeCAD.getHomePath(), "MacOS"), Path(sys.executable).parent]
    for folder in folders:
        for program in sorted(folder.glob("[Ff]ree[Cc][Aa][Dd][Cc]md*")):
            if os.access(program, os.X_OK):
                return str(program)
    raise FileNotFoundError(f"It is FreeCADCmd, which is not in {folders[0]}.")
