import { Box3, Vector3 } from "three";
import type { LiveMesh } from "./live-mesh.js";
import { areaVector } from "./triangulate.js";

type Ids = ArrayLike<number> & Iterable<number>;

/** Something to mark, by ids, so that it moves with the mesh. */
export interface Shape {
  vertices?: Ids;
  /** Pairs of vertices. */
  edges?: Ids;
  faces?: Ids;
  /** Segments in the document's coordinates, as six numbers each. */
  curve?: Float64Array;
  /** As in the protocol's Gradient. */
  vertexPairs?: Ids;
  facePairs?: Ids;
}

/** Shapes in a mesh's local coordinates. Unknown ids are passed over: an answer may be for another revision. */
export class Trace {
  /** Six numbers for each segment. A dot has both ends in one place. */
  readonly lines: number[] = [];
  readonly dots: number[] = [];
  readonly arrows: number[] = [];
  /** Three vertex slots each. */
  readonly triangles: number[] = [];

  constructor(private readonly mesh: LiveMesh) {}

  /** Returns the box round what was added. */
  add({ vertices = [], edges = [], faces = [], curve, vertexPairs = [], facePairs = [] }: Shape): Box3 {
    const box = new Box3();
    const join = (list: number[], from?: Vector3, to?: Vector3): void => {
      if (from && to) {
        list.push(from.x, from.y, from.z, to.x, to.y, to.z);
        box.expandByPoint(from).expandByPoint(to);
      }
    };
    for (const vertex of vertices) {
      join(this.dots, this.#point(vertex), this.#point(vertex));
    }
    for (let i = 0; i < edges.length; i += 2) {
      join(this.lines, this.#point(edges[i]), this.#point(edges[i + 1]));
    }
    for (let i = 0; curve && i < curve.length; i += 6) {
      const [from, to] = [i, i + 3].map((start) => this.mesh.toLocal(new Vector3().fromArray(curve, start)));
      join(this.lines, from, to);
    }
    for (let i = 0; i < vertexPairs.length; i += 2) {
      join(this.arrows, this.#point(vertexPairs[i]), this.#middle(vertexPairs[i], vertexPairs[i + 1]));
    }
    for (let i = 0; i < facePairs.length; i += 3) {
      join(this.arrows, this.#middle(facePairs[i + 1], facePairs[i + 2]), this.#centre(facePairs[i]));
    }
    for (const face of faces) {
      this.#addFace(face, box);
    }
    return box;
  }

  #addFace(id: number, box: Box3): void {
    const slot = this.mesh.faces.slotOf(id);
    for (const corner of slot < 0 ? [] : this.mesh.faces.trianglesAt(slot)) {
      const point = this.mesh.pointAt(corner);
      this.triangles.push(corner);
      if (point) {
        box.expandByPoint(point);
      }
    }
  }

  #point(id: number): Vector3 | undefined {
    return this.mesh.pointAt(this.mesh.slotOf(id));
  }

  #middle(a: number, b: number): Vector3 | undefined {
    return mean([this.#point(a), this.#point(b)]);
  }

  #centre(face: number): Vector3 | undefined {
    const slot = this.mesh.faces.slotOf(face);
    return slot < 0 ? undefined : mean(Array.from(this.mesh.faces.cornersAt(slot), (at) => this.mesh.pointAt(at)));
  }
}

/** How the surface lies round a shape: the mean of its normals there, and the size of a face. */
export function surroundings(mesh: LiveMesh, shape: Shape): { normal: Vector3; faceSize: number } {
  const vertices = [...(shape.vertices ?? []), ...(shape.edges ?? [])].map((id) => mesh.slotOf(id));
  const own = Array.from(shape.faces ?? [], (id) => mesh.faces.slotOf(id)).filter((slot) => slot >= 0);
  const areas = (own.length > 0 ? own : mesh.faces.around(vertices))
    .map((slot) => areaVector(mesh.faces.cornersAt(slot), mesh.positions.array))
    .filter((area) => area.length() > 0);
  const count = Math.max(1, areas.length);
  const faceSize = Math.sqrt(areas.reduce((sum, area) => sum + area.length(), 0) / count);
  const normal = areas.reduce((sum, area) => sum.addScaledVector(area.normalize(), 1 / count), new Vector3());
  return { normal, faceSize };
}

function mean(points: (Vector3 | undefined)[]): Vector3 | undefined {
  const placed = points.filter((point) => point !== undefined);
  return placed.length < points.length
    ? undefined
    : placed.reduce((sum, point) => sum.addScaledVector(point, 1 / placed.length), new Vector3());
}
