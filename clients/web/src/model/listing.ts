// The daemon's list of problems, with each place on its part. The page knows no kind, and shows each as it is told.
import {
  float64s,
  Severity,
  uint32s,
  type GetProblemsResponse,
  type ProblemKind,
  type ProblemPlace,
  type Verdict,
} from "morsedaemon/browser";
import type { Shape } from "../mesh/trace.js";
import { TOP_LEVEL, type Layer } from "./layers.js";
import type { Part } from "./part.js";

/** One thing that the user can step to. */
export interface Place extends Pick<ProblemPlace, "message" | "position" | "cut"> {
  part: Part;
  shape: Shape;
}

/** All of one kind, in all parts. */
export interface Row extends Pick<ProblemKind, "kind" | "title" | "explanation" | "count" | "fixes"> {
  /** Nothing is wrong with it. */
  isFeature: boolean;
  layer: Layer;
  places: Place[];
}

export interface Listing {
  /** Of the first part. Only a model of one part is ever edited. */
  revision: bigint;
  verdict: Verdict;
  rows: Row[];
  /** Empty unless there are several. */
  parts: { part: Part; verdict: Verdict }[];
}

const LINE_PIXELS = 4;
const MOST_LOOPS = 100;
/** More than the daemon gives by default, which suits a mesh that is being edited. */
const AT_REST = { places: 10_000, elements: 200_000 };

export async function fetchListing(parts: Part[], isEdited: boolean, signal: AbortSignal): Promise<Listing> {
  const { stamp, verdict, kinds, partVerdicts } = await ask(parts, isEdited ? {} : AT_REST, signal);
  return {
    revision: stamp?.revision ?? 0n,
    verdict: verdict as Verdict,
    rows: kinds.map((kind, rank) => rowOf(kind, rank, parts)),
    parts: partVerdicts.map((verdict, index) => ({ part: parts[index], verdict })),
  };
}

/** It takes a pass over the mesh. Asked for no places, the daemon gives them for the loops alone. */
export async function fetchLoops(parts: Part[], signal: AbortSignal): Promise<Row[]> {
  const { kinds } = await ask(parts, { places: 0, handles: MOST_LOOPS }, signal);
  return kinds.map((kind, rank) => rowOf(kind, rank, parts)).filter((row) => row.places.length > 0);
}

function ask(
  [first, ...others]: Part[],
  limits: { places?: number; elements?: number; handles?: number },
  signal: AbortSignal,
): Promise<GetProblemsResponse> {
  return first.remote.problems({ ...limits, otherParts: others.map((part) => part.remote.name) }, signal);
}

/** The worst kind is drawn on top. */
function rowOf({ colour, severity, places, ...words }: ProblemKind, rank: number, parts: Part[]): Row {
  const { red = 0, green = 0, blue = 0 } = colour ?? {};
  return {
    ...words,
    isFeature: severity === Severity.INFO,
    layer: { colour: [red, green, blue], width: LINE_PIXELS, level: TOP_LEVEL - 1 - rank },
    places: places.map(({ message, position, cut, part, vertices, edges, faces, curve }) => ({
      message,
      position,
      cut,
      part: parts[part],
      shape: { vertices: uint32s(vertices), edges: uint32s(edges), faces: uint32s(faces), curve: float64s(curve) },
    })),
  };
}
