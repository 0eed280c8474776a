"""Puts a surface to the daemon, and makes a finding of its answers."""

from __future__ import annotations

import numpy as np

import morsedaemon

from ..findings import Finding, Kind
from .problems import Describer
from .surfaces import Surface

#: Of each kind. Many more elements are asked for than are drawn, so that all of FreeCAD's faces get named.
MOST_LISTED = 50
MOST_ELEMENTS = 200_000


def judge(client: morsedaemon.Client, surface: Surface) -> Finding:
    """All solids are judged together, since that is how an export writes them."""
    mesh = client.open("part", surface.judged, surface.triangles, geometry=True, report_limit=1, replace=True)
    report = mesh.report
    listing = mesh.problems(places=MOST_LISTED, elements=MOST_ELEMENTS)
    mesh.close()

    describer = Describer(surface)
    kinds = [_kind(each) for each in listing.kinds]
    problems = [describer.place(kind, place) for kind, each in zip(kinds, listing.kinds) for place in each.places]

    # A face too small to have triangles does no harm, unless it leaves a hole.
    if surface.unmeshed and not report.closed:
        kinds.insert(0, _unmeshed(len(surface.unmeshed)))
        problems[:0] = [describer.unmeshed(kinds[0], face) for face in surface.unmeshed[:MOST_LISTED]]

    whole = _solids_apart(client, surface) if surface.solids and not _is_surface(report) else report
    return Finding(
        solid=listing.verdict.solid,
        verdict=listing.verdict.text,
        kinds=tuple(kinds),
        problems=tuple(problems),
        genus=whole.genus,
        is_closed=report.closed,
        is_surface=_is_surface(whole),
        triangles=len(surface.triangles),
        is_incomplete=bool(report.incomplete),
    )


def _kind(listed: morsedaemon.ProblemKind) -> Kind:
    """A copy that FreeCAD's own process can read, for it does not import the client."""
    return Kind(
        name=listed.kind,
        title=listed.title,
        explanation=listed.explanation,
        colour=listed.colour,
        count=listed.count,
        counted=listed.counted,
        is_error=listed.severity == "error",
        is_remark=listed.severity == "info",
        may_be_coarse=listed.may_be_coarse,
    )


def _unmeshed(count: int) -> Kind:
    """The one kind that the daemon cannot know of."""
    return Kind(
        name="unmeshed-face",
        title="Faces without triangles",
        explanation="FreeCAD cannot cut this face into triangles, so an export has a hole here.",
        colour=(1.0, 0.1, 0.1),
        count=count,
        counted=f"{count:,} {'face' if count == 1 else 'faces'} without triangles",
    )


def _is_surface(report: morsedaemon.Report) -> bool:
    return report.closed and report.edge_manifold and report.vertex_manifold


def _solids_apart(client: morsedaemon.Client, surface: Surface) -> morsedaemon.Report:
    """Solids that touch make no surface together, but each has its genus."""
    count = len(surface.points)
    apart = [surface.triangles[np.isin(surface.owners, list(own))] + count * i for i, own in enumerate(surface.solids)]
    used, corners = np.unique(np.concatenate(apart), return_inverse=True)
    mesh = client.open("solids", surface.judged[used % count], corners.reshape(-1, 3), report_limit=1, replace=True)
    mesh.close()
    return mesh.report
