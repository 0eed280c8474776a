"""The script that FreeCADCmd is given, which it imports as a module outside any package.

It takes no options, since Debian 12's FreeCADCmd dies of any that Python does not know.
"""

from importlib import import_module
from pathlib import Path

import freecad

freecad.__path__ = [str(Path(__file__).resolve().parents[2]), *freecad.__path__]
import_module("freecad.morse_check.worker.main").run()
