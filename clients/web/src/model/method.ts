import { uint32s } from "morsedaemon/browser";
import type { Shape } from "../mesh/trace.js";
import type { Finder } from "./finders.js";
import type { LayerName } from "./kinds.js";
import type { Group, Part } from "./part.js";

/** The layers that show discrete Morse theory at work. */
export type MethodLayer = "arrows" | "critical" | "frame";

/** With more faces, arrows are smaller than their heads, and a frame covers the picture. */
export const SMALL_MESH_FACES = 10_000;

const drawn = (layer: LayerName, extra: Shape): Group => ({ layer, extra, total: 0, findings: [] });

const QUESTIONS: Record<MethodLayer, (part: Part, isSmall: boolean, signal: AbortSignal) => Promise<Group[]>> = {
  async arrows({ remote }, isSmall, signal) {
    const gradient = isSmall ? (await remote.gradient({}, signal)).gradient : undefined;
    return gradient
      ? [
          drawn("vertex_flow", { vertexPairs: uint32s(gradient.vertexPairs) }),
          drawn("face_flow", { facePairs: uint32s(gradient.facePairs) }),
        ]
      : [];
  },
  async critical({ remote }, _, signal) {
    const { critical } = await remote.morseComplex({}, signal);
    const cells = critical ? [critical.vertices, critical.edges, critical.faces] : [];
    const [vertices, edges, faces] = cells.map(uint32s);
    return [drawn("critical", { vertices, edges, faces })];
  },
  async frame({ remote }, isSmall, signal) {
    return [drawn("frame", { edges: uint32s((await remote.frame({ pruned: !isSmall }, signal)).edges) })];
  },
};

export function methodFinders(part: Part, layers: Iterable<MethodLayer>, isSmall: boolean): Finder[] {
  return Array.from(layers, (layer) => ({
    name: `method ${layer} ${isSmall}`,
    isSlow: true,
    meanwhile: [],
    find: (signal) => QUESTIONS[layer](part, isSmall, signal),
  }));
}
