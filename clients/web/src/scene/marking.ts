import type { Shape } from "../mesh/trace.js";
import { kindOf, type LayerName } from "../model/kinds.js";
import type { Place, Row } from "../model/model.js";
import type { Part } from "../model/part.js";

/** How the markers are drawn, beyond what they mark. A change is a new object. */
export interface Marking {
  /** The kinds that are switched off. */
  hidden: string[];
  /** The kinds whose smallest places have rings. */
  ringed: string[];
  /** All but the chosen place are drawn only where they are in sight. */
  isMuted: boolean;
  chosen?: { part: Part; shape: Shape; layer: LayerName };
}

/** More places than this would hide the mesh with their rings, and the chosen one with their dashes. */
const CROWD = 50;
/** Many handles are usually meant, and one or two often not. */
const MOST_RINGED_FEATURES = 5;

export const NO_MARKING: Marking = { hidden: [], ringed: [], isMuted: false };

/** The old marking itself if that still holds, so that no marker is made again. */
export function nextMarking(
  old: Marking,
  rows: Row[],
  hidden: string[],
  choice?: { kind: string; place: Place },
): Marking {
  const shown = rows.filter(({ kind }) => !hidden.includes(kind));
  const isMuted = choice !== undefined && shown.reduce((sum, row) => sum + row.total, 0) > CROWD;
  const few = shown.filter(({ kind, total }) => total <= (kindOf(kind).isFeature ? MOST_RINGED_FEATURES : CROWD));
  const ringed = isMuted ? [] : few.map(({ kind }) => kind);
  const chosen = choice && {
    part: choice.place.part,
    shape: choice.place.finding.shape,
    layer: kindOf(choice.kind).layer ?? "loose",
  };
  const isSame = `${hidden} ${ringed} ${isMuted}` === `${old.hidden} ${old.ringed} ${old.isMuted}`;
  return isSame && chosen?.shape === old.chosen?.shape ? old : { hidden, ringed, isMuted, chosen };
}
