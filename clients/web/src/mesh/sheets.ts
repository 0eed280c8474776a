import type { LiveMesh } from "./live-mesh.js";

/**
 * The ids of the faces in the sheet of each of these faces: those reached across edges that have exactly two faces.
 * A shell's diagnostic names only one.
 */
export function sheetsOf(mesh: LiveMesh, anchors: number[]): number[][] {
  const faces = mesh.faces;
  const { starts, stars } = starsOf(mesh);
  const seen = new Uint8Array(faces.limit);

  /** Walks the smaller of the two stars, so that the tip of a large fan costs no more than its faces. */
  function across(a: number, b: number): Uint32Array {
    const [near, far] = starts[a + 1] - starts[a] <= starts[b + 1] - starts[b] ? [a, b] : [b, a];
    return stars.subarray(starts[near], starts[near + 1]).filter((face) => hasSide(faces.cornersAt(face), near, far));
  }

  return anchors.map((anchor) => {
    const sheet = [faces.slotOf(anchor)].filter((slot) => slot >= 0);
    sheet.forEach((slot) => (seen[slot] = 1));
    for (const slot of sheet) {
      faces.cornersAt(slot).forEach((corner, i, corners) => {
        const pair = across(corner, corners[(i + 1) % corners.length]);
        const other = pair[0] === slot ? pair[1] : pair[0];
        if (pair.length === 2 && !seen[other]) {
          seen[other] = 1;
          sheet.push(other);
        }
      });
    }
    return sheet.map((slot) => faces.idAt(slot));
  });
}

function hasSide(corners: Uint32Array, a: number, b: number): boolean {
  const at = corners.indexOf(a);
  return corners.length > 2 && (corners.at(at - 1) === b || corners[(at + 1) % corners.length] === b);
}

/** The faces at vertex v are `stars` from `starts[v]` to `starts[v + 1]`. */
function starsOf({ faces, positions }: LiveMesh): { starts: Uint32Array; stars: Uint32Array } {
  const starts = new Uint32Array(positions.length / 3 + 1);
  for (let slot = 0; slot < faces.limit; slot++) {
    faces.cornersAt(slot).forEach((corner) => starts[corner]++);
  }
  for (let vertex = 1; vertex < starts.length; vertex++) {
    starts[vertex] += starts[vertex - 1];
  }
  const stars = new Uint32Array(starts[starts.length - 1]);
  for (let slot = 0; slot < faces.limit; slot++) {
    faces.cornersAt(slot).forEach((corner) => (stars[--starts[corner]] = slot));
  }
  return { starts, stars };
}
