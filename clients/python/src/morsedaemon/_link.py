"""The channel to a daemon."""

from __future__ import annotations

import atexit
from typing import Any, Callable, Iterable, Iterator

import grpc

from ._errors import DaemonError, translated
from .v1 import document_service_pb2_grpc

MAX_MESSAGE_BYTES = 64 << 20


class Link:
    """Makes every call, so that each has the same options and fails in the same way."""

    def __init__(self, address: str, timeout: float) -> None:
        options: list[tuple[str, Any]] = [
            ("grpc.max_receive_message_length", MAX_MESSAGE_BYTES),
            ("grpc.enable_http_proxy", 0),
            ("grpc.initial_reconnect_backoff_ms", 100),
            ("grpc.max_reconnect_backoff_ms", 1000),
        ]
        if address.startswith("unix:"):
            # grpcio 1.57 and later would send the socket's path as the authority, which Kestrel rejects.
            options.append(("grpc.default_authority", "localhost"))
        #: What must finish before the channel closes, or the program ends.
        self.closers: set[Callable[[], None]] = set()
        atexit.register(self.close)
        self._channel = grpc.insecure_channel(address, options)
        stubs: Any = document_service_pb2_grpc
        self.documents = stubs.DocumentServiceStub(self._channel)
        try:
            grpc.channel_ready_future(self._channel).result(timeout)
        except grpc.FutureTimeoutError:
            self.close()
            raise DaemonError("UNAVAILABLE", f"No daemon answers at {address}. Start one with 'morsed serve'.") from None

    def call(self, method: Any, request: Any) -> Any:
        """A call with one response."""
        with translated():
            return method(request)

    def upload(self, method: Any, first: Any, chunks: Iterable[Any]) -> Any:
        """A call that sends `first`, then a message of the same type for each chunk."""

        def requests() -> Iterator[Any]:
            yield first
            for chunk in chunks:
                yield type(first)(chunk=chunk)

        return self.call(method, requests())

    def stream(self, method: Any, request: Any) -> Iterator[Any]:
        """A call with many responses, which is cancelled if they are not read to the end."""
        call = method(request)
        try:
            with translated():
                yield from call
        finally:
            call.cancel()

    def close(self) -> None:
        atexit.unregister(self.close)
        while self.closers:
            self.closers.pop()()
        self._channel.close()
