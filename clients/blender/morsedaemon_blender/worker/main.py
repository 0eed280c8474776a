"""The worker process: owns gRPC and the diff."""

from __future__ import annotations

import sys

import worker_loop


def load(options: dict[str, str], reply: worker_loop.Reply) -> worker_loop.Service:
    from service import Service

    return Service(options, reply)


def advise(error: ImportError) -> str:
    return (
        f"Blender's Python lacks a package ({error}). Install the add-on's zip for this system as an "
        f'extension, or run: "{sys.executable}" -m pip install grpcio protobuf. Then press Stop and Start.'
    )


if __name__ == "__main__":
    worker_loop.serve(load, advise)
