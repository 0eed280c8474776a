"""Which feature made a fault or a change. A search judges about log n of a history's n shapes."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Callable, Hashable, NamedTuple

from .findings import Finding, Kind, Problem
from .history import Step
from .tasks import Task
from .wording import listed

Judge = Callable[[Step], Task[Finding]]


class Unknown(Exception):
    """A step could not be judged, and then no feature is blamed."""


class Cause(NamedTuple):
    words: str
    cuts: bool = False
    #: Whether the feature was there before the change.
    is_old: bool = False


def with_origins(judge: Judge, steps: list[Step], finding: Finding) -> Task[Finding]:
    """Gives each fault the feature that has it, and follows one that does not."""

    def has(fault: Problem, index: int) -> Task[bool]:
        return (yield from _known(judge, steps[index])).has(fault)

    problems = []
    for problem in finding.problems:
        if problem.clean_at is None and not problem.kind.is_remark and len(steps) > 1:
            with suppress(Unknown):
                index = yield from _first(0, len(steps) - 1, partial(has, problem))
                problem = replace(problem, origin=steps[index].label)
        problems.append(problem)
    return replace(finding, problems=tuple(problems))


class Change:
    """From one history of a part to the next, which ends in `finding`."""

    def __init__(self, judge: Judge, old: list[Step], new: list[Step], finding: Finding, is_undo: bool) -> None:
        self._judge = judge
        self._old = old
        self._new = new
        self._after = finding
        self._is_undo = is_undo

    def notices(self) -> Task[list[str]]:
        before = yield from self._judge(self._old[-1])
        after = self._after
        notices: list[str] = []
        if any(finding.failure or finding.is_incomplete for finding in (before, after)):
            return notices
        for kind in {kind.name: kind for kind in after.kinds + before.kinds}.values():
            if after.count(kind) != before.count(kind):
                deed = yield from self._of_kind(kind, before)
                notices.append(f"{kind.title} {before.count(kind):,} → {after.count(kind):,}: {deed}")
        if before.is_surface and after.is_surface and after.genus != before.genus:
            cause = yield from self._cause(lambda finding: finding.genus)
            deed = _genus_deed(cause, after.genus - before.genus)
            notices.append(f"Genus {before.genus} → {after.genus}: {cause.words} {deed}")
        return notices

    def _of_kind(self, kind: Kind, before: Finding) -> Task[str]:
        gained = self._after.count(kind) - before.count(kind)
        number = "one" if abs(gained) == 1 else f"{abs(gained):,}"
        fresh = [problem for problem in self._after.listed(kind) if not before.has(problem)]
        origins = list(dict.fromkeys(problem.origin for problem in fresh if problem.origin))
        if gained > 0 and origins and not self._is_undo:
            return f"{listed(origins)} made {number}"
        cause = yield from self._cause(lambda finding: finding.count(kind))
        if gained > 0:
            return f"{cause.words} {'brought back' if self._is_undo else 'made'} {number}"
        return f"{cause.words} removed {number}"

    def _cause(self, measure: Callable[[Finding], Hashable]) -> Task[Cause]:
        """The feature from which on the measure is not what it was. That need not be the one that was edited."""
        old = self._old
        new = self._new
        if self._is_undo:
            return Cause("Undo")
        if len(old) == len(new) == 1:
            return Cause(f"A change to {new[0].label}")

        def differs(index: int) -> Task[bool]:
            now = yield from _known(self._judge, new[index])
            counterpart = self._counterpart(index)
            then = (yield from _known(self._judge, old[counterpart])) if counterpart >= 0 else Finding()
            return measure(now) != measure(then)

        unchanged = next((i for i, (a, b) in enumerate(zip(old, new)) if a is not b), min(len(old), len(new)))
        try:
            index = yield from _first(min(unchanged, len(new) - 1), len(new) - 1, differs)
        except Unknown:
            return Cause("A change")
        kept = {step.source for step in new}
        replaced = old[self._counterpart(index - 1) + 1 : self._counterpart(index) + 1]
        removed = [step.label for step in replaced if step.source not in kept]
        is_old = any(step.source == new[index].source for step in old)
        if removed and is_old:
            return Cause(f"Taking out {listed(removed)}")
        return Cause(new[index].label, new[index].cuts, is_old)

    def _counterpart(self, index: int) -> int:
        """The old step that stood where this new one does, or -1 for the empty start."""
        if index == len(self._new) - 1:
            return len(self._old) - 1
        places = {step.source: place for place, step in enumerate(self._old)}
        return next((places[step.source] for step in reversed(self._new[: index + 1]) if step.source in places), -1)


def _known(judge: Judge, step: Step) -> Task[Finding]:
    finding = yield from judge(step)
    if finding.failure:
        raise Unknown
    return finding


def _first(low: int, high: int, holds: Callable[[int], Task[bool]]) -> Task[int]:
    """An index at which something holds, and does not just before. It is known to hold at `high`.

    The newest feature is the likeliest, so the first look is just before that.
    """
    middle = high - 1
    while low < high:
        if (yield from holds(middle)):
            high = middle
        else:
            low = middle + 1
        middle = (low + high) // 2
    return high


def _genus_deed(cause: Cause, gained: int) -> str:
    if cause.cuts and gained > 0:
        return "broke through"
    if cause.cuts and cause.is_old:
        return "no longer breaks through"
    if cause.cuts:
        return "cut through a loop"
    ways = "a way" if abs(gained) == 1 else f"{abs(gained):,} ways"
    return f"{'opened' if gained > 0 else 'removed'} {ways} through"
