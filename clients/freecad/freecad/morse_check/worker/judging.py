"""Puts a surface to the daemon, and makes a finding of its answers."""

from __future__ import annotations

from itertools import islice
from typing import Any, Callable, Sequence

import numpy as np

import morsedaemon

from ..findings import Box, Finding, Problem
from ..wording import KINDS
from .arrays import connected
from .problems import Describer
from .surfaces import Surface

#: Of each kind.
MOST_LISTED = 50
MOST_DIAGNOSTICS = 50_000
EDGE_CODES = ("non-manifold-edge", "boundary-edge", "inconsistent-winding")
TRIANGLE_CODES = ("duplicate-face", "zero-area-face")
CONTACT_CODES = ("self-intersection", "touching-faces")

#: For each kind, its groups and what makes a problem of one.
Groups = dict[str, tuple[Sequence[Any], Callable[[str, Any], Problem]]]


def judge(client: morsedaemon.Client, surface: Surface) -> Finding:
    """All solids are judged together, since that is how an export writes them."""
    if not len(surface.triangles):
        return Finding()
    mesh = client.open("part", surface.judged, surface.triangles, geometry=True, report_limit=1, replace=True)
    report = mesh.report
    sheets = mesh.pieces().sheets
    describer = Describer(surface)
    groups = {**_topological(mesh, surface, describer), **_contacts(mesh, surface, describer)}

    # A shell's depth counts only the shells that are sound and clear of it. So any other fault can make it wrong.
    is_depth_known = not groups and not report.incomplete
    if is_depth_known:
        groups = _shells(sheets, describer)
    mesh.close()

    whole = _solids_apart(client, surface) if surface.solids and not _is_surface(report) else report
    ordered = [(kind, *groups[kind]) for kind in KINDS if kind in groups]
    return Finding(
        problems=tuple(describe(kind, group) for kind, found, describe in ordered for group in found[:MOST_LISTED]),
        unlisted={kind: len(found) - MOST_LISTED for kind, found, _ in ordered if len(found) > MOST_LISTED},
        is_capped=any(report.counts.get(code, 0) > MOST_DIAGNOSTICS for code in (*EDGE_CODES, *TRIANGLE_CODES)),
        genus=whole.genus,
        voids=report.counts.get("cavity", 0) if is_depth_known else _likely_voids(sheets),
        is_surface=_is_surface(whole),
        triangles=len(surface.triangles),
        is_incomplete=bool(report.incomplete),
    )


def _is_surface(report: morsedaemon.Report) -> bool:
    return report.closed and report.edge_manifold and report.vertex_manifold


def _topological(mesh: morsedaemon.Mesh, surface: Surface, describer: Describer) -> Groups:
    def diagnostics(code: str) -> list[morsedaemon.Diagnostic]:
        return list(islice(mesh.diagnostics(code), MOST_DIAGNOSTICS)) if code in mesh.report.counts else []

    groups: Groups = {}
    for code in EDGE_CODES:
        edges = diagnostics(code)
        chains = connected([edge.vertices for edge in edges])
        groups[code] = [[edges[index] for index in chain] for chain in chains], describer.edges
    for code in TRIANGLE_CODES:
        found = np.unique(np.array([face for each in diagnostics(code) for face in each.faces], np.int64))
        groups[code] = [found[patch] for patch in connected(surface.triangles[found].tolist())], describer.triangles
    groups["non-manifold-vertex"] = [each.vertices[0] for each in diagnostics("non-manifold-vertex")], describer.vertex

    # A face too small to have triangles does no harm, unless it leaves a hole.
    if "boundary-edge" in mesh.report.counts:
        groups["unmeshed-face"] = surface.unmeshed, describer.unmeshed
    return {kind: entry for kind, entry in groups.items() if entry[0]}


def _contacts(mesh: morsedaemon.Mesh, surface: Surface, describer: Describer) -> Groups:
    """Two curved faces can cross in a hundred small places, which are one problem."""
    if not any(code in mesh.report.counts for code in CONTACT_CODES):
        return {}
    by_faces: dict[bytes, list[morsedaemon.Crossing]] = {}
    for place in mesh.crossings().crossings:
        by_faces.setdefault(np.unique(surface.owners[place.faces]).tobytes(), []).append(place)
    found: dict[str, list[list[morsedaemon.Crossing]]] = {}
    for places in by_faces.values():
        crosses = any(place.crossing_faces for place in places)
        found.setdefault("self-intersection" if crosses else "touching-faces", []).append(places)
    return {kind: (chosen, describer.crossing) for kind, chosen in found.items()}


def _shells(sheets: list[morsedaemon.Piece], describer: Describer) -> Groups:
    """By the table in docs/geometry.md."""
    shells = [(sheet, sheet.volume, sheet.depth) for sheet in sheets if sheet.volume and sheet.depth is not None]
    found = {
        "inside-out": [sheet for sheet, volume, depth in shells if depth < 0 or (depth == 0 and volume < 0)],
        "buried-shell": [sheet for sheet, volume, depth in shells if depth > 0 and volume > 0],
    }
    return {kind: (chosen, describer.shell) for kind, chosen in found.items() if chosen}


def _likely_voids(sheets: list[morsedaemon.Piece]) -> int:
    """Inward shells that lie within the box of a larger sheet."""
    boxes = [(Box(*sheet.box), sheet.volume or 0) for sheet in sheets if sheet.box]
    outer = sorted((box for box, volume in boxes if volume >= 0), key=lambda box: -box.diagonal)[:MOST_LISTED]
    inward = [box for box, volume in boxes if volume < 0]
    return sum(any(o.diagonal > box.diagonal and o.meets(Box(box.centre, box.centre)) for o in outer) for box in inward)


def _solids_apart(client: morsedaemon.Client, surface: Surface) -> morsedaemon.Report:
    """Solids that touch make no surface together, but each has its genus."""
    count = len(surface.points)
    apart = [surface.triangles[np.isin(surface.owners, list(own))] + count * i for i, own in enumerate(surface.solids)]
    used, corners = np.unique(np.concatenate(apart), return_inverse=True)
    mesh = client.open("solids", surface.judged[used % count], corners.reshape(-1, 3), report_limit=1, replace=True)
    mesh.close()
    return mesh.report
