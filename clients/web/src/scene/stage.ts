import { Box3, MathUtils, Matrix3, Matrix4, Plane, Scene, Sphere, Vector3, WebGLRenderer } from "three";
import { surroundings, Trace } from "../mesh/trace.js";
import type { Place } from "../model/listing.js";
import type { Model } from "../model/model.js";
import { NO_MARKING } from "./marking.js";
import { shared } from "./materials.js";
import { PartView } from "./part-view.js";
import { pick } from "./picking.js";
import { Rig } from "./rig.js";

/** A plane across one of the model's axes, at a share of its extent. The side towards the camera is cut away. */
export interface Section {
  axis: number;
  share: number;
}

const FIRST_DIRECTION = new Vector3(0.55, 0.5, 1).normalize();
/** A place is shown with this many times its own size round it, and at least this many faces. */
const ROOM_PER_SIZE = 2.2;
const ROOM_IN_FACES = 7;
const LONE_POINT_ROOM = 0.1;
const SAMPLED_VERTICES = 100_000;
const FIT_MARGIN = 1.05;
/** A model that has grown or shrunk by more than this factor is shown anew. */
const MOST_GROWTH = 2;
/** So is one that has left the point looked at, by more than this share of the camera's distance. */
const MOST_DRIFT = 0.1;
/** Rounding would speckle a face that lies in the section. So the cut is nearer, by this share of the scene's depth. */
const SECTION_CLEARANCE = 1e-4;

/** The picture. Its own coordinates have the model roughly in the unit ball, and y up. */
export class Stage {
  readonly rig: Rig;
  marking = NO_MARKING;
  section?: Section;
  hasEdges = true;
  readonly #renderer: WebGLRenderer;
  readonly #scene = new Scene();
  #model?: Model;
  #views: PartView[] = [];
  /** Kept from model to model, so that the camera stays where it is in the file's coordinates. */
  #frame?: Matrix4;
  /** Round the model in the last picture, on the stage. */
  #lastBox = new Box3();
  #isZUp = true;
  #isDue = false;

  /** Throws if the browser has no WebGL 2. */
  constructor(private readonly canvas: HTMLCanvasElement) {
    this.#renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.#scene.matrixAutoUpdate = false;
    this.rig = new Rig(canvas, () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(canvas);
    canvas.addEventListener("webglcontextrestored", () => this.redraw());
  }

  show(model: Model | undefined): void {
    if (model !== this.#model) {
      this.#model = model;
      this.#views.forEach((view) => view.dispose());
      this.#views = model?.parts.map((part) => new PartView(part)) ?? [];
      this.#views.forEach((view) => this.#scene.add(view.root));
    }
    this.redraw();
  }

  /** The next picture starts from afar. */
  reset(isZUp: boolean): void {
    this.#isZUp = isZUp;
    this.#frame = undefined;
    this.redraw();
  }

  /** Which way one of the model's axes points on the stage. */
  axis(axis: number): Vector3 {
    return new Vector3().setComponent(axis, 1).transformDirection(this.#scene.matrix);
  }

  fit(): void {
    this.rig.flyTo(this.#snugBall(), this.rig.direction);
  }

  /** Looks at a place from the side that it faces. A section moves to just in front of it. */
  flyTo({ part, shape }: Place, placement = part.placements[0]): void {
    const box = new Trace(part.mesh).add(shape);
    if (box.isEmpty()) {
      return;
    }
    const toStage = this.#scene.matrix.clone().multiply(placement);
    const { normal, faceSize } = surroundings(part.mesh, shape);
    const ball = box.getBoundingSphere(new Sphere());
    const outward = ball.center.clone().sub(part.mesh.box.getCenter(new Vector3())).normalize();
    const facing = normal.multiplyScalar(normal.dot(outward) < -0.5 ? -1 : 1).addScaledVector(outward, 0.6);
    facing.applyMatrix3(new Matrix3().getNormalMatrix(toStage)).normalize();
    ball.radius = Math.max(ROOM_PER_SIZE * ball.radius, ROOM_IN_FACES * faceSize) || LONE_POINT_ROOM;
    ball.applyMatrix4(toStage);
    ball.radius = Math.min(ball.radius, this.#ball().radius);

    // A little from the side, so that what stands out of the surface is not seen end on.
    const direction = facing.addScaledVector(FIRST_DIRECTION, 0.45).normalize();
    this.rig.flyTo(ball, direction);
    this.#cutBefore(box.applyMatrix4(placement), direction);
  }

  pick(places: Place[], x: number, y: number): ReturnType<typeof pick> {
    const plane = this.#plane();
    return pick(places, new Vector3(x, y, 0), (point, placement) => {
      const staged = point.applyMatrix4(placement).applyMatrix4(this.#scene.matrix);
      const isKept = !plane || plane.distanceToPoint(staged) >= 0;
      const seen = staged.project(this.rig.camera);
      const { clientWidth, clientHeight } = this.canvas;
      return isKept && Math.abs(seen.z) <= 1
        ? seen.set(((1 + seen.x) * clientWidth) / 2, ((1 - seen.y) * clientHeight) / 2, 0)
        : undefined;
    });
  }

  /** Any number of calls make one picture, and nothing is drawn while nothing changes. */
  redraw(): void {
    this.canvas.ariaBusy = "true";
    if (!this.#isDue) {
      this.#isDue = true;
      requestAnimationFrame(() => this.#draw());
    }
  }

  #draw(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const camera = this.rig.camera;
    const viewport = shared.viewport.value;
    if (viewport.x !== width || viewport.y !== height || shared.pixelRatio.value !== devicePixelRatio) {
      this.#renderer.setDrawingBufferSize(width, height, devicePixelRatio);
      viewport.set(width, height);
      shared.pixelRatio.value = devicePixelRatio;
      camera.aspect = width / Math.max(1, height);
    }
    this.#keepFrame();
    this.rig.prepare(this.#ball());
    const plane = this.#plane()?.applyMatrix4(camera.matrixWorldInverse) ?? new Plane(new Vector3(), 1);
    shared.section.value.set(plane.normal.x, plane.normal.y, plane.normal.z, plane.constant);
    shared.near.value = camera.near;

    const pixel = (2 * this.rig.distance) / (camera.projectionMatrix.elements[5] * height);
    const pixelInModel = this.hasEdges ? pixel / this.#scene.matrix.getMaxScaleOnAxis() : 0;
    this.#views.forEach((view) => view.update(this.marking, pixelInModel));
    if (this.#model) {
      // The benchmark reads this: all is done but the drawing.
      performance.clearMarks("picture");
      performance.mark("picture");
    }
    this.#renderer.render(this.#scene, camera);
    this.#isDue = false;
    this.canvas.ariaBusy = "false";
    if (this.rig.isFlying) {
      this.redraw();
    }
  }

  /** The first model that has a size sets the frame, and so does any that would be out of the picture. */
  #keepFrame(): void {
    const box = this.#model?.box ?? new Box3();
    const ball = box.getBoundingSphere(new Sphere());
    if (ball.radius > 0) {
      if (!this.#frame || this.#hasLeft(box.clone().applyMatrix4(this.#frame))) {
        this.#setFrame(ball, this.#frame ? this.rig.direction : FIRST_DIRECTION);
      }
      this.#lastBox = box.applyMatrix4(this.#scene.matrix);
    }
  }

  /** The user may look away from the model. Only the model's own going counts. */
  #hasLeft(box: Box3): boolean {
    const { radius } = box.getBoundingSphere(new Sphere());
    const isLookedAt = (each: Box3): boolean => each.distanceToPoint(this.rig.target) <= MOST_DRIFT * this.rig.distance;
    const hasDrifted = isLookedAt(this.#lastBox) ? !isLookedAt(box) : !box.intersectsBox(this.#lastBox);
    return hasDrifted || radius > MOST_GROWTH || radius < 1 / MOST_GROWTH;
  }

  #setFrame({ center, radius }: Sphere, direction: Vector3): void {
    this.#frame = new Matrix4()
      .makeRotationX(this.#isZUp ? -Math.PI / 2 : 0)
      .scale(new Vector3().setScalar(1 / radius))
      .multiply(new Matrix4().makeTranslation(center.negate()));
    this.#scene.matrix.copy(this.#frame);
    this.#scene.matrixWorldNeedsUpdate = true;
    this.rig.flyTo(this.#snugBall(), direction, true);
  }

  #ball(): Sphere {
    const ball = this.#model?.box.applyMatrix4(this.#scene.matrix).getBoundingSphere(new Sphere());
    return ball && ball.radius > 0 ? ball : new Sphere(new Vector3(), 1);
  }

  /** The ball round a box is up to √3 times as wide as that round the mesh in it. */
  #snugBall(): Sphere {
    const ball = this.#ball();
    const places = this.#model?.parts.flatMap(({ mesh, placements }) => placements.map((place) => ({ mesh, place })));
    let furthest = 0;
    for (const { mesh, place } of places ?? []) {
      const toStage = this.#scene.matrix.clone().multiply(place);
      const vertices = mesh.positions.length / 3;
      for (let slot = 0; slot < vertices; slot += Math.ceil((vertices * (places?.length ?? 1)) / SAMPLED_VERTICES)) {
        furthest = Math.max(furthest, mesh.pointAt(slot)?.applyMatrix4(toStage).distanceTo(ball.center) ?? 0);
      }
    }
    ball.radius = FIT_MARGIN * Math.max(furthest, ball.radius / Math.sqrt(3));
    return ball;
  }

  #plane(): Plane | undefined {
    if (!this.section || !this.#model) {
      return undefined;
    }
    const { min, max } = this.#model.box;
    const { axis, share } = this.section;
    const at = MathUtils.lerp(min.getComponent(axis), max.getComponent(axis), share);
    const normal = this.axis(axis);
    const point = new Vector3().addVectors(min, max).divideScalar(2).setComponent(axis, at);
    const away = normal.dot(this.rig.direction) > 0 ? normal.negate() : normal;
    const plane = new Plane().setFromNormalAndCoplanarPoint(away, point.applyMatrix4(this.#scene.matrix));
    plane.constant += SECTION_CLEARANCE * (1 + this.rig.distance);
    return plane;
  }

  #cutBefore(place: Box3, direction: Vector3): void {
    if (this.section && this.#model) {
      const axis = this.section.axis;
      const [min, max] = [this.#model.box.min, this.#model.box.max].map((corner) => corner.getComponent(axis));
      const side = Math.sign(this.axis(axis).dot(direction));
      const front = (side > 0 ? place.max : place.min).getComponent(axis);
      this.section.share = MathUtils.clamp(MathUtils.inverseLerp(min, max, front) + 0.002 * side, 0, 1);
    }
  }
}
