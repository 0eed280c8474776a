import { float64s, uint32s, type Edit, type MeshChunk, type MeshData, type Point } from "morsedaemon/browser";
import { Box3, Matrix4, Vector3 } from "three";
import { Faces } from "./faces.js";
import { Growing, Slots } from "./storage.js";

const LEAST_SIZE_PER_REACH = 1e-3;

/**
 * The page's copy of a document, kept up by its edits. Positions are local: centred and scaled before they are rounded
 * to the graphics card's 32 bits, so that a small part far from the origin keeps its shape.
 */
export class LiveMesh {
  /** NaN for a vertex that has no position. */
  readonly positions: Growing<Float32Array>;
  /** From local coordinates to the document's. */
  readonly toDocument: Matrix4;
  /** Round its local positions. Between two calls of `settle` it only grows. */
  readonly box = new Box3();
  faces: Faces;
  readonly #origin: Vector3;
  readonly #scale: number;
  readonly #slots: Slots;
  readonly #free: number[] = [];
  readonly #moved = new Set<number>();
  readonly #point = new Vector3();

  constructor({ positions, vertexIds, unplacedVertexIds, corners, faceSizes, faceIds }: Required<MeshData>) {
    const box = new Box3().setFromArray(positions);
    const half = box.isEmpty() ? new Vector3() : box.max.clone().divideScalar(2).addScaledVector(box.min, -0.5);
    this.#origin = box.isEmpty() ? new Vector3() : box.min.clone().add(half);
    this.#scale = Math.max(half.x, half.y, half.z) || 1;
    this.toDocument = new Matrix4().makeScale(this.#scale, this.#scale, this.#scale).setPosition(this.#origin);

    const vertices = vertexIds.length + unplacedVertexIds.length;
    this.positions = new Growing(Float32Array, 3 * vertices);
    this.#slots = new Slots(vertices);
    this.faces = new Faces(this.positions, faceIds.length, corners.length);
    vertexIds.forEach((id, i) => this.#place(this.#addVertex(id), positions, 3 * i));
    unplacedVertexIds.forEach((id) => this.#place(this.#addVertex(id), [], 0));
    this.#addFaces(faceIds, corners, (face) => faceSizes[face]);
  }

  /** -1 if there is no such vertex. */
  slotOf(id: number): number {
    return this.#slots.get(id);
  }

  /** Undefined if there is no vertex there, or it has no position. */
  pointAt(slot: number): Vector3 | undefined {
    const isPlaced = slot >= 0 && !Number.isNaN(this.positions.array[3 * slot]);
    return isPlaced ? new Vector3().fromArray(this.positions.array, 3 * slot) : undefined;
  }

  /** Changes the point. */
  toLocal(point: Vector3): Vector3 {
    return point.sub(this.#origin).divideScalar(this.#scale);
  }

  /** The daemon has accepted the edit, so it is not checked. Edges without a face are drawn from the list of problems. */
  apply(edit: Edit): void {
    edit.removeFaces.forEach((id) => this.faces.slotOf(id) >= 0 && this.faces.remove(id));
    this.faces = this.faces.compacted();
    edit.removeVertices.forEach((id) => this.slotOf(id) >= 0 && this.#removeVertex(id));

    edit.addVertices.forEach(({ id, position }) => this.#place(this.#addVertex(id), coordinates(position), 0));
    this.#placeAll(edit.addBulk, (id) => this.#addVertex(id));
    for (const { id, vertices } of edit.addFaces) {
      this.#addFaces([id], Uint32Array.from(vertices), () => vertices.length);
    }
    if (edit.addBulk) {
      const { faceIds, corners, sizes } = edit.addBulk;
      const each = sizes.case === "faceSizes" ? uint32s(sizes.value) : undefined;
      this.#addFaces(uint32s(faceIds), uint32s(corners), (face) => each?.[face] ?? Number(sizes.value));
    }

    edit.moveVertices.forEach(({ id, position }) => this.#place(this.#move(id), coordinates(position), 0));
    this.#placeAll(edit.moveBulk, (id) => this.#move(id));
    if (2 * this.#moved.size >= this.positions.length / 3) {
      this.settle();
    }
  }

  /** Edits have moved or shrunk it so far that 32 bits about its first centre no longer hold its shape. */
  get isTooCoarse(): boolean {
    const { min, max } = this.box;
    return !this.box.isEmpty() && min.distanceTo(max) < LEAST_SIZE_PER_REACH * max.length();
  }

  /**
   * Cuts the polygons at moved vertices again, and shrinks the box. That takes a pass over the mesh, so it is part only
   * of an edit that is as large. Returns whether there was anything to do.
   */
  settle(): boolean {
    if (this.#moved.size === 0) {
      return false;
    }
    this.faces.recut(this.#moved);
    this.#moved.clear();
    this.box.makeEmpty();
    for (let start = 0; start < this.positions.length; start += 3) {
      this.#enclose(this.#point.fromArray(this.positions.array, start));
    }
    return true;
  }

  #removeVertex(id: number): void {
    this.#place(this.#move(id), [], 0);
    this.#free.push(this.#slots.remove(id));
  }

  #addVertex(id: number): number {
    const slot = this.#free.pop() ?? this.positions.extend(3) / 3;
    this.#slots.set(id, slot);
    return slot;
  }

  #move(id: number): number {
    const slot = this.slotOf(id);
    this.#moved.add(slot);
    return slot;
  }

  #place(slot: number, source: ArrayLike<number>, start: number): void {
    const point = this.toLocal(this.#point.fromArray(source, start));
    point.toArray(this.positions.array, 3 * slot);
    this.positions.touch(3 * slot, 3);
    this.#enclose(point);
  }

  #enclose(point: Vector3): void {
    if (!Number.isNaN(point.x)) {
      this.box.expandByPoint(point);
    }
  }

  #placeAll(chunk: MeshChunk | undefined, slotFor: (id: number) => number): void {
    if (chunk) {
      const { case: kind, value = new Uint8Array() } = chunk.positions;
      const source = kind === "positionsF32" ? new Float32Array(uint32s(value).buffer) : float64s(value);
      uint32s(chunk.vertexIds).forEach((id, i) => this.#place(slotFor(id), source, 3 * i));
    }
  }

  #addFaces(ids: ArrayLike<number>, corners: Uint32Array, sizeOf: (face: number) => number): void {
    const slots = corners.map((id) => this.slotOf(id));
    let start = 0;
    for (let face = 0; face < ids.length; face++) {
      this.faces.add(ids[face], slots, start, sizeOf(face));
      start += sizeOf(face);
    }
  }
}

function coordinates(point: Point | undefined): number[] {
  return point ? [point.x, point.y, point.z] : [];
}
