"""Keeps one document in step with one object."""

from __future__ import annotations

from typing import Any

import numpy as np
from diff import Array, Named, Snapshot, diff, moves

import morsedaemon

#: No diagnostic of a report is read, so it need describe only the fewest.
REPORT_LIMIT = 1


class Tracker:
    def __init__(self, name: str) -> None:
        self.name = name
        self.mesh: morsedaemon.Mesh | None = None
        self.named: Named | None = None
        #: The latest request to sync, from which the document can be made again.
        self.request: dict[str, Any] = {}
        self.sent_bytes = 0
        #: The vertices that `move` has moved in `named`, and that the document has yet to hear of.
        self._moved: Array | None = None

    def move(self, serial: int, indices: Array, positions: Array) -> None:
        """Amends `request`, and with it `named`, which shares its arrays. A `sync` must follow."""
        self.request["mesh"]["positions"].reshape(-1, 3)[indices] = positions
        self.request = {**self.request, "serial": serial}
        self._moved = indices

    def sync(self, client: morsedaemon.Client) -> list[morsedaemon.Event]:
        """Brings the document up to `request`, and returns what that changed."""
        expect = morsedaemon.Expectations(**self.request["expect"])
        geometry = self.request["geometry"]
        named, self.named = self.named, None
        events: list[morsedaemon.Event] = []
        moved, self._moved = self._moved, None
        step: tuple[Named, dict[str, Any]] | None
        if named and moved is not None:
            snapshot = named.mesh
            step = (named, moves(named, moved))
        else:
            snapshot = Snapshot.of(**self.request["mesh"])
            step = diff(named, snapshot) if self.mesh and named else None
        if self.mesh and step:
            named, keywords = step
            switched = geometry != (self.mesh.report.solid is not None)
            # Asking for geometry again would have an incomplete analysis tried again at every edit.
            edit = morsedaemon.Edit(**keywords, expect=expect, geometry=geometry if switched else None)
            self.sent_bytes = edit.message.ByteSize()
            try:
                if keywords or switched or expect != self.mesh.report.expectations:
                    events = self.mesh.apply(edit).events
                if self.mesh.report.checksum == named.checksum:
                    self.named = named
                    return events
            except (morsedaemon.EditRefused, morsedaemon.DocumentNotFound):
                pass  # Someone else has edited or closed the document. Opening it again mends that.

        self.mesh = client.open(
            self.name,
            snapshot.positions,
            snapshot.corners,
            face_sizes=np.diff(snapshot.bounds),
            edges=snapshot.wires,
            expect=expect,
            geometry=geometry,
            report_limit=REPORT_LIMIT,
            replace=True,
        )
        self.sent_bytes = snapshot.positions.nbytes + snapshot.corners.nbytes
        self.named = Named.by_index(snapshot)
        return events + self.mesh.report.events
