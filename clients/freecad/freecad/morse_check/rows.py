"""What the panel lists, as plain values."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Iterator

from . import wording
from .findings import Finding, Problem
from .parts import Part
from .record import Export, Record
from .wording import Level


@dataclass(frozen=True)
class Row:
    """One with a single cell spans the table."""

    part: Part
    cells: tuple[str, ...]
    level: Level | None = None
    hint: str = ""
    problem: Problem | None = None
    children: list[Row] = field(default_factory=list)

    def problems(self) -> Iterator[tuple[Part, Problem]]:
        if self.problem:
            yield self.part, self.problem
        for child in self.children:
            yield from child.problems()


def of_part(part: Part, record: Record) -> Row:
    children = []
    if part.failed:
        children.append(Row(part, (f"{part.failed} failed to recompute. This is the shape from before.",)))
    if record.activity or record.finding is None:
        return Row(part, (part.label, record.activity or "", "", ""), Level.UNKNOWN, children=children)
    level, text = wording.verdict(record.finding)
    if part.failed:
        level = Level.CAUTION if level is Level.SOUND else level
        text = f"Out of date; was {text[0].lower()}{text[1:]}"
    children += _of_problems(part, record.finding)
    if record.export:
        children.append(_of_export(part, record.export))
    return Row(part, (part.label, text, *_figures(record.finding)), level, text, children=children)


def _of_export(part: Part, export: Export) -> Row:
    label = f"Export, {wording.length(export.tolerance)}"
    if export.finding is None:
        return Row(part, (label, "Checking…", "", ""), Level.UNKNOWN)
    level, text = wording.verdict(export.finding, is_export=True)
    hint = f"{text}. {export.finding.triangles:,} triangles."
    return Row(part, (label, text, *_figures(export.finding)), level, hint, children=_of_problems(part, export.finding))


def _figures(finding: Finding) -> tuple[str, str]:
    if finding.failure:
        return "", ""
    return (f"{finding.genus:,}" if finding.is_surface else "–"), f"{finding.voids:,}"


def _of_problems(part: Part, finding: Finding) -> list[Row]:
    rows = []
    for problem in finding.problems:
        text = wording.describe(problem)
        rows.append(Row(part, (text,), hint=f"{text}\n\n{wording.hint(problem)}", problem=problem))
    for kind, count in finding.unlisted.items():
        rows.append(Row(part, (f"Not listed or drawn: {wording.counted(kind, count)}",)))
    return rows
