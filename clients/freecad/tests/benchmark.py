"""What the plugin takes from the interface after each recompute of a plate with holes. It fails past the target."""

import statistics
import time

import Part
from driver import add, expect, new_document, panel, play, say, settled
from freecad.morse_check.session import Session
from models import drill

RUNS = 3
MOST_SHARE = 1 / 5
#: The processor time of each call from FreeCAD into the plugin.
calls = []


def timed(method):
    def wrapper(*arguments):
        start = time.process_time()
        method(*arguments)
        calls.append(time.process_time() - start)

    return wrapper


def recompute(document, height):
    document.Box.Height = height
    start = time.process_time()
    document.recompute()
    return time.process_time() - start


def measure(side):
    document = new_document()
    plate = document.addObject("Part::Cut", "Plate")
    plate.Base = document.addObject("Part::Box", "Box")
    plate.Base.Length = plate.Base.Width = 10 * side
    plate.Tool = add(Part.Shape(), "Drills")
    plate.Base.Visibility = plate.Tool.Visibility = False
    plate.Tool.Shape = Part.Compound([drill(5 + 10 * i, 5 + 10 * j, 3) for i in range(side) for j in range(side)])
    document.recompute()
    yield from settled()
    runs = []
    for run in range(RUNS):
        calls.clear()
        shown = recompute(document, 11 + run)
        start = time.monotonic()
        yield from settled()
        runs.append((shown, sum(calls), max(calls), time.monotonic() - start))
        expect("Plate", "Solid", side * side)
    plate.Visibility = False
    bare = statistics.median(recompute(document, 15 + run) for run in range(RUNS))
    shown, taken, longest, delay = map(statistics.median, zip(*runs))
    figures = " | ".join(f"{1000 * seconds:,.0f}" for seconds in (shown, bare, taken, longest, delay))
    say(f"| {side * side} | {figures} | {taken / shown:.3f} | {taken / bare:.3f} |")
    return taken / bare


def plates():
    panel().dock.hide()
    Session._tick = timed(Session._tick)
    Session.note_change = timed(Session.note_change)
    panel().dock.show()
    say("| holes | recompute | hidden | plugin | longest call | to the verdict | ÷ recompute | ÷ hidden |")
    yield from measure(10)
    share = yield from measure(20)
    assert share <= MOST_SHARE, f"the plugin took {share:.2f} of the time of a recompute without the display"


play(plates)
