"""Preferences, the switches of the overlay, and each object's expectations."""

from __future__ import annotations

from typing import Any, Callable

import bpy
from bpy.props import BoolProperty, CollectionProperty, FloatProperty, IntProperty, StringProperty

from . import palette

#: The add-on's own package, under whose name Blender keeps its preferences.
ADDON = __name__.rsplit(".", 2)[0]

_listeners: list[Callable[[], None]] = []


def _changed(_owner: Any, _context: Any) -> None:
    for listener in _listeners:
        listener()


def preferences() -> Any:
    return bpy.context.preferences.addons[ADDON].preferences


class MORSE_PG_marker(bpy.types.PropertyGroup):  # type: ignore[misc]
    __annotations__ = palette.properties(preferences)


class Preferences(bpy.types.AddonPreferences):  # type: ignore[misc]
    bl_idname = ADDON
    __annotations__ = {
        "program": StringProperty(
            name="Daemon program", subtype="FILE_PATH", description="Another morsed than the bundled one"
        ),
        "address": StringProperty(
            name="Remote address", description="A running daemon to use, such as https://host:50061"
        ),
        "token": StringProperty(name="Token", subtype="PASSWORD", description="The remote daemon's token"),
        "ca_file": StringProperty(name="Certificate", subtype="FILE_PATH", description="A PEM file to trust for it"),
        "geometry": BoolProperty(
            name="Check geometry",
            description="Also find crossings, shells and the volume, which takes more time and memory",
            default=True,
            update=_changed,
        ),
        "markers": CollectionProperty(type=MORSE_PG_marker),
        **palette.layer_properties(_changed),
        "show_handles": BoolProperty(name="Show handles", update=_changed),
        "wall_width": FloatProperty(
            name="Wall width",
            description="Make Solid turns open sheets into walls this wide, before the object's scale. 0 leaves them",
            subtype="DISTANCE",
            min=0,
            step=0.1,
            precision=4,
        ),
    }

    def draw(self, _context: Any) -> None:
        for name in ("program", "address", "token", "ca_file"):
            self.layout.prop(self, name)
        self.layout.label(text="Changes take effect at the next Start.")


#: Plain properties, not a group: Blender stores these in an object only once the user sets them.
_OBJECT_PROPERTIES = {
    "morse_bare": BoolProperty(
        name="Bare mesh", description="Judge the mesh without its modifiers and shape keys", update=_changed
    ),
    "morse_expect_closed": BoolProperty(
        name="Closed", description="Report an error while the mesh has a hole", update=_changed
    ),
    "morse_expect_genus": BoolProperty(
        name="Genus", description="Report an error while the genus is another", update=_changed
    ),
    "morse_genus": IntProperty(name="Handles", min=0, update=_changed),
}


def marker(kind: str) -> Any:
    """A kind's entry, with `show` and `colour`. It holds nothing but its name until the user chooses."""
    markers = preferences().markers
    if kind not in markers:
        markers.add().name = kind
    return markers[kind]


def expectations(obj: Any) -> dict[str, Any]:
    return {"closed": obj.morse_expect_closed, "genus": obj.morse_genus if obj.morse_expect_genus else None}


def register(on_change: Callable[[], None]) -> None:
    _listeners.append(on_change)
    bpy.utils.register_class(MORSE_PG_marker)
    bpy.utils.register_class(Preferences)
    for name, definition in _OBJECT_PROPERTIES.items():
        setattr(bpy.types.Object, name, definition)


def unregister() -> None:
    for name in _OBJECT_PROPERTIES:
        delattr(bpy.types.Object, name)
    bpy.utils.unregister_class(Preferences)
    bpy.utils.unregister_class(MORSE_PG_marker)
    _listeners.clear()
