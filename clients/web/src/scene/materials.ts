import { DoubleSide, GreaterDepth, ShaderMaterial, Vector2, Vector4, type ShaderMaterialParameters } from "three";
import { TOP_LEVEL, type Layer } from "../model/layers.js";
import * as shaders from "./shaders.js";

export type Mark = "triangles" | "lines" | "dots" | "arrows" | "rings";

/** One drawing of a geometry. Those of a lower order come first. */
export interface Pass {
  material: ShaderMaterial;
  order: number;
}

/** Whether a marker is what the user has chosen, is drawn only where nothing hides it, or neither. */
export type Emphasis = "chosen" | "muted" | "plain";

export const FRONT_COLOUR = [0.84, 0.85, 0.87];
export const BACK_COLOUR = [0.66, 0.5, 0.33];
/** A dark rim keeps every colour readable on every background. */
const RIM_COLOUR = [0.07, 0.08, 0.1];
const HALO_COLOUR = [1, 1, 1];
const RING_PIXELS = 13;
const ARROW_PIXELS = 6;
const ORDERS_PER_LAYER = 4;
const NO_SECTION = new Vector4(0, 0, 0, 1);

/** What every material reads, and the stage sets before each picture. */
export const shared = {
  section: { value: NO_SECTION.clone() },
  viewport: { value: new Vector2(1, 1) },
  pixelRatio: { value: 1 },
  near: { value: 0.01 },
};

const OVERLAY: ShaderMaterialParameters = { transparent: true, depthWrite: false };
const HIDDEN: ShaderMaterialParameters = { ...OVERLAY, depthFunc: GreaterDepth };
const ON_TOP: ShaderMaterialParameters = { ...OVERLAY, depthTest: false };

function material(
  [vertexShader, fragmentShader]: string[],
  values: Record<string, unknown>,
  settings: ShaderMaterialParameters,
): ShaderMaterial {
  const own = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value }]));
  const uniforms = { ...shared, ...own };
  return new ShaderMaterial({ vertexShader, fragmentShader, uniforms, side: DoubleSide, ...settings });
}

/** It is pushed back a little, so that whatever lies in it is drawn over it. */
export const surfaceMaterial = material(
  [shaders.PLAIN_VERTEX, shaders.SURFACE_FRAGMENT],
  { colour: FRONT_COLOUR, backColour: BACK_COLOUR },
  { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 2 },
);

export function edgeMaterial(): ShaderMaterial {
  return material([shaders.PLAIN_VERTEX, shaders.EDGE_FRAGMENT], { colour: RIM_COLOUR, opacity: 0 }, OVERLAY);
}

const made = new Map<string, Pass[]>();

/** How a layer draws one sort of mark. Hatching is under all strokes, and what the user has chosen is over them. */
export function passesOf(layer: Layer, mark: Mark, emphasis: Emphasis): Pass[] {
  const key = JSON.stringify([layer, mark, emphasis]);
  const band = emphasis === "chosen" && mark !== "triangles" ? 2 : Number(mark !== "triangles");
  const first = 1 + (band * (TOP_LEVEL + 1) + layer.level) * ORDERS_PER_LAYER;
  const passes =
    made.get(key) ?? materialsOf(layer, mark, emphasis).map((material, i) => ({ material, order: first + i }));
  made.set(key, passes);
  return passes;
}

function materialsOf({ colour, width, onlyInSight }: Layer, mark: Mark, emphasis: Emphasis): ShaderMaterial[] {
  const isChosen = emphasis === "chosen";
  // No section cuts away what the user has chosen.
  const own = isChosen ? { section: NO_SECTION } : {};
  const unlessMuted = (hidden: ShaderMaterial): ShaderMaterial[] =>
    onlyInSight || emphasis === "muted" ? [] : [hidden];
  const hatch = (opacity: number, settings: ShaderMaterialParameters): ShaderMaterial =>
    material([shaders.PLAIN_VERTEX, shaders.HATCH_FRAGMENT], { ...own, colour, opacity }, settings);
  const stroke = (tint: number[], radius: number, settings: ShaderMaterialParameters, reach = radius + 1) =>
    material([shaders.STROKE_VERTEX, shaders.STROKE_FRAGMENT], { ...own, colour: tint, radius, reach }, settings);
  const radius = mark === "dots" ? width / 2 + 3 : width / 2;
  if (mark === "triangles") {
    return isChosen ? [hatch(0.35, ON_TOP)] : [...unlessMuted(hatch(0.25, HIDDEN)), hatch(0.85, OVERLAY)];
  }
  if (mark === "arrows") {
    return [stroke(colour, radius, { ...OVERLAY, defines: { ARROW: true } }, ARROW_PIXELS)];
  }
  if (mark === "rings") {
    const ring = { ...ON_TOP, defines: { RING: true } };
    return [stroke(RIM_COLOUR, 2, ring, RING_PIXELS), stroke(colour, 1.25, ring, RING_PIXELS)];
  }
  if (isChosen) {
    const halo = [stroke(RIM_COLOUR, radius + 3.5, ON_TOP), stroke(HALO_COLOUR, radius + 2.5, ON_TOP)];
    return [...halo, stroke(colour, radius + 0.5, ON_TOP)];
  }
  const hidden = stroke(colour, Math.max(1.25, 0.6 * radius), { ...HIDDEN, defines: { DASHED: true } });
  return [...unlessMuted(hidden), stroke(RIM_COLOUR, radius + 0.8, OVERLAY), stroke(colour, radius, OVERLAY)];
}
