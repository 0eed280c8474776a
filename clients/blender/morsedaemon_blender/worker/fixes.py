"""Asks the daemon for a fix or a repair, and says what it does in a modeller's words."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import Any, Callable

from plans import plan
from tracker import Tracker

import morsedaemon

UNCHANGED = "This cannot be fixed cleanly, so nothing was changed."

#: A fix if there is one, a sentence that sums it up, and the lines that tell what was done and what is left.
Outcome = tuple["morsedaemon.Fix | None", str, list[str]]


def answer(tracker: Tracker | None, request: dict[str, Any], reply: Callable[..., None], slow: Executor) -> None:
    """The request's `target` has the keywords of `attempt_fix`, with an offer as a tuple. None asks for a repair,
    whose keywords are in `options`.
    """
    answer: dict[str, Any] = {"key": request["key"], "serial": request["serial"], "plan": None, "done": []}
    if not tracker or not tracker.mesh or not tracker.named:
        reply("fix", **answer, message="The daemon is not ready. Try again in a moment.")
        return
    named = tracker.named
    target = request["target"]
    choice = request.get("choice") or None
    options = request.get("options", {})
    whole = "Make Solid" if options.get("solid") else "Repair"
    queries = tracker.mesh.query(revision=tracker.mesh.report.revision)

    def compute() -> None:
        answer["message"] = UNCHANGED
        try:
            fix, message, done = _repair(queries, choice, options) if target is None else _fix(queries, target, choice)
            if fix is not None:
                answer.update(plan=plan(named, fix), title=whole if target is None else fix.title)
            answer.update(message=message, done=done)
        except (morsedaemon.Error, ValueError) as error:
            answer["message"] = str(error)
        finally:
            reply("fix", **answer)

    slow.submit(compute)


def _fix(queries: morsedaemon.Queries, target: dict[str, Any], choice: str | None) -> Outcome:
    if "offer" in target:
        target = {"offer": morsedaemon.FixOffer(*target["offer"])}
    attempt = queries.attempt_fix(**target, choice=choice)
    fix = attempt.fix
    if fix is None:
        return None, UNCHANGED, ["Nothing was changed.", *attempt.reasons] if attempt.reasons else [UNCHANGED]
    left = f"; {fix.left} could not be fixed cleanly" if fix.left else ""
    message = f"{fix.title}: done{left}."
    return fix, message, [message, *_account(fix), *attempt.reasons]


def _repair(queries: morsedaemon.Queries, choice: str | None, options: dict[str, Any]) -> Outcome:
    repair = queries.repair(buried=choice or "keep", **options)
    if repair.solid:
        message = "Repaired: it is a solid now." if repair.steps else "It is a solid already, so nothing was changed."
    else:
        start = "Partly repaired." if repair.steps else "Nothing could be repaired."
        message = f"{start} It is not a solid: {repair.reason}." if repair.reason else start
    steps = [step.message for step in repair.steps]
    done = [*steps, message, *_account(repair.fix), *(left.message for left in repair.left), *repair.advice]
    return repair.fix if repair.steps else None, message, done


def _account(fix: morsedaemon.Fix) -> list[str]:
    return [fix.account.message] if fix.account else []
