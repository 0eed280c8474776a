"""Asks the daemon for a fix or a repair, and says what it does in a modeller's words."""

from __future__ import annotations

import re
from concurrent.futures import Executor
from typing import Any, Callable

from plans import plan
from tracker import Tracker

import morsedaemon

STEPS = {"crack": "cracks", "t-junction": "t-junctions"}
#: The daemon's names for what its sentences may mention.
WORDS = {
    "boundary-edge": "open edges",
    "non-manifold-edge": "non-manifold edges",
    "non-manifold-vertex": "pinched vertices",
    "duplicate-face": "duplicate faces",
    "non-orientable": "one-sided surfaces",
    "inconsistent-winding": "flipped faces",
    "self-intersection": "crossing faces",
    "touching-faces": "touching faces",
    "zero-area-face": "faces of zero area",
    "inside-out": "inside-out shells",
    "buried-shell": "buried shells",
    "expectation-failed": "unmet expectations",
}
NAMED = re.compile(rf"(of the error )?\b({'|'.join(WORDS)})\b")
UNCHANGED = "This cannot be fixed cleanly, so nothing was changed."

#: A fix if there is one, a sentence that sums it up, and the lines that tell what was done and what is left.
Outcome = tuple["morsedaemon.Fix | None", str, list[str]]


def answer(tracker: Tracker | None, request: dict[str, Any], reply: Callable[..., None], slow: Executor) -> None:
    answer: dict[str, Any] = {"key": request["key"], "serial": request["serial"], "plan": None, "done": []}
    if not tracker or not tracker.mesh or not tracker.named:
        reply("fix", **answer, message="The daemon is not ready. Try again in a moment.")
        return
    named = tracker.named
    code = request["code"]
    target = _target(tracker, code, request.get("id"))
    choice = request.get("choice") or None
    queries = tracker.mesh.query(revision=tracker.mesh.report.revision)

    def compute() -> None:
        answer["message"] = UNCHANGED
        try:
            fix, message, done = _repair(queries, choice) if code == "repair" else _fix(queries, target, choice)
            if fix is not None:
                answer.update(plan=plan(named, fix), title="Repair" if code == "repair" else fix.title)
            answer.update(message=message, done=[NAMED.sub(lambda name: WORDS[name[2]], line) for line in done])
        except (morsedaemon.Error, ValueError) as error:
            answer["message"] = str(error)
        finally:
            reply("fix", **answer)

    slow.submit(compute)


def _target(tracker: Tracker, code: str, problem: Any) -> dict[str, Any]:
    """The keywords of `attempt_fix`. A hole and a handle are known by their loops, and a step takes the whole mesh."""
    if code in STEPS:
        return {"step": STEPS[code]}
    if code == "handle":
        return {"handles": morsedaemon.Loop(problem, 0, None)} if problem else {"handles_up_to": float("inf")}
    if not problem:
        return {"code": code}
    if isinstance(problem, str):
        return {"diagnostic": problem}
    rim = set(zip(problem, problem[1:] + problem[:1]))
    edges = tracker.diagnostics.get(code, {}).values()
    return {
        "diagnostic": next((each.id for each in edges if rim & {each.vertices, each.vertices[::-1]}), f"{code}:none")
    }


def _fix(queries: morsedaemon.Queries, target: dict[str, Any], choice: str | None) -> Outcome:
    attempt = queries.attempt_fix(**target, choice=choice)
    fix = attempt.fix
    if fix is None:
        return None, UNCHANGED, ["Nothing was changed.", *attempt.reasons] if attempt.reasons else [UNCHANGED]
    left = f"; {fix.left} could not be fixed cleanly" if fix.left else ""
    message = f"{fix.title}: done{left}."
    return fix, message, [message, *_account(fix), *attempt.reasons]


def _repair(queries: morsedaemon.Queries, choice: str | None) -> Outcome:
    repair = queries.repair(buried=choice or "keep")
    if repair.solid:
        message = "Repaired: it is a solid now." if repair.steps else "It is a solid already, so nothing was changed."
    else:
        start = "Partly repaired." if repair.steps else "Nothing could be repaired."
        message = f"{start} It is not a solid: {repair.reason}." if repair.reason else start
    steps = [step.message for step in repair.steps]
    done = [*steps, message, *_account(repair.fix), *(left.message for left in repair.left)]
    return repair.fix if repair.steps else None, message, done


def _account(fix: morsedaemon.Fix) -> list[str]:
    return [fix.account.message] if fix.account else []
