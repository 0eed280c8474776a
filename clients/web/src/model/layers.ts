/** How some markers are drawn. */
export interface Layer {
  /** Red, green and blue in sRGB, from 0 to 1. */
  colour: number[];
  /** Of its lines, in pixels. */
  width: number;
  /** From 0 to TOP_LEVEL. Higher ones are drawn over lower ones. */
  level: number;
  /** Not drawn where the surface hides it, for it covers the whole mesh. */
  onlyInSight?: boolean;
}

export const TOP_LEVEL = 200;

/** What the page draws besides problems, whose colours come with the daemon's list. */
export const LAYERS = {
  mended: { colour: [0.2, 0.75, 0.3], width: 2, level: 0 },
  frame: { colour: [0.95, 0.65, 0.1], width: 3, level: 1, onlyInSight: true },
  vertex_flow: { colour: [0.1, 0.25, 0.75], width: 2, level: 2, onlyInSight: true },
  face_flow: { colour: [0.0, 0.42, 0.3], width: 2, level: 3, onlyInSight: true },
  critical: { colour: [0.85, 0.1, 0.75], width: 6, level: TOP_LEVEL },
} satisfies Record<string, Layer>;
