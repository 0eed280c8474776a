"""Small broken meshes, each with the fix that mends it and the volume of the solid that results."""

from typing import NamedTuple

CORNERS = [(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)]
LEFT, RIGHT, FRONT, BACK, BOTTOM, TOP = SIDES = [
    [0, 1, 3, 2],
    [4, 6, 7, 5],
    [0, 4, 5, 1],
    [2, 3, 7, 6],
    [0, 2, 6, 4],
    [1, 5, 7, 3],
]


class Case(NamedTuple):
    name: str
    code: str
    points: list
    faces: list
    volume: float
    #: The faces afterwards.
    count: int
    edges: list = []
    choice: str = ""


def with_cube(shift, size=1):
    """The unit cube and another, which share the vertices that they have at one place."""
    others = [tuple(size * a + b for a, b in zip(point, shift)) for point in CORNERS]
    points = list(dict.fromkeys(CORNERS + others))
    return points, SIDES + [[points.index(others[index]) for index in side] for side in SIDES]


def apart(points, faces, gap=0.0):
    """Each face on vertices of its own, and shrunk by a share."""
    split = []
    for face in faces:
        middle = [sum(points[index][axis] for index in face) / len(face) for axis in range(3)]
        split += [tuple(a + gap * (b - a) for a, b in zip(points[index], middle)) for index in face]
    numbers = iter(range(len(split)))
    return split, [[next(numbers) for _ in face] for face in faces]


def after_junk(points, faces):
    """With a loose vertex first, whose removal changes every index."""
    return [(3, 3, 3), *points], [[index + 1 for index in face] for face in faces]


def ring():
    """A square frame of volume 6, whose shortest loop is round its narrow tunnel."""
    square = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    profile = [(1.25, 0), (1.25, 1), (0.25, 1), (0.25, 0)]
    points = [(x * radius, y * radius, z) for x, y in square for radius, z in profile]
    steps = [(0, 0), (1, 0), (1, 1), (0, 1)]
    return points, [[(i + a) % 4 * 4 + (j + b) % 4 for a, b in steps] for i in range(4) for j in range(4)]


def blocks(places):
    """The surface of unit cubes at these places."""
    sides = [[tuple(map(sum, zip(place, CORNERS[i]))) for i in side] for place in places for side in SIDES]
    outer = [side for side in sides if sum(set(side) == set(other) for other in sides) == 1]
    points = sorted({point for side in outer for point in side})
    return points, [[points.index(point) for point in side] for side in outer]


#: Two pillars between two slabs share an edge, which can be parted only at a new vertex in its middle.
PILLARS = blocks([(0, 0, 1), (1, 1, 1), *((x, y, 2 * z) for x, y, z in CORNERS)])
TRIANGLES = [triangle for a, b, c, d in SIDES for triangle in ([a, b, c], [a, c, d])]
#: The top is in two halves, whose new vertices the front and the back lack.
HALVED = CORNERS + [(0.5, 0, 1), (0.5, 1, 1)], [[1, 8, 9, 3], [8, 5, 7, 9]]
SLIVER = CORNERS + [(0.5, 0, 1)], [*SIDES[:5], [1, 8, 5, 7, 3], [1, 5, 8]]
#: It has under a tenth of the cube's area, for a larger one is not deleted.
FIN = [(1.25, 0, 1.25), (1.25, 1, 1.25), *CORNERS], [[7, 0, 1, 9], *([index + 2 for index in side] for side in SIDES)]
WIRED = [(3, 3, 3), (4, 3, 3), *CORNERS], FIN[1][1:]
WRECK = after_junk(*apart(HALVED[0], [LEFT[::-1], *TRIANGLES[2:8], *HALVED[1]]))

CASES = [
    Case("a hole", "boundary-edge", CORNERS, SIDES[1:], 1, 6),
    Case("a flipped face", "inconsistent-winding", CORNERS, [LEFT[::-1], *SIDES[1:]], 1, 6),
    Case("inside out", "inside-out", CORNERS, [side[::-1] for side in SIDES], 1, 6),
    Case("a fin", "non-manifold-edge", *FIN, 1, 6),
    Case("cubes on one edge", "non-manifold-edge", *with_cube((1, 1, 0)), 2, 12),
    Case("pillars", "non-manifold-edge", *PILLARS, 10, 36),
    Case("cubes on one point", "non-manifold-vertex", *with_cube((1, 1, 1)), 2, 12),
    Case("a doubled wall", "duplicate-face", *with_cube((1, 0, 0)), 2, 10),
    Case("a cavity", "buried-shell", *with_cube((0.25,) * 3, 0.5), 0.875, 12, choice="cavity"),
    Case("a buried shell", "buried-shell", *with_cube((0.25,) * 3, 0.5), 1, 6, choice="delete"),
    Case("a sliver", "zero-area-face", *SLIVER, 1, 6),
    Case("a loose vertex", "loose-vertex", *after_junk(CORNERS, SIDES), 1, 6),
    Case("a wire", "wire-edge", *WIRED, 1, 6, edges=[(0, 1)], choice="with-ends"),
    Case("T-junctions", "t-junction", HALVED[0], TRIANGLES[:10] + HALVED[1], 1, 14),
    Case("cracks", "crack", *apart(CORNERS, SIDES, 0.0005), 1, 6),
    # The plug is a quarter of the shortest edge thick.
    Case("a handle", "handle", *ring(), 6 + 0.5**2 * 0.125, 18),
    Case("a wreck", "repair", *WRECK, 1, 12),
]
