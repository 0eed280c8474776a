"""Copies and blends what the corners and vertices of a BMesh hold in their layers: UVs, colours and attributes."""

from __future__ import annotations

from typing import Any

#: The kinds of layer whose values have a mean, and those whose values have none.
CONTINUOUS = ("color", "float_color", "float_vector", "float")
DISCRETE = ("int", "bool", "string")


class Layers:
    """Those of `bm.loops` or `bm.verts`. No layer may be added or removed while this is in use."""

    def __init__(self, elements: Any) -> None:
        def of(*kinds: str) -> list[Any]:
            return [layer for kind in kinds for layer in getattr(elements.layers, kind, {}).values()]

        self._uvs = of("uv")
        self._continuous = of(*CONTINUOUS)
        self._discrete = of(*DISCRETE)

    def copy(self, element: Any, source: Any) -> None:
        for layer in self._uvs:
            element[layer].uv = source[layer].uv
        for layer in self._continuous + self._discrete:
            element[layer] = source[layer]

    def blend(self, element: Any, sources: list[tuple[Any, float]]) -> None:
        """Each source comes with its weight. A value that has no mean is that of the weightiest."""
        self.copy(element, weightiest(sources))
        if len(sources) == 1:
            return
        for layer in self._uvs:
            element[layer].uv = mean([(source[layer].uv, weight) for source, weight in sources])
        for layer in self._continuous:
            element[layer] = mean([(source[layer], weight) for source, weight in sources])


def weightiest(sources: list[tuple[Any, float]]) -> Any:
    return max(sources, key=lambda source: source[1])[0]


def mean(terms: list[tuple[Any, float]]) -> Any:
    """Of numbers or of vectors, each with its weight. It sums in double precision, unlike Blender's vectors."""
    first, _ = terms[0]
    if isinstance(first, float):
        return sum(value * weight for value, weight in terms)
    return [sum(value[axis] * weight for value, weight in terms) for axis in range(len(first))]
