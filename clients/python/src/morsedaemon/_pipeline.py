"""The edit stream of one document."""

from __future__ import annotations

import uuid
from collections import deque
from itertools import count
from queue import SimpleQueue
from threading import RLock
from typing import Any

import grpc

from ._edit import Edit
from ._errors import DaemonError, EditRefused, Error, from_rpc
from ._link import MAX_MESSAGE_BYTES, Link
from ._report import Report
from .v1.document_service_pb2 import EditRequest

#: The most edits in flight. The daemon remembers twice as many answers, so each of them can be asked for again.
WINDOW = 128


class PendingEdit:
    """An edit that has been sent."""

    __slots__ = ("_pipeline", "_request", "_outcome")

    def __init__(self, pipeline: Pipeline, request: EditRequest) -> None:
        self._pipeline = pipeline
        self._request = request
        self._outcome: Report | Error | None = None

    def result(self) -> Report:
        """Waits for the report. Raises `EditRefused` if this edit, or one in flight before it, was refused."""
        while self._outcome is None:
            self._pipeline.receive()
        if isinstance(self._outcome, Error):
            raise self._outcome
        return self._outcome


class Pipeline:
    """Sends edits without waiting, each based on the one before, and matches the answers to them in order."""

    def __init__(self, link: Link, name: str, report: Report) -> None:
        self.report = report
        self._link = link
        self._name = name
        self._lock = RLock()
        self._pending: deque[PendingEdit] = deque()
        self._prefix = uuid.uuid4().hex[:16]
        self._numbers = count()
        self._requests: SimpleQueue[EditRequest | None] = SimpleQueue()
        self._responses: Any = None

    def submit(self, edit: Edit) -> PendingEdit:
        request = EditRequest(document=self._name, edit=edit.message)
        if request.ByteSize() > MAX_MESSAGE_BYTES - 1024:
            raise ValueError(f"an edit may take {MAX_MESSAGE_BYTES >> 20} MiB at most: use Mesh.replace")
        with self._lock:
            if len(self._pending) >= WINDOW:
                self._receive_one()
            message = request.edit
            message.id = f"{self._prefix}-{next(self._numbers)}"
            if self._pending:
                last = self._pending[-1]._request.edit
                message.epoch, message.base_revision, message.after_id = last.epoch, last.base_revision + 1, last.id
            else:
                message.epoch, message.base_revision = self.report.message.epoch, self.report.message.revision
            pending = PendingEdit(self, request)
            self._pending.append(pending)
            self._send(request)
            return pending

    def receive(self) -> None:
        """Takes the next answer, if any is due. A refusal dooms every edit in flight, so those are answered with it."""
        with self._lock:
            if self._pending and not self._receive_one():
                self.drain()

    def drain(self) -> None:
        with self._lock:
            while self._pending:
                self._receive_one()

    def ping(self) -> None:
        with self._lock:
            self.drain()
            self._send(EditRequest(document=self._name))
            self._next_response()

    def release(self) -> None:
        """Lets the stream end once what is in flight has been answered."""
        self._requests.put(None)

    def close(self) -> None:
        """Ends the stream. A later edit opens another."""
        self.release()
        self._requests, self._responses = SimpleQueue(), None

    def _send(self, request: EditRequest) -> None:
        if self._responses is None:
            self._responses = self._link.documents.Edit(iter(self._requests.get, None))
        self._requests.put(request)

    def _next_response(self) -> Any:
        try:
            return next(self._responses)
        except (grpc.RpcError, StopIteration) as error:
            self.close()
            if isinstance(error, StopIteration):
                raise DaemonError("UNAVAILABLE", "The daemon ended the edit stream.") from None
            raise from_rpc(error) from None

    def _receive_one(self) -> bool:
        """Returns whether the oldest edit in flight was accepted."""
        try:
            response = self._next_response()
        except DaemonError as error:
            while self._pending:
                self._pending.popleft()._outcome = error
            return False
        pending = self._pending.popleft()
        if response.HasField("report"):
            pending._outcome = self.report = Report(response.report)
            return True
        pending._outcome = EditRefused(response.refusal)
        return False
