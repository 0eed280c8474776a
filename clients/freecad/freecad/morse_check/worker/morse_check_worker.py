"""The script that FreeCADCmd is given. It imports a script by its name, as a module outside any package."""

from freecad.morse_check.worker import main

main.run()
