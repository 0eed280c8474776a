import { Line3, Triangle, Vector3, type Matrix4 } from "three";
import { Trace } from "../mesh/trace.js";
import type { Place } from "../model/listing.js";

const REACH_PIXELS = 12;

/**
 * The place whose marker is nearest to a point of the canvas, if any is near. Strokes come before hatching. `project`
 * takes a point in a part's local coordinates to the canvas, unless it is out of sight or cut away.
 */
export function pick(
  places: Place[],
  pointer: Vector3,
  project: (point: Vector3, placement: Matrix4) => Vector3 | undefined,
): { place: Place; placement: Matrix4 } | undefined {
  let best: { place: Place; placement: Matrix4 } | undefined;
  let least = REACH_PIXELS;
  for (const place of places) {
    const trace = new Trace(place.part.mesh);
    trace.add(place.shape);
    for (const placement of place.part.placements) {
      const distance = distanceTo(trace, place, pointer, (point) => point && project(point, placement));
      if (distance < least) {
        least = distance;
        best = { place, placement };
      }
    }
  }
  return best;
}

function distanceTo(
  trace: Trace,
  { part }: Place,
  pointer: Vector3,
  project: (point?: Vector3) => Vector3 | undefined,
): number {
  let least = Infinity;
  const segments = trace.lines.concat(trace.dots);
  for (let i = 0; i < segments.length; i += 6) {
    const [from, to] = [i, i + 3].map((start) => project(new Vector3().fromArray(segments, start)));
    if (from && to) {
      const nearest = from.equals(to) ? from : new Line3(from, to).closestPointToPoint(pointer, true, new Vector3());
      least = Math.min(least, nearest.distanceTo(pointer));
    }
  }
  for (let i = 0; i < trace.triangles.length && least >= REACH_PIXELS; i += 3) {
    const [a, b, c] = trace.triangles.slice(i, i + 3).map((slot) => project(part.mesh.pointAt(slot)));
    if (
      a &&
      b &&
      c &&
      new Triangle(a, b, c).closestPointToPoint(pointer, new Vector3()).distanceTo(pointer) < REACH_PIXELS
    ) {
      least = REACH_PIXELS - 1;
    }
  }
  return least;
}
