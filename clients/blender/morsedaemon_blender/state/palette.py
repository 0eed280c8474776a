"""Whether each kind of problem is drawn, and in what colour: as the daemon says, unless the user has chosen."""

from __future__ import annotations

from typing import Any, Callable

import bpy
from bpy.props import BoolProperty, FloatVectorProperty

from . import released

_COLOUR = {"subtype": "COLOR_GAMMA", "min": 0, "max": 1}

#: The daemon's title and colour for each kind that it has listed so far.
seen: dict[str, tuple[str, Any]] = {}


def learn(kinds: dict[str, Any]) -> None:
    seen.update({name: (kind["title"], kind["colour"]) for name, kind in kinds.items()})


def properties(preferences: Callable[[], Any]) -> dict[str, Any]:
    """Those of a kind's entry. `show` and `colour` are what holds, and setting one stores the user's own choice."""

    def accessors(what: str, default: Callable[[str], Any]) -> dict[str, Any]:
        def get(entry: Any) -> Any:
            of_layer = f"{what}_{released.LAYER_OF.get(entry.name)}"
            for owner, name in [(entry, f"own_{what}"), (preferences(), of_layer)]:
                if hasattr(owner, name) and owner.is_property_set(name):
                    return getattr(owner, name)
            return default(entry.name)

        def put(entry: Any, value: Any) -> None:
            setattr(entry, f"own_{what}", value)
            bpy.context.preferences.is_dirty = True  # Or Blender would not save the choice.

        return {"get": get, "set": put}

    return {
        "own_show": BoolProperty(),
        "own_colour": FloatVectorProperty(**_COLOUR),
        "show": BoolProperty(name="Show", **accessors("show", lambda _: True)),
        "colour": FloatVectorProperty(name="Colour", **_COLOUR, **accessors("colour", _daemons_colour)),
    }


def layer_properties(on_change: Callable[[Any, Any], None]) -> dict[str, Any]:
    """The preferences of `released.LAYERS`. Setting one overrules the user's choices for its kinds."""

    def overrule(what: str, layer: str) -> Callable[[Any, Any], None]:
        def update(preferences: Any, context: Any) -> None:
            for entry in preferences.markers:
                if entry.name in released.LAYERS[layer]:
                    entry.property_unset(f"own_{what}")
            on_change(preferences, context)

        return update

    found = {}
    for layer in released.LAYERS:
        found[f"show_{layer}"] = BoolProperty(default=True, update=overrule("show", layer))
        found[f"colour_{layer}"] = FloatVectorProperty(**_COLOUR, update=overrule("colour", layer))
    return found


def _daemons_colour(kind: str) -> Any:
    return seen[kind][1] if kind in seen else (0, 0, 0)
