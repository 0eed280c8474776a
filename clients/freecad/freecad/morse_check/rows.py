"""What the panel lists, as plain values."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Iterator

from . import wording
from .findings import Finding, Kind, Problem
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
    #: A row is the heading of a kind, or one of its problems, or neither.
    kind: Kind | None = None
    problem: Problem | None = None
    children: list[Row] = field(default_factory=list)

    def problems(self) -> Iterator[tuple[Part, Problem]]:
        """Those to draw. A remark would cover a sound part for good."""
        if self.problem and not self.problem.kind.is_remark:
            yield self.part, self.problem
        for child in self.children:
            yield from child.problems()


def of_part(part: Part, record: Record) -> Row:
    children = []
    if part.failed:
        children.append(Row(part, (f"{part.failed} failed to recompute. This is the shape from before.",)))
    if record.activity or record.finding is None:
        return Row(part, (part.label, record.activity or "", ""), Level.UNKNOWN, children=children)
    level, text = wording.verdict(record.finding)
    if part.failed:
        level = Level.CAUTION if level is Level.SOUND else level
        text = f"Out of date; was {text[0].lower()}{text[1:]}"
    children += _of_problems(part, record.finding)
    if record.export:
        children.append(_of_export(part, record.export))
    return Row(part, (part.label, text, _genus(record.finding)), level, text, children=children)


def _of_export(part: Part, export: Export) -> Row:
    label = f"Export, {wording.length(export.tolerance)}"
    if export.finding is None:
        return Row(part, (label, "Checking…", ""), Level.UNKNOWN)
    level, text = wording.verdict(export.finding, is_export=True)
    hint = f"{text}. {export.finding.triangles:,} triangles."
    return Row(part, (label, text, _genus(export.finding)), level, hint, children=_of_problems(part, export.finding))


def _genus(finding: Finding) -> str:
    if finding.failure:
        return ""
    return f"{finding.genus:,}" if finding.is_surface else "–"


def _of_problems(part: Part, finding: Finding) -> list[Row]:
    return [_of_kind(part, kind, finding.listed(kind)) for kind in finding.kinds]


def _of_kind(part: Part, kind: Kind, problems: list[Problem]) -> Row:
    children = []
    for problem in problems:
        text = wording.describe(problem)
        children.append(Row(part, (text,), hint=f"{text}\n\nIn the triangles: {problem.message}", problem=problem))
    if kind.count > len(problems):
        children.append(Row(part, (f"{kind.count - len(problems):,} more, not listed or drawn",)))
    return Row(part, (kind.counted,), hint=kind.explanation, kind=kind, children=children)
