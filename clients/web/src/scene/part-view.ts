import {
  BufferAttribute,
  BufferGeometry,
  Group,
  InstancedBufferGeometry,
  InstancedInterleavedBuffer,
  InterleavedBufferAttribute,
  LineSegments,
  MathUtils,
  Mesh,
  Sphere,
  Vector3,
  type Box3,
} from "three";
import type { Growing } from "../mesh/storage.js";
import { Trace, type Shape } from "../mesh/trace.js";
import { LAYERS, type Layer } from "../model/layers.js";
import type { Part } from "../model/part.js";
import type { Marking } from "./marking.js";
import { edgeMaterial, passesOf, surfaceMaterial, type Emphasis, type Mark, type Pass } from "./materials.js";

const SAMPLED_SIDES = 1000;
/** Edges fade in as they grow from the first of these lengths on the screen to the second. */
const EDGE_PIXELS = [5, 22];
const EDGE_OPACITY = 0.2;

/** One geometry, drawn in each place of its part. */
class Drawing {
  readonly #objects: (Mesh | LineSegments)[];

  constructor(
    readonly geometry: BufferGeometry,
    passes: Pass[],
    places: Group[],
    kind: typeof Mesh | typeof LineSegments = Mesh,
  ) {
    // Nothing is culled or sorted by it, and working it out would take a pass over the mesh.
    geometry.boundingSphere = new Sphere();
    this.#objects = places.flatMap((place) =>
      passes.map(({ material, order }) => {
        const object = new kind(geometry, material);
        object.renderOrder = order;
        object.frustumCulled = false;
        place.add(object);
        return object;
      }),
    );
  }

  dispose(): void {
    this.#objects.forEach((object) => object.removeFromParent());
    this.geometry.dispose();
  }
}

/** The objects that draw one part, brought up to date before each picture. */
export class PartView {
  readonly root = new Group();
  readonly #places: Group[];
  readonly #edgeMaterial = edgeMaterial();
  #body: Drawing[] = [];
  #markers: Drawing[] = [];
  #version = -1;
  #marking?: Marking;
  #sideLength = 0;

  constructor(readonly part: Part) {
    this.#places = part.placements.map((placement) => {
      const place = new Group();
      place.matrixAutoUpdate = false;
      place.matrix.copy(placement);
      this.root.add(place);
      return place;
    });
  }

  /** `pixel` is the size of one in the model's units, or 0 for no edges. */
  update(marking: Marking, pixel: number): void {
    if (this.#version !== this.part.version) {
      this.#updateBody();
    }
    if (this.#version !== this.part.version || this.#marking !== marking) {
      this.#markers.forEach((drawing) => drawing.dispose());
      this.#markers = this.#drawMarkers(marking);
    }
    this.#version = this.part.version;
    this.#marking = marking;
    const strength = pixel > 0 ? MathUtils.smoothstep(this.#sideLength / pixel, EDGE_PIXELS[0], EDGE_PIXELS[1]) : 0;
    this.#edgeMaterial.uniforms.opacity.value = EDGE_OPACITY * strength;
    this.#edgeMaterial.visible = strength > 0;
  }

  dispose(): void {
    [...this.#body, ...this.#markers].forEach((drawing) => drawing.dispose());
    this.#edgeMaterial.dispose();
    this.root.removeFromParent();
  }

  /** Only the stretch that has changed goes to the graphics card, unless an array has had to grow. */
  #updateBody(): void {
    const { positions, faces } = this.part.mesh;
    const sources = [positions, faces.triangles, faces.sides];
    const [surface, edges] = this.#body.map((drawing) => drawing.geometry);
    const attributes = [surface?.getAttribute("position"), surface?.index, edges?.index] as BufferAttribute[];
    if (sources.every((source, i) => attributes[i]?.array === source.array)) {
      sources.forEach((source, i) => send(source, attributes[i]));
    } else {
      sources.forEach((source) => source.takeChange());
      const position = new BufferAttribute(positions.array, 3);
      const geometry = (index: Growing<Uint32Array>): BufferGeometry =>
        new BufferGeometry().setAttribute("position", position).setIndex(new BufferAttribute(index.array, 1));
      this.#body.forEach((drawing) => drawing.dispose());
      this.#body = [
        new Drawing(geometry(faces.triangles), [{ material: surfaceMaterial, order: 0 }], this.#places),
        new Drawing(geometry(faces.sides), [{ material: this.#edgeMaterial, order: 0 }], this.#places, LineSegments),
      ];
    }
    this.#body.forEach(({ geometry }, i) => geometry.setDrawRange(0, sources[i + 1].length));
    this.#sideLength = this.#typicalSide() * this.part.placements[0].getMaxScaleOnAxis();
  }

  #typicalSide(): number {
    const mesh = this.part.mesh;
    const { array, length } = mesh.faces.sides;
    const lengths = [];
    for (let i = 0; i < length; i += 2 * Math.ceil(length / 2 / SAMPLED_SIDES)) {
      const [from, to] = [mesh.pointAt(array[i]), mesh.pointAt(array[i + 1])];
      if (from && to && !from.equals(to)) {
        lengths.push(from.distanceTo(to));
      }
    }
    return lengths.sort((a, b) => a - b)[lengths.length >> 1] ?? 0;
  }

  #drawMarkers({ shown, isMuted, chosen }: Marking): Drawing[] {
    const { part } = this;
    const overlays = [{ layer: LAYERS.mended, shape: { faces: part.mended } }, ...[...part.overlays.values()].flat()];
    const emphasis = isMuted ? "muted" : "plain";
    return [
      ...overlays.flatMap(({ layer, shape }) => this.#draw(layer, [shape], "plain", false)),
      ...shown.flatMap(({ row, shapes, hasRings }) =>
        this.#draw(row.layer, shapes.get(part) ?? [], emphasis, hasRings),
      ),
      ...(chosen?.place.part === part ? this.#draw(chosen.layer, [chosen.place.shape], "chosen", true) : []),
    ];
  }

  #draw(layer: Layer, shapes: Shape[], emphasis: Emphasis, hasRings: boolean): Drawing[] {
    const trace = new Trace(this.part.mesh);
    // A dot is as large from afar as from near by, and needs no ring.
    const boxes = shapes.map((shape) => trace.add(shape)).filter((box) => !box.isEmpty() && !box.min.equals(box.max));
    const marks: [Mark, number[]][] = [
      ["triangles", trace.triangles],
      ["lines", trace.lines],
      ["dots", trace.dots],
      ["arrows", trace.arrows],
      ["rings", hasRings ? boxes.flatMap(halfDiagonal) : []],
    ];
    return marks
      .filter(([, numbers]) => numbers.length > 0)
      .map(([mark, numbers]) => {
        const geometry = mark === "triangles" ? this.#patch(numbers) : strokes(numbers);
        return new Drawing(geometry, passesOf(layer, mark, emphasis), this.#places);
      });
  }

  /** With positions of its own, since disposing of it would free those that it shared. */
  #patch(corners: number[]): BufferGeometry {
    const all = this.part.mesh.positions.array;
    const own = new Float32Array(3 * corners.length).map((_, i) => all[3 * corners[Math.floor(i / 3)] + (i % 3)]);
    return new BufferGeometry().setAttribute("position", new BufferAttribute(own, 3));
  }
}

function send(source: Growing<Float32Array> | Growing<Uint32Array>, attribute: BufferAttribute): void {
  const change = source.takeChange();
  if (change) {
    attribute.addUpdateRange(change.start, change.count);
    attribute.needsUpdate = true;
  }
}

function halfDiagonal(box: Box3): number[] {
  return [...box.getCenter(new Vector3()), ...box.max];
}

function strokes(segments: number[]): BufferGeometry {
  const ends = new InstancedInterleavedBuffer(Float32Array.from(segments), 6);
  const geometry = new InstancedBufferGeometry();
  geometry.instanceCount = ends.count;
  return geometry
    .setIndex([0, 1, 2, 2, 1, 3])
    .setAttribute("position", new BufferAttribute(Float32Array.of(0, -1, 0, 1, -1, 0, 0, 1, 0, 1, 1, 0), 3))
    .setAttribute("start", new InterleavedBufferAttribute(ends, 3, 0))
    .setAttribute("end", new InterleavedBufferAttribute(ends, 3, 3));
}
