import { MathUtils, PerspectiveCamera, Quaternion, Sphere, Spherical, Vector3 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

const FIELD_DEGREES = 35;
const FLIGHT_MS = 450;
/** Straight down, up is not defined. */
const POLE_MARGIN = 0.05;
const NEAR_PER_DISTANCE = 1 / 100;
/** Nearer than this, 32-bit positions show as steps. The model has a radius of about 1. */
const NEAREST = 1e-5;

/** The camera, and the ways to move it. */
export class Rig {
  readonly camera = new PerspectiveCamera(FIELD_DEGREES);
  readonly #controls: OrbitControls;
  #flight?: (now: number) => void;

  constructor(
    canvas: HTMLCanvasElement,
    private readonly moved: () => void,
  ) {
    this.camera.position.set(0, 0, 4);
    this.#controls = new OrbitControls(this.camera, canvas);
    this.#controls.zoomToCursor = true;
    this.#controls.minDistance = NEAREST;
    this.#controls.addEventListener("change", moved);
    this.#controls.addEventListener("start", () => (this.#flight = undefined));
  }

  get distance(): number {
    return this.#controls.getDistance();
  }

  /** The point looked at. */
  get target(): Vector3 {
    return this.#controls.target.clone();
  }

  get isFlying(): boolean {
    return this.#flight !== undefined;
  }

  /** From the point looked at towards the camera. */
  get direction(): Vector3 {
    return this.camera.position.clone().sub(this.#controls.target).normalize();
  }

  /** Moves until the ball fills the picture. */
  flyTo({ center, radius }: Sphere, direction: Vector3, isInstant = false): void {
    const half = Math.atan(Math.tan(MathUtils.degToRad(FIELD_DEGREES / 2)) * Math.min(1, this.camera.aspect));
    const distance = Math.max(NEAREST, radius / Math.sin(half));
    const from = { target: this.#controls.target.clone(), direction: this.direction, distance: this.distance };
    const turn = new Quaternion().setFromUnitVectors(from.direction, direction);
    const isStill = isInstant || matchMedia("(prefers-reduced-motion: reduce)").matches;
    const start = performance.now();
    this.#flight = (now) => {
      const share = isStill ? 1 : MathUtils.smoothstep(now - start, 0, FLIGHT_MS);
      const offset = from.direction.clone().applyQuaternion(new Quaternion().slerp(turn, share));
      this.#flight = share < 1 ? this.#flight : undefined;
      this.#controls.target.lerpVectors(from.target, center, share);
      this.#place(new Spherical().setFromVector3(offset.setLength(MathUtils.lerp(from.distance, distance, share))));
    };
    this.moved();
  }

  /** By angles in radians, and a factor on the distance. */
  orbit(right: number, up: number, zoom = 1): void {
    const offset = new Spherical().setFromVector3(this.direction);
    this.#flight = undefined;
    this.#place(offset.set(this.distance * zoom, offset.phi - up, offset.theta + right));
  }

  /** By shares of the distance. */
  pan(right: number, up: number): void {
    const shift = new Vector3(right, up, 0).multiplyScalar(this.distance).applyQuaternion(this.camera.quaternion);
    this.#flight = undefined;
    this.#controls.target.add(shift);
    this.camera.position.add(shift);
    this.#controls.update();
  }

  /** Before each picture, of a model within this ball. */
  prepare(model: Sphere): void {
    this.#flight?.(performance.now());
    const away = this.camera.position.distanceTo(model.center);
    this.camera.near = Math.max(NEAR_PER_DISTANCE * this.distance, (away - model.radius) / 2);
    this.camera.far = Math.max(2 * this.camera.near, away + 2 * model.radius);
    this.camera.updateProjectionMatrix();
    this.camera.updateMatrixWorld();
  }

  #place(offset: Spherical): void {
    offset.phi = MathUtils.clamp(offset.phi, POLE_MARGIN, Math.PI - POLE_MARGIN);
    this.camera.position.setFromSpherical(offset).add(this.#controls.target);
    this.#controls.update();
    this.moved();
  }
}
