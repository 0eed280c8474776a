import assert from "node:assert/strict";
import { test } from "node:test";
import { create } from "@bufbuild/protobuf";
import { bulk, connect, EditSchema, type EditInit, type MeshData } from "morsedaemon";
import { MathUtils } from "three";
import { LiveMesh } from "../src/mesh/live-mesh.js";
import { areaVector } from "../src/mesh/triangulate.js";
import { serve } from "./support/morsed.js";
import { arrays, voxels, type Polygons } from "./support/shapes.js";

function liveMesh(polygons: Polygons): LiveMesh {
  const none = new Uint32Array();
  const vertexIds = Uint32Array.from(polygons.points.keys());
  const faceIds = Uint32Array.from(polygons.faces.keys());
  return new LiveMesh({ ...(arrays(polygons) as Required<MeshData>), vertexIds, faceIds, unplacedVertexIds: none });
}

/** What would be drawn, in the document's coordinates and in an order of its own. */
function drawn(mesh: LiveMesh): string[] {
  const place = (slot: number): string =>
    `${mesh.pointAt(slot)?.applyMatrix4(mesh.toDocument).round().addScalar(1).toArray()}`;
  const rows = ({ array, length }: { array: Uint32Array; length: number }, size: number): string[] =>
    Array.from({ length: length / size }, (_, i) => Array.from(array.subarray(size * i, size * (i + 1))))
      .filter((slots) => new Set(slots).size === size)
      .map((slots) => slots.map(place).sort().join(" "));
  const triangles = rows(mesh.faces.triangles, 3);
  return [...rows(mesh.faces.sides, 2), ...triangles].sort();
}

function areas(mesh: LiveMesh): number[] {
  const triangles = mesh.faces.trianglesAt(0);
  const scale = mesh.toDocument.getMaxScaleOnAxis() ** 2 / 2;
  return Array.from({ length: triangles.length / 3 }, (_, i) =>
    Math.round(scale * areaVector(triangles.subarray(3 * i, 3 * i + 3), mesh.positions.array).z),
  );
}

test("a copy that is kept up by edits draws what a fresh one does", async (t) => {
  const client = connect((await serve(t)).address);
  t.after(() => client.close());
  const remote = await client.open("random", arrays(voxels([3, 3, 3])));
  const revisions = remote.watchEdits();
  await revisions.next();
  let data = await remote.arrays();
  const copy = new LiveMesh(data);
  const first = copy.faces;
  MathUtils.seededRandom(1);
  const below = (limit: number): number => Math.floor(MathUtils.seededRandom() * limit);
  const some = (ids: Iterable<number>, most: number): number[] => {
    const left = [...ids];
    return Array.from({ length: Math.min(left.length, most) }, () => left.splice(below(left.length), 1)[0]);
  };
  const point = (): { x: number; y: number; z: number } => ({ x: below(50), y: below(50), z: below(50) });

  for (let round = 1; round <= 80; round++) {
    const removeFaces = some(data.faceIds, 12);
    const removeVertices = some(
      data.vertexIds.filter((id) => !data.corners.includes(id)),
      3,
    );
    const added = [removeVertices[0] ?? 1000 + round, 4e9 + round];
    const vertices = [...data.vertexIds.filter((id) => !removeVertices.includes(id)), ...added];
    const faceIds = [...removeFaces.slice(2), 4e9 + round, 1000 + round];
    const moved = some(vertices, 3);
    const positionsOf = (ids: number[]): number[] => ids.flatMap(() => Object.values(point()));
    const inBulk: EditInit = {
      addBulk: bulk({
        vertexIds: Uint32Array.from(added),
        positions: Float32Array.from(positionsOf(added)),
        faceIds: Uint32Array.from(faceIds),
        corners: Uint32Array.from(faceIds.flatMap(() => some(vertices, 3))),
      }),
      moveBulk: bulk({ vertexIds: Uint32Array.from(moved), positions: Float64Array.from(positionsOf(moved)) }),
    };
    const singly: EditInit = {
      addVertices: added.map((id) => ({ id, position: below(5) ? point() : undefined })),
      addFaces: faceIds.map((id) => ({ id, vertices: some(vertices, 1 + below(3)) })),
      moveVertices: moved.map((id) => ({ id, position: point() })),
    };
    const quads = round === 1 ? [...data.faceIds] : removeFaces;
    await remote.apply({ ...create(EditSchema, round % 2 ? inBulk : singly), removeFaces: quads, removeVertices });
    copy.apply((await revisions.next()).value.edit);
    data = await remote.arrays();
    assert.deepEqual(drawn(copy), drawn(new LiveMesh(data)), `round ${round}`);
  }
  assert.notEqual(copy.faces, first, "the waste of removed faces was never given back");
});

test("a concave polygon is covered once, wound as it is, also after a move", () => {
  const points = [
    [0, 0, 0],
    [4, 0, 0],
    [4, 4, 0],
    [0, 4, 0],
  ];
  const mesh = liveMesh({ points, faces: [[0, 1, 2, 3]] });
  assert.deepEqual(areas(mesh), [8, 8]);
  mesh.apply(create(EditSchema, { moveVertices: [{ id: 1, position: { x: 1, y: 3 } }] }));
  mesh.settle();
  assert.deepEqual(areas(mesh), [2, 2]);
  assert.deepEqual(areas(liveMesh({ points: points.with(1, [1, 3, 0]), faces: [[0, 3, 2, 1]] })), [-2, -2]);
});

test("a mesh keeps its shape far from the origin, and at any scale", () => {
  const cube = voxels([1, 1, 1]);
  for (const [shift, scale] of [
    [1e12, 1],
    [0, 1e-200],
    [0, 1e300],
  ]) {
    const points = cube.points.map((point) => point.map((value) => shift + scale * value));
    assert.deepEqual(liveMesh({ ...cube, points }).positions.array, liveMesh(cube).positions.array);
  }
});
