"""Draws one marker so that Blender's selection shows through it: lines as two rails, points as rings, faces hatched."""

from __future__ import annotations

from functools import cache
from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

POINT_PIXELS = 12.0
LINE_PIXELS = 3.5
#: What is left clear for a selected edge, and for a selected vertex.
CLEAR_PIXELS = {"LINES": 4.0, "POINTS": 9.0, "TRIS": 0.0}
SHAPES = {"POINTS": 0.0, "LINES": 1.0, "TRIS": 2.0}
#: The two triangles of a point's or a line's quad.
CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, -1), (1, 1), (-1, 1)], np.float32)

# A line's corner.x is its end, and corner.y its side. `offset` is in pixels from the middle.
VERTEX = """
void main()
{
    vec4 here = matrix * vec4(pos, 1.0);
    float reach = sizes.y + 2.0 * sizes.z;
    vec2 shift = vec2(0.0);
    offset = vec2(0.0);
    if (sizes.w < 0.5) {
        shift = offset = corner * reach;
    }
    else if (sizes.w < 1.5) {
        vec4 there = matrix * vec4(other, 1.0);
        float ahead = here.z + here.w;
        float otherAhead = there.z + there.w;
        if (ahead < 0.0 && otherAhead > 0.0) {
            here = mix(here, there, ahead / (ahead - otherAhead));
        }
        vec2 along = (there.xy * here.w - here.xy * there.w) * viewport * corner.x;
        shift = vec2(-along.y, along.x) / max(length(along), 1e-20) * corner.y * reach;
        offset = vec2(0.0, corner.y * reach);
    }
    gl_Position = here + vec4(2.0 * shift / viewport * here.w, 0.0, 0.0);
}
"""

# A dark edge keeps every colour readable on every background. The viewport's buffer takes linear colour.
FRAGMENT = """
void main()
{
    vec3 tint = pow(colour.rgb, vec3(2.2));
    if (sizes.w > 1.5) {
        float stripe = step(fract((gl_FragCoord.x + gl_FragCoord.y) / (9.0 * sizes.z)), 0.4);
        result = vec4(tint, 0.7 * colour.a * stripe);
    }
    else {
        float away = length(offset);
        float inner = sizes.x > 0.0 ? clamp(away - sizes.x + 0.5, 0.0, 1.0) : 1.0;
        float body = clamp(sizes.y - away + 0.5, 0.0, 1.0);
        float edge = clamp(sizes.y + 1.25 * sizes.z - away + 0.5, 0.0, 1.0);
        result = vec4(tint * body, colour.a * inner * max(body, 0.7 * edge));
    }
}
"""


def draw(marker: dict[str, Any], colour: tuple[float, ...], hollow: bool) -> None:
    shape = marker["shape"]
    program = shader()
    if "batch" not in marker:
        marker["batch"] = batch_for_shader(program, "TRIS", _vertices(shape, marker["points"]))
    pixel = bpy.context.preferences.system.pixel_size
    clear = CLEAR_PIXELS[shape] if hollow and marker["indices"] is not None else 0.0
    whole = max(POINT_PIXELS, clear + 2 * LINE_PIXELS) if shape == "POINTS" else clear + LINE_PIXELS
    program.bind()
    program.uniform_float("matrix", gpu.matrix.get_projection_matrix() @ gpu.matrix.get_model_view_matrix())
    program.uniform_float("viewport", gpu.state.viewport_get()[2:])
    program.uniform_float("colour", colour)
    program.uniform_float("sizes", (pixel * clear / 2, pixel * whole / 2, pixel, SHAPES[shape]))
    marker["batch"].draw(program)


@cache
def shader() -> Any:
    between = gpu.types.GPUStageInterfaceInfo("morse_stroke")
    between.no_perspective("VEC2", "offset")
    info = gpu.types.GPUShaderCreateInfo()
    for kind, name in [("MAT4", "matrix"), ("VEC4", "colour"), ("VEC4", "sizes"), ("VEC2", "viewport")]:
        info.push_constant(kind, name)
    for slot, (kind, name) in enumerate([("VEC3", "pos"), ("VEC3", "other"), ("VEC2", "corner")]):
        info.vertex_in(slot, kind, name)
    info.vertex_out(between)
    info.fragment_out(0, "VEC4", "result")
    info.vertex_source(VERTEX)
    info.fragment_source(FRAGMENT)
    return gpu.shader.create_from_info(info)


def _vertices(shape: str, points: Any) -> dict[str, Any]:
    points = np.ascontiguousarray(points, np.float32)
    if shape == "TRIS":
        return {"pos": points, "other": points, "corner": np.zeros((len(points), 2), np.float32)}
    rows = points.reshape(-1, 2 if shape == "LINES" else 1, 3)
    ends = (CORNERS[:, 0] > 0) * (rows.shape[1] - 1)
    return {
        "pos": rows.take(ends, axis=1).reshape(-1, 3),
        "other": rows.take(rows.shape[1] - 1 - ends, axis=1).reshape(-1, 3),
        "corner": np.tile(CORNERS, (len(rows), 1)),
    }
