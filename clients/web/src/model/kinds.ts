/** What the page calls each kind of thing that it marks, and how it draws it. */

export interface Layer {
  /** Red, green and blue in sRGB, from 0 to 1. */
  colour: [number, number, number];
  /** Of its lines, in pixels. */
  width: number;
  /** Not drawn where the surface hides it, for it covers the whole mesh. */
  onlyInSight?: boolean;
}

/** The Blender add-on's layers, under its names. A test holds the two to the same colours. */
export const SHARED_LAYERS = {
  shells: { colour: [0.55, 0.35, 0.95], width: 3 },
  touching: { colour: [1.0, 0.72, 0.72], width: 2 },
  holes: { colour: [0.34, 0.71, 0.91], width: 4 },
  cracks: { colour: [0.55, 1.0, 0.75], width: 4 },
  loose: { colour: [0.94, 0.89, 0.26], width: 3 },
  zero_area: { colour: [0.7, 0.85, 0.1], width: 3 },
  flipped: { colour: [0.0, 0.45, 0.7], width: 3 },
  handles: { colour: [0.0, 0.62, 0.45], width: 5 },
  crossings: { colour: [1.0, 0.1, 0.25], width: 4 },
  pinches: { colour: [0.8, 0.47, 0.65], width: 4 },
  non_manifold: { colour: [0.84, 0.37, 0.0], width: 6 },
} satisfies Record<string, Layer>;

/** In the order of drawing, so the worst is on top. */
export const LAYERS = {
  mended: { colour: [0.2, 0.75, 0.3], width: 2 },
  cavities: { colour: [0.45, 0.55, 0.65], width: 2 },
  frame: { colour: [0.95, 0.65, 0.1], width: 3, onlyInSight: true },
  vertex_flow: { colour: [0.1, 0.25, 0.75], width: 2, onlyInSight: true },
  face_flow: { colour: [0.0, 0.42, 0.3], width: 2, onlyInSight: true },
  ...SHARED_LAYERS,
  critical: { colour: [0.85, 0.1, 0.75], width: 6 },
} satisfies Record<string, Layer>;

export type LayerName = keyof typeof LAYERS;

export interface Kind {
  title: string;
  layer?: LayerName;
  explanation: string;
  /** Nothing is wrong with it. */
  isFeature?: boolean;
}

const kind = (title: string, layer: LayerName | undefined, explanation: string): Kind => ({
  title,
  layer,
  explanation,
});
const feature = (...parts: Parameters<typeof kind>): Kind => ({ ...kind(...parts), isFeature: true });

/** By diagnostic code, kind of gap or kind of loop, in the order of the list. */
export const KINDS: Record<string, Kind> = {
  "non-manifold-edge": kind("Non-manifold edges", "non_manifold", "More than two faces meet at an edge."),
  "non-manifold-vertex": kind("Pinched vertices", "pinches", "Faces touch at a vertex without sharing an edge."),
  "duplicate-face": kind("Duplicate faces", "non_manifold", "Another face has the same corners."),
  "non-orientable": kind("One-sided surfaces", undefined, "Like a Möbius strip, it has no inside and outside."),
  twist: kind("Twists", "handles", "Along this loop the surface turns over."),
  "expectation-failed": kind("Unmet expectations", undefined, "The mesh is not what its author said it should be."),
  torsion: kind("Torsion", undefined, "This surface cannot lie in space without passing through itself."),
  crack: kind("Cracks", "cracks", "Open edges run along each other, unwelded."),
  "t-junction": kind("T-junctions", "cracks", "A vertex lies on an open edge that does not end at it."),
  hole: kind("Holes", "holes", "Surface is missing within this rim."),
  fin: kind("Fins", "holes", "A flap of surface with no thickness sticks out."),
  border: kind("Open borders", "holes", "An open sheet ends here, so there is no hole to fill."),
  "boundary-edge": kind("Open edges", "holes", "A face has no neighbour across this edge."),
  "inconsistent-winding": kind(
    "Normals disagree",
    "flipped",
    "The faces on the two sides of an edge point opposite ways.",
  ),
  crossing: kind(
    "Crossings",
    "crossings",
    "Faces pass through each other. Move them apart, or unite them by a Boolean.",
  ),
  "self-intersection": kind("Crossing faces", "crossings", "A face passes through another."),
  "inside-out": kind("Inside-out shells", "shells", "This shell's normals point inward."),
  "buried-shell": kind("Buried shells", "shells", "This shell lies within the material, and points outward."),
  touch: kind("Places that touch", "touching", "Faces meet here without being joined."),
  "touching-faces": kind("Touching faces", "touching", "A face meets another without being joined to it."),
  "zero-area-face": kind("Faces of no area", "zero_area", "This face's corners are all on one line."),
  "degenerate-face": kind("Degenerate faces", "loose", "This face has fewer than three corners."),
  "wire-edge": kind("Loose edges", "loose", "This edge belongs to no face."),
  "loose-vertex": kind("Loose vertices", "loose", "This vertex is on no edge."),
  handle: feature("Handles", "handles", "Each loop goes round a handle: a tunnel or a bridge, as on a mug."),
  cavity: feature("Cavities", "cavities", "A sealed hollow within the material."),
};

/** A later daemon may have codes that this page does not know. */
export function kindOf(name: string): Kind {
  return Object.hasOwn(KINDS, name) ? KINDS[name] : kind(name, "loose", "");
}
