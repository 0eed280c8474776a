import type { MessageInitShape } from "@bufbuild/protobuf";
import type { MeshChunk, MeshChunkSchema } from "./gen/morsedaemon/v1/mesh_pb.js";
import { concat } from "./merge.js";

/** A whole mesh as flat arrays. Where ids are not given, they are the indices. */
export interface MeshData {
  /** x, y and z of each vertex. Left out for an abstract complex, which then needs `vertexIds`. */
  positions?: Float32Array | Float64Array;
  vertexIds?: Uint32Array;
  /** Further vertices, with no position. A mesh that is read back has all such vertices here. */
  unplacedVertexIds?: Uint32Array;
  /** The faces' vertex ids, one face after another. */
  corners?: Uint32Array;
  /** The number of corners of each face. If left out, all are triangles. */
  faceSizes?: Uint32Array;
  faceIds?: Uint32Array;
  /** Pairs of vertex ids: edges that exist even without a face. */
  edges?: Uint32Array;
}

const VERTICES_PER_CHUNK = 1 << 15;
const FACES_AND_CORNERS_PER_CHUNK = 6 * VERTICES_PER_CHUNK;
const EDGE_ENDS_PER_CHUNK = 8 * VERTICES_PER_CHUNK;
const BYTES_PER_PIECE = 24 * VERTICES_PER_CHUNK;

/** One of the protocol's arrays as numbers. */
export function uint32s(bytes: Uint8Array): Uint32Array {
  return new Uint32Array(Uint8Array.from(bytes).buffer);
}

/** The same for an array of coordinates. */
export function float64s(bytes: Uint8Array): Float64Array {
  return new Float64Array(Uint8Array.from(bytes).buffer);
}

/**
 * The checksum that a report has for this mesh. It is a sum modulo 2^64, so those of parts can be subtracted and added.
 */
export function checksum(mesh: MeshData): bigint {
  const { vertices, sizes, corners, edges } = checked(mesh);
  let sum = 0n;
  for (let vertex = 0; vertex < vertices; vertex++) {
    sum += mix(pair(1, mesh.vertexIds?.[vertex] ?? vertex));
  }
  mesh.unplacedVertexIds?.forEach((vertex) => (sum += mix(pair(1, vertex))));
  let offset = 0;
  for (let face = 0; face < sizes.length; face++) {
    const term = mix(pair(2, mesh.faceIds?.[face] ?? face));
    sum += term;
    corners.subarray(offset, offset + sizes[face]).forEach((from, i, cycle) => {
      const to = cycle[(i + 1) % cycle.length];
      sum += from === to ? 0n : mix(term + pair(from, to));
    });
    offset += sizes[face];
  }
  const declared = new Set<bigint>();
  for (let i = 0; i < edges.length; i += 2) {
    declared.add(pair(Math.min(edges[i], edges[i + 1]), Math.max(edges[i], edges[i + 1])));
  }
  declared.forEach((edge) => (sum += mix(mix(edge))));
  return BigInt.asUintN(64, sum);
}

/** Typed arrays as an edit's `addBulk` or `moveBulk`. Their vertices and faces need ids. */
export function bulk(mesh: MeshData): MessageInitShape<typeof MeshChunkSchema> {
  const { sizes, corners, edges } = checked(mesh);
  if (mesh.unplacedVertexIds?.length) {
    throw new RangeError("bulk cannot hold unplacedVertexIds: give them as addVertices");
  }
  const whole = (array: Uint32Array | Float32Array | Float64Array | undefined): Uint8Array => bytes(array, 0, Infinity);
  return {
    vertexIds: whole(mesh.vertexIds),
    positions: {
      case: mesh.positions instanceof Float32Array ? "positionsF32" : "positionsF64",
      value: whole(mesh.positions),
    },
    corners: whole(corners),
    sizes: { case: "faceSizes", value: whole(sizes) },
    faceIds: whole(mesh.faceIds),
    edges: whole(edges),
  };
}

/** Views of the arrays, of about 1 MiB each. */
export function chunks(mesh: MeshData): MessageInitShape<typeof MeshChunkSchema>[] {
  const { vertices, sizes, corners, edges } = checked(mesh);
  const parts: MessageInitShape<typeof MeshChunkSchema>[] = [];
  for (let start = 0; start < vertices; start += VERTICES_PER_CHUNK) {
    const value = bytes(mesh.positions, 3 * start, 3 * VERTICES_PER_CHUNK);
    const positions = {
      case: mesh.positions instanceof Float32Array ? "positionsF32" : "positionsF64",
      value,
    } as const;
    parts.push({ vertexIds: bytes(mesh.vertexIds, start, VERTICES_PER_CHUNK), positions });
  }
  for (let start = 0; start < (mesh.unplacedVertexIds?.length ?? 0); start += VERTICES_PER_CHUNK) {
    parts.push({ vertexIds: bytes(mesh.unplacedVertexIds, start, VERTICES_PER_CHUNK) });
  }
  for (let start = 0, corner = 0; start < sizes.length;) {
    let faces = 0;
    let count = 0;
    while (start + faces < sizes.length && faces + count < FACES_AND_CORNERS_PER_CHUNK) {
      count += sizes[start + faces];
      faces++;
    }
    parts.push({
      corners: bytes(corners, corner, count),
      sizes: { case: "faceSizes", value: bytes(sizes, start, faces) },
      faceIds: bytes(mesh.faceIds, start, faces),
    });
    start += faces;
    corner += count;
  }
  for (let start = 0; start < edges.length; start += EDGE_ENDS_PER_CHUNK) {
    parts.push({ edges: bytes(edges, start, EDGE_ENDS_PER_CHUNK) });
  }
  return parts;
}

/** Joins the chunks of GetMesh, which have all ids, float64 positions and a size for each face. */
export function fromChunks(parts: MeshChunk[]): Required<MeshData> {
  const none = new Uint8Array();
  const whole = (field: (part: MeshChunk) => Uint8Array): ArrayBuffer => concat(parts.map(field)).buffer;
  const positions = (part: MeshChunk): Uint8Array => part.positions.value ?? none;
  return {
    positions: new Float64Array(whole(positions)),
    vertexIds: new Uint32Array(whole((part) => (positions(part).length ? part.vertexIds : none))),
    unplacedVertexIds: new Uint32Array(whole((part) => (positions(part).length ? none : part.vertexIds))),
    corners: new Uint32Array(whole((part) => part.corners)),
    faceSizes: new Uint32Array(whole(({ sizes }) => (sizes.case === "faceSizes" ? sizes.value : none))),
    faceIds: new Uint32Array(whole((part) => part.faceIds)),
    edges: new Uint32Array(whole((part) => part.edges)),
  };
}

/** Pieces of a size that every kind of row divides. */
export function split(array: Uint8Array | undefined): Uint8Array[] {
  const length = Math.ceil((array?.length ?? 0) / BYTES_PER_PIECE);
  return Array.from({ length }, (_, i) => bytes(array, i * BYTES_PER_PIECE, BYTES_PER_PIECE));
}

function bytes(
  array: Uint8Array | Uint32Array | Float32Array | Float64Array | undefined,
  start: number,
  count: number,
): Uint8Array {
  const part = array?.subarray(start, start + count) ?? new Uint8Array();
  return new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
}

function checked(mesh: MeshData): { vertices: number; sizes: Uint32Array; corners: Uint32Array; edges: Uint32Array } {
  const { positions, vertexIds, faceIds, corners = new Uint32Array(), edges = new Uint32Array() } = mesh;
  const sizes = mesh.faceSizes ?? new Uint32Array(Math.floor(corners.length / 3)).fill(3);

  // Another array's bytes would be sent as they are, and silently misread.
  const kind = (array: unknown): string => Object.prototype.toString.call(array).slice(8, -1);
  const wholeNumbers = [vertexIds, mesh.unplacedVertexIds, faceIds, corners, edges, sizes];
  if (wholeNumbers.some((array) => array && kind(array) !== "Uint32Array")) {
    throw new TypeError("ids, corners, face sizes and edges must each be a Uint32Array");
  }
  if (positions && !(positions instanceof Float32Array || positions instanceof Float64Array)) {
    throw new TypeError("positions must be a Float32Array or a Float64Array");
  }
  const vertices = positions ? positions.length / 3 : (vertexIds?.length ?? 0);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  if (!Number.isInteger(vertices)) {
    throw new RangeError("positions must hold three numbers for each vertex");
  }
  if (vertexIds && vertexIds.length !== vertices) {
    throw new RangeError(`there are ${vertexIds.length} vertex ids for ${vertices} positions`);
  }
  if (total !== corners.length) {
    throw new RangeError(`the faces' sizes add up to ${total}, but there are ${corners.length} corners`);
  }
  if (faceIds && faceIds.length !== sizes.length) {
    throw new RangeError(`there are ${faceIds.length} face ids for ${sizes.length} faces`);
  }
  if (edges.length % 2) {
    throw new RangeError("edges must hold two vertices for each edge");
  }
  return { vertices, sizes, corners, edges };
}

function pair(high: number, low: number): bigint {
  return (BigInt(high) << 32n) | BigInt(low);
}

function mix(x: bigint): bigint {
  x = BigInt.asUintN(64, x);
  x = BigInt.asUintN(64, (x ^ (x >> 30n)) * 0xbf58476d1ce4e5b9n);
  x = BigInt.asUintN(64, (x ^ (x >> 27n)) * 0x94d049bb133111ebn);
  return x ^ (x >> 31n);
}
