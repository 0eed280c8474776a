"""Client for MorseDaemon, a language server for mesh topology.

    with morsedaemon.connect("127.0.0.1:50061") as client:
        mesh = client.open("part", positions, faces)
        report = mesh.apply(remove_faces=[7])

`morsedaemon.start()` in place of `connect` gives a client with a daemon of its own.
"""

from ._answers import (
    Account,
    Cell,
    Cells,
    Crossing,
    Crossings,
    Fix,
    FlippedFaces,
    Frame,
    Generator,
    Generators,
    Gradient,
    Group,
    Homology,
    Loop,
    Loops,
    MorseComplex,
    MorseFunction,
    Optimization,
    Path,
    Piece,
    Pieces,
)
from ._checksum import checksum
from ._client import Client, DocumentInfo, connect
from ._edit import Edit, Expectations
from ._errors import DaemonError, DocumentExists, DocumentNotFound, EditRefused, Error
from ._mending import FixAttempt, Gap, Gaps, Leftover, Repair, RepairStep
from ._mesh import Mesh
from ._mesh_data import MeshData
from ._pending import PendingEdit
from ._private import PrivateClient, PrivateDaemon, start
from ._problems import FixOffer, Place, ProblemKind, Problems, Verdict
from ._queries import Queries
from ._report import Diagnostic, Event, Report, Summary
from ._sources import FaceSource, VertexSource

__all__ = [
    "Account",
    "Cell",
    "Cells",
    "Client",
    "Crossing",
    "Crossings",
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
    "FaceSource",
    "Fix",
    "FixAttempt",
    "FixOffer",
    "FlippedFaces",
    "Frame",
    "Gap",
    "Gaps",
    "Generator",
    "Generators",
    "Gradient",
    "Group",
    "Homology",
    "Leftover",
    "Loop",
    "Loops",
    "Mesh",
    "MeshData",
    "MorseComplex",
    "MorseFunction",
    "Optimization",
    "Path",
    "PendingEdit",
    "Piece",
    "Pieces",
    "Place",
    "PrivateClient",
    "PrivateDaemon",
    "ProblemKind",
    "Problems",
    "Queries",
    "Repair",
    "RepairStep",
    "Report",
    "Summary",
    "Verdict",
    "VertexSource",
    "checksum",
    "connect",
    "start",
]
