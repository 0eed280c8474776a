import type { MeshData } from "morsedaemon";

export interface Polygons {
  points: number[][];
  faces: number[][];
}

/** The surface of the unit cubes of a block that pass a test, in quads. */
export function voxels(size: number[], isFilled: (x: number, y: number, z: number) => boolean = () => true): Polygons {
  const mesh: Polygons = { points: [], faces: [] };
  const has = (cell: number[]): boolean =>
    cell.every((value, axis) => value >= 0 && value < size[axis]) && isFilled(cell[0], cell[1], cell[2]);
  for (let i = 0; i < size[0] * size[1] * size[2]; i++) {
    const cell = [i % size[0], Math.floor(i / size[0]) % size[1], Math.floor(i / size[0] / size[1])];
    for (let side = 0; side < 6 && has(cell); side++) {
      const axis = side >> 1;
      const isFar = side % 2;
      const moved = (...steps: number[]): number[] => cell.map((value, at) => value + steps[(at - axis + 3) % 3]);
      if (!has(moved(isFar ? 1 : -1, 0, 0))) {
        const corners = [moved(isFar, 0, 0), moved(isFar, 1, 0), moved(isFar, 1, 1), moved(isFar, 0, 1)];
        mesh.faces.push((isFar ? corners : corners.reverse()).map((point) => vertexAt(mesh, point)));
      }
    }
  }
  return mesh;
}

/** It is added if there is none. */
export function vertexAt({ points }: Polygons, point: number[]): number {
  const found = points.findIndex((other) => other.every((value, axis) => value === point[axis]));
  return found >= 0 ? found : points.push(point) - 1;
}

/** The index of the face with this centre. */
export function faceAt({ points, faces }: Polygons, centre: number[]): number {
  return faces.findIndex((face) =>
    centre.every((value, axis) => face.reduce((sum, vertex) => sum + points[vertex][axis], 0) === value * face.length),
  );
}

/**
 * A slab of 12 by 12 by 3. Its top has a fin near the corner where x is greatest and y least, and its bottom has a hole
 * near the opposite one.
 */
export function brokenSlab({ tunnel = false } = {}): Polygons {
  const slab = voxels([12, 12, 3], (x, y) => !(tunnel && x === 6 && y === 6));
  slab.faces.splice(faceAt(slab, [1.5, 10.5, 0]), 1);
  slab.faces.push([vertexAt(slab, [10, 1, 3]), vertexAt(slab, [11, 1, 3]), vertexAt(slab, [10.5, 1.2, 3.5])]);
  return slab;
}

/** A block without the faces that have these centres. */
export function punched(size: number[], ...centres: number[][]): Polygons {
  const block = voxels(size);
  centres.forEach((centre) => block.faces.splice(faceAt(block, centre), 1));
  return block;
}

export function off({ points, faces }: Polygons): string {
  const rows = [...points, ...faces.map((face) => [face.length, ...face])].map((row) => `${row.join(" ")}\n`);
  return `OFF\n${points.length} ${faces.length} 0\n${rows.join("")}`;
}

export function obj({ points, faces }: Polygons): string {
  const rows = [...points.map((point) => ["v", ...point]), ...faces.map((face) => ["f", ...face.map((i) => i + 1)])];
  return rows.map((row) => `${row.join(" ")}\n`).join("");
}

export function arrays({ points, faces }: Polygons): MeshData {
  return {
    positions: Float64Array.from(points.flat()),
    corners: Uint32Array.from(faces.flat()),
    faceSizes: Uint32Array.from(faces, (face) => face.length),
  };
}

/** A mesh and a node for each part. */
export function gltf(parts: { name: string; mesh: Polygons; translation: number[]; node?: string }[]): string {
  const soups = parts.map(({ mesh }) => {
    const corners = mesh.faces.flatMap(([a, b, c, d]) => [a, b, c, a, c, d]);
    return Buffer.from(Float32Array.from(corners.flatMap((corner) => mesh.points[corner])).buffer);
  });
  return JSON.stringify({
    asset: { version: "2.0" },
    scenes: [{ nodes: parts.map((_, i) => i) }],
    nodes: parts.map(({ translation, node }, mesh) => ({ name: node, mesh, translation })),
    meshes: parts.map(({ name }, i) => ({ name, primitives: [{ attributes: { POSITION: i } }] })),
    accessors: soups.map((soup, i) => ({ bufferView: i, componentType: 5126, type: "VEC3", count: soup.length / 12 })),
    bufferViews: soups.map((soup, buffer) => ({ buffer, byteLength: soup.length })),
    buffers: soups.map((soup) => ({
      byteLength: soup.length,
      uri: `data:application/octet-stream;base64,${soup.toString("base64")}`,
    })),
  });
}
