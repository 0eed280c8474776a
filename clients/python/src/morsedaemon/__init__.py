"""Client for MorseDaemon, a language server for mesh topology.

    with morsedaemon.connect("127.0.0.1:50061") as client:
        mesh = client.open("part", positions, faces)
        report = mesh.apply(remove_faces=[7])
"""

from ._checksum import checksum
from ._client import Client, DocumentInfo, connect
from ._edit import Edit, Expectations
from ._errors import DaemonError, DocumentExists, DocumentNotFound, EditRefused, Error
from ._mesh import Mesh
from ._pipeline import PendingEdit
from ._report import Diagnostic, Event, Report, Summary

__all__ = [
    "Client",
    "DaemonError",
    "Diagnostic",
    "DocumentExists",
    "DocumentInfo",
    "DocumentNotFound",
    "Edit",
    "EditRefused",
    "Error",
    "Event",
    "Expectations",
    "Mesh",
    "PendingEdit",
    "Report",
    "Summary",
    "checksum",
    "connect",
]
