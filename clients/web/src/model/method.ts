import { uint32s } from "morsedaemon/browser";
import { LAYERS } from "./layers.js";
import type { Overlay, Part } from "./part.js";

/** The layers that show discrete Morse theory at work. */
export type MethodLayer = "arrows" | "critical" | "frame";

/** With more faces, arrows are smaller than their heads, and a frame covers the picture. */
export const SMALL_MESH_FACES = 10_000;

type Question = (part: Part, isSmall: boolean, signal: AbortSignal) => Promise<Overlay[]>;

export const METHOD: Record<MethodLayer, Question> = {
  async arrows({ remote }, isSmall, signal) {
    const gradient = isSmall ? (await remote.gradient({}, signal)).gradient : undefined;
    return gradient
      ? [
          { layer: LAYERS.vertex_flow, shape: { vertexPairs: uint32s(gradient.vertexPairs) } },
          { layer: LAYERS.face_flow, shape: { facePairs: uint32s(gradient.facePairs) } },
        ]
      : [];
  },
  async critical({ remote }, _, signal) {
    const { critical } = await remote.morseComplex({}, signal);
    const cells = critical ? [critical.vertices, critical.edges, critical.faces] : [];
    const [vertices, edges, faces] = cells.map(uint32s);
    return [{ layer: LAYERS.critical, shape: { vertices, edges, faces } }];
  },
  async frame({ remote }, isSmall, signal) {
    return [
      { layer: LAYERS.frame, shape: { edges: uint32s((await remote.frame({ pruned: !isSmall }, signal)).edges) } },
    ];
  },
};
