import { ShapeUtils, Vector2, Vector3 } from "three";

/** Twice the polygon's area, along its normal. */
export function areaVector(corners: Uint32Array, positions: Float32Array): Vector3 {
  const first = new Vector3().fromArray(positions, 3 * corners[0]);
  const sum = new Vector3();
  const from = new Vector3();
  const to = new Vector3();
  for (let i = 2; i < corners.length; i++) {
    from.fromArray(positions, 3 * corners[i - 1]).sub(first);
    to.fromArray(positions, 3 * corners[i]).sub(first);
    sum.add(from.cross(to));
  }
  return sum;
}

/** Writes a polygon's triangles, wound as it is, into room for two fewer than it has corners. */
export function triangulate(corners: Uint32Array, positions: Float32Array, out: Uint32Array): void {
  const normal = areaVector(corners, positions);
  if (isFan(corners, positions, normal)) {
    for (let i = 2; i < corners.length; i++) {
      out[3 * i - 6] = corners[0];
      out[3 * i - 5] = corners[i - 1];
      out[3 * i - 4] = corners[i];
    }
    return;
  }

  const helper = Math.abs(normal.normalize().x) < 0.5 ? new Vector3(1, 0, 0) : new Vector3(0, 1, 0);
  const right = helper.cross(normal).normalize();
  const up = normal.clone().cross(right);
  const point = new Vector3();
  const flat = Array.from(corners, (corner) => {
    point.fromArray(positions, 3 * corner);
    return new Vector2(point.dot(right), point.dot(up));
  });
  const ears = ShapeUtils.triangulateShape([...flat], []);
  out.fill(0);
  ears.slice(0, corners.length - 2).forEach((ear, index) => {
    const wound = ShapeUtils.isClockWise(ear.map((i) => flat[i])) ? ear.reverse() : ear;
    wound.forEach((i, place) => (out[3 * index + place] = corners[i]));
  });
}

/** Whether no triangle from the first corner is turned over. That is so of every convex polygon. */
function isFan(corners: Uint32Array, positions: Float32Array, normal: Vector3): boolean {
  const triangle = Uint32Array.of(corners[0], 0, 0);
  for (let i = 2; i < corners.length; i++) {
    triangle[1] = corners[i - 1];
    triangle[2] = corners[i];
    if (areaVector(triangle, positions).dot(normal) < 0) {
      return false;
    }
  }
  return true;
}
