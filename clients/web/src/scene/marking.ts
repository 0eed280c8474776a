import type { Shape } from "../mesh/trace.js";
import type { Layer } from "../model/layers.js";
import type { Place, Row } from "../model/listing.js";
import type { Part } from "../model/part.js";

/** What is marked, and how. A change is a new object. */
export interface Marking {
  /** The rows that are switched on, each with whether its smallest places have rings. */
  shown: { row: Row; hasRings: boolean; shapes: Map<Part, Shape[]> }[];
  /** All but the chosen place are drawn only where they are in sight. */
  isMuted: boolean;
  chosen?: { place: Place; layer: Layer };
}

/** More places than this would hide the mesh with their rings, and the chosen one with their dashes. */
const CROWD = 50;
/** Many handles are usually meant, and one or two often not. */
const MOST_RINGED_FEATURES = 5;

export const NO_MARKING: Marking = { shown: [], isMuted: false };

/** The old marking itself if that still holds, so that no marker is made again. */
export function nextMarking(old: Marking, rows: Row[], chosen: Marking["chosen"]): Marking {
  const hasSameRows = rows.length === old.shown.length && rows.every((row, i) => row === old.shown[i].row);
  if (hasSameRows && chosen?.place === old.chosen?.place) {
    return old;
  }
  const isMuted = chosen !== undefined && rows.reduce((sum, row) => sum + row.count, 0) > CROWD;
  const shown = rows.map((row) => ({
    row,
    hasRings: !isMuted && row.count <= (row.isFeature ? MOST_RINGED_FEATURES : CROWD),
    shapes: shapesByPart(row),
  }));
  return { shown, isMuted, chosen };
}

function shapesByPart({ places }: Row): Map<Part, Shape[]> {
  const shapes = new Map<Part, Shape[]>(places.map(({ part }) => [part, []]));
  places.forEach(({ part, shape }) => shapes.get(part)?.push(shape));
  return shapes;
}
