import { uint32s, type Client, type Mesh, type Report, type ShownPart } from "morsedaemon/browser";
import { Box3, Matrix4 } from "three";
import { LiveMesh } from "../mesh/live-mesh.js";
import type { Shape } from "../mesh/trace.js";
import type { Layer } from "./layers.js";

/** Something that is drawn, but not listed. */
export interface Overlay {
  layer: Layer;
  shape: Shape;
}

/** A browser makes six calls to one address at once, and two may be streams that last. */
const PARALLEL_CALLS = 3;

/** A document on the page. */
export class Part {
  /** By the name of their switch. */
  readonly overlays = new Map<string, Overlay[]>();
  name = "";
  /** From the mesh's local coordinates to the model's, once for each time that it is placed. */
  placements: Matrix4[];
  /** Goes up with each change to the mesh or the overlays. */
  version = 0;
  /** The ids of the faces that a repair made. */
  mended: Uint32Array = new Uint32Array();

  private constructor(
    readonly remote: Mesh,
    readonly mesh: LiveMesh,
    /** Of the mesh. Its report may be of an earlier one, until the watch catches up. */
    public revision: bigint,
    public report: Report,
  ) {
    this.placements = [mesh.toDocument];
  }

  static async fetch(remote: Mesh, report: Report, signal: AbortSignal): Promise<Part> {
    const { arrays, revision } = await remote.stampedArrays({}, signal);
    return new Part(remote, new LiveMesh(arrays), revision, report);
  }

  static async fetchAll(client: Client, shown: ShownPart[], signal: AbortSignal): Promise<Part[]> {
    const parts: Part[] = [];
    const waiting = shown.entries();
    const work = async (): Promise<void> => {
      for (const [index, { document, name, placements, mendedFaces, ...rest }] of waiting) {
        const report = rest.report as Report;
        const part = await Part.fetch(client.handle(document, report), report, signal);
        part.name = shown.length > 1 ? name : "";
        part.mended = uint32s(mendedFaces);
        if (placements.length > 0) {
          part.placements = placements.map(({ columns }) => matrixOf(columns).multiply(part.mesh.toDocument));
        }
        parts[index] = part;
      }
    };
    await Promise.all(Array.from({ length: PARALLEL_CALLS }, work));
    return parts;
  }

  /** In the model's coordinates. */
  get box(): Box3 {
    return this.placements.reduce((box, place) => box.union(this.mesh.box.clone().applyMatrix4(place)), new Box3());
  }
}

function matrixOf(columns: number[]): Matrix4 {
  const entries = [0, 1, 2, 3].flatMap((column) => [...columns.slice(3 * column, 3 * column + 3), column < 3 ? 0 : 1]);
  return new Matrix4().fromArray(entries);
}
