import { Growing, Slots } from "./storage.js";
import { triangulate } from "./triangulate.js";

/**
 * Polygons by id, with the triangles and sides that draw them. New ones go at the end, and a removed one leaves
 * triangles and sides of no size, so that a change costs what it names.
 */
export class Faces {
  /** Three vertex slots each. */
  readonly triangles: Growing<Uint32Array>;
  /** Two vertex slots for each corner. */
  readonly sides: Growing<Uint32Array>;
  readonly #corners: Growing<Uint32Array>;
  readonly #ids: Growing<Uint32Array>;
  readonly #sizes: Growing<Uint32Array>;
  readonly #firstCorner: Growing<Uint32Array>;
  readonly #firstTriangle: Growing<Uint32Array>;
  readonly #slots: Slots;
  #wastedCorners = 0;
  #hasPolygons = false;

  constructor(
    private readonly positions: Growing<Float32Array>,
    faces: number,
    corners: number,
  ) {
    this.triangles = new Growing(Uint32Array, 3 * Math.max(0, corners - 2 * faces));
    this.sides = new Growing(Uint32Array, 2 * corners);
    this.#corners = new Growing(Uint32Array, corners);
    this.#ids = new Growing(Uint32Array, faces);
    this.#sizes = new Growing(Uint32Array, faces);
    this.#firstCorner = new Growing(Uint32Array, faces);
    this.#firstTriangle = new Growing(Uint32Array, faces);
    this.#slots = new Slots(faces);
  }

  /** One more than the last slot. That of a removed face has no corners. */
  get limit(): number {
    return this.#ids.length;
  }

  /** -1 if there is no such face. */
  slotOf(id: number): number {
    return this.#slots.get(id);
  }

  cornersAt(slot: number): Uint32Array {
    const start = this.#firstCorner.array[slot];
    return this.#corners.array.subarray(start, start + this.#sizes.array[slot]);
  }

  trianglesAt(slot: number): Uint32Array {
    const start = this.#firstTriangle.array[slot];
    return this.triangles.array.subarray(start, start + indicesFor(this.#sizes.array[slot]));
  }

  idAt(slot: number): number {
    return this.#ids.array[slot];
  }

  /** Its corners are `size` vertex slots of `source`, from `start`. */
  add(id: number, source: ArrayLike<number>, start: number, size: number): void {
    const slot = this.limit;
    const corner = this.#corners.extend(size);
    const side = this.sides.extend(2 * size);
    const triangle = this.triangles.extend(indicesFor(size));
    this.#slots.set(id, slot);
    this.#ids.push(id);
    this.#sizes.push(size);
    this.#firstCorner.push(corner);
    this.#firstTriangle.push(triangle);
    for (let i = 0; i < size; i++) {
      this.#corners.array[corner + i] = source[start + i];
      this.sides.array[side + 2 * i] = source[start + i];
      this.sides.array[side + 2 * i + 1] = source[start + ((i + 1) % size)];
      if (size === 3) {
        this.triangles.array[triangle + i] = source[start + i];
      }
    }
    if (size > 3) {
      this.#hasPolygons = true;
      this.#cut(slot);
    }
  }

  remove(id: number): void {
    const slot = this.#slots.remove(id);
    const size = this.#sizes.array[slot];
    this.triangles.zero(this.#firstTriangle.array[slot], indicesFor(size));
    this.sides.zero(2 * this.#firstCorner.array[slot], 2 * size);
    this.#sizes.array[slot] = 0;
    this.#wastedCorners += size;
  }

  /** These faces, in a fresh store if removed ones take most of this one. */
  compacted(): Faces {
    const corners = this.#corners.length - this.#wastedCorners;
    if (this.#wastedCorners <= corners + 1024) {
      return this;
    }
    const live = Array.from({ length: this.limit }, (_, slot) => slot).filter((slot) => this.#sizes.array[slot] > 0);
    const fresh = new Faces(this.positions, live.length, corners);
    for (const slot of live) {
      fresh.add(this.idAt(slot), this.#corners.array, this.#firstCorner.array[slot], this.#sizes.array[slot]);
    }
    return fresh;
  }

  /** The slots of the faces that have one of these vertices. It takes a pass over all corners. */
  around(vertices: Iterable<number>): number[] {
    const marks = new Uint8Array(this.positions.length / 3);
    for (const vertex of vertices) {
      marks[vertex] = 1;
    }
    const found = [];
    for (let slot = 0; slot < this.limit; slot++) {
      const start = this.#firstCorner.array[slot];
      for (let corner = start; corner < start + this.#sizes.array[slot]; corner++) {
        if (marks[this.#corners.array[corner]]) {
          found.push(slot);
          break;
        }
      }
    }
    return found;
  }

  /** Moving a corner can make a polygon concave. */
  recut(moved: Iterable<number>): void {
    for (const slot of this.#hasPolygons ? this.around(moved) : []) {
      if (this.#sizes.array[slot] > 3) {
        this.#cut(slot);
      }
    }
  }

  #cut(slot: number): void {
    const triangles = this.trianglesAt(slot);
    triangulate(this.cornersAt(slot), this.positions.array, triangles);
    this.triangles.touch(this.#firstTriangle.array[slot], triangles.length);
  }
}

function indicesFor(corners: number): number {
  return 3 * Math.max(0, corners - 2);
}
