"""What is known about one body, shape or mesh, and the tasks that find it out."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any, Callable, Container

from . import causes, history, inquiry, parts, shapes
from .findings import Finding, Question
from .history import Step
from .tasks import Scheduler, Task, ask


@dataclass
class Export:
    tolerance: float
    matrix: tuple[float, ...]
    finding: Finding | None = None


class Record:
    """A task reads the object in its first slice. The session restarts or cancels it first if that has changed."""

    def __init__(
        self, source: tuple[str, str], scheduler: Scheduler, show: Callable[[], None], announce: Callable[[str], None]
    ) -> None:
        self.finding: Finding | None = None
        #: What is being done, while `finding` is missing or is for an earlier state.
        self.activity: str | None = None
        self.export: Export | None = None
        self._source = source
        self._scheduler = scheduler
        self._show = show
        self._announce = announce
        self._shape: Any = None
        self._is_touched = True
        #: The history as it was at the last announcement.
        self._told: list[Step] = []

    def touch(self) -> None:
        """For a mesh, which has no identity by which a change would show."""
        self._is_touched = True

    def update(self, watched: Container[tuple[str, str]], is_undo: bool) -> None:
        """Starts a check, unless the object has at most been moved."""
        obj = parts.find(self._source)
        shape = None if parts.is_mesh(obj) else obj.Shape
        if not self._is_touched and (shape is None or _is_moved_copy(shape, self._shape)):
            return
        self._shape = shape
        self._is_touched = False
        self.activity = "Checking…"
        self.drop_export()
        steps = history.steps(obj, self._told)

        # In the Part workbench each operation is a new object, which takes over from its base.
        if not self._told and len(steps) > 1 and steps[-2].source in watched:
            self._told = steps[:-1]
        self._scheduler.start((self, "live"), self._check(steps, is_undo))

    def check_export(self, matrix: tuple[float, ...]) -> None:
        self.export = Export(shapes.export_tolerance(), matrix)
        self._scheduler.start((self, "export"), self._check_export(self.export))

    def drop_export(self) -> None:
        self.export = None
        self._scheduler.cancel((self, "export"))

    def fail(self, task: str, error: Exception) -> None:
        failure = Finding(failure=f"{type(error).__name__}: {error}")
        if task == "export" and self.export:
            self.export.finding = failure
        else:
            self._settle(failure)
        self._show()

    def close(self) -> None:
        self.drop_export()
        self._scheduler.cancel((self, "live"))

    def _check(self, steps: list[Step], is_undo: bool) -> Task[None]:
        obj = parts.find(self._source)
        quick = self._scheduler.quick
        slow = self._scheduler.slow
        if self._shape is None:
            question = Question(stl=shapes.stl_of(obj.Mesh))
            finding = yield from ask(quick, question)
        else:
            question, finding = yield from inquiry.displayed(quick, self._shape, obj.ViewObject)
        if inquiry.may_be_coarse(question, finding):
            self.finding = finding
            self.activity = "Trying finer triangles…"
            self._show()
            finding = yield from inquiry.refined(slow, question, finding)
        self._settle(finding)
        if finding.failure:
            return

        steps[-1].finding = finding
        judge = partial(inquiry.of_step, slow, tolerance=question.tolerance)
        if finding.faults:
            finding = yield from causes.with_origins(judge, steps, finding)
            self._settle(finding)
        if self._told:
            for notice in (yield from causes.Change(judge, self._told, steps, finding, is_undo).notices()):
                self._announce(notice)
        self._told = steps

    def _check_export(self, export: Export) -> Task[None]:
        quick = self._scheduler.quick
        if self._shape is None:
            stl = shapes.stl_of(parts.find(self._source).Mesh)
            export.finding = yield from ask(quick, Question(stl=stl, exported_at=export.matrix))
        else:
            question, finding = yield from inquiry.exported(quick, self._shape, export.tolerance, export.matrix)
            export.finding = yield from inquiry.refined(self._scheduler.slow, question, finding)
        self._show()

    def _settle(self, finding: Finding) -> None:
        self.finding = finding
        self.activity = None
        self._show()


def _is_moved_copy(shape: Any, earlier: Any) -> bool:
    return bool(shape.isPartner(earlier) and shape.Orientation == earlier.Orientation)
