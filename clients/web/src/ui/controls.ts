import { Vector3 } from "three";
import type { Stage } from "../scene/stage.js";
import { byId } from "./dom.js";
import type { ProblemList } from "./problems.js";

const TURN = Math.PI / 18;
const SHIFT = 0.04;
const ZOOM = 1.25;
/** A press that travels further is a drag. */
const CLICK_PIXELS = 4;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The buttons, keys and clicks that move the picture. */
export function bindControls(stage: Stage, list: ProblemList, turnRepair: () => void): void {
  bindTools(stage);
  bindClicks(stage, list);
  const keys: Record<string, () => void> = {
    n: () => list.step(1),
    p: () => list.step(-1),
    f: () => stage.fit(),
    s: () => byId("section").click(),
    b: turnRepair,
    escape: () => list.choose(undefined),
    "+": () => stage.rig.orbit(0, 0, 1 / ZOOM),
    "=": () => stage.rig.orbit(0, 0, 1 / ZOOM),
    "-": () => stage.rig.orbit(0, 0, ZOOM),
  };
  document.addEventListener("keydown", (event) => {
    const isTyping = (event.target as Element).matches("select, input[type=password]");
    if (!isTyping && !event.ctrlKey && !event.metaKey && !event.altKey) {
      keys[event.key.toLowerCase()]?.();
    }
  });
  byId("canvas").addEventListener("keydown", (event) => {
    if (event.key in ARROWS && !event.altKey && !event.metaKey) {
      const [right, up] = ARROWS[event.key];
      event.preventDefault();
      if (event.shiftKey) {
        stage.rig.pan(SHIFT * right, SHIFT * up);
      } else {
        stage.rig.orbit(TURN * right, TURN * up);
      }
    }
  });
}

/** Flying to a place moves the section. */
export function showSection({ section }: Stage): void {
  if (section) {
    byId<HTMLInputElement>("depth").valueAsNumber = 100 * section.share;
  }
}

export function setUp(stage: Stage, axis: string): void {
  byId<HTMLSelectElement>("up").value = axis;
  stage.reset(axis === "Z");
}

function bindTools(stage: Stage): void {
  const axis = byId<HTMLSelectElement>("axis");
  const depth = byId<HTMLInputElement>("depth");
  const edges = byId<HTMLInputElement>("edges");
  const cut = (isOn: boolean): void => {
    stage.section = isOn ? { axis: Number(axis.value), share: depth.valueAsNumber / 100 } : undefined;
    byId("section").ariaPressed = `${isOn}`;
    byId("cut").hidden = !isOn;
    stage.redraw();
  };
  byId("section").onclick = () => {
    // The axis nearest to the line of sight, so that the user looks into the cut.
    const nearness = [0, 1, 2].map((each) => Math.abs(stage.axis(each).dot(stage.rig.direction)));
    axis.selectedIndex = nearness.indexOf(Math.max(...nearness));
    cut(!stage.section);
  };
  axis.onchange = depth.oninput = () => cut(true);
  byId("fit").onclick = () => stage.fit();
  byId("up").onchange = () => setUp(stage, byId<HTMLSelectElement>("up").value);
  edges.onchange = () => {
    stage.hasEdges = edges.checked;
    stage.redraw();
  };
}

function bindClicks(stage: Stage, list: ProblemList): void {
  const pressed = new Vector3();
  byId("canvas").addEventListener("pointerdown", (event) => pressed.set(event.offsetX, event.offsetY, 0));
  byId("canvas").addEventListener("click", ({ offsetX, offsetY }) => {
    if (pressed.distanceTo(new Vector3(offsetX, offsetY, 0)) <= CLICK_PIXELS) {
      const hit = stage.pick(list.places, offsetX, offsetY);
      list.choose(hit?.place);
      if (hit) {
        stage.flyTo(hit.place, hit.placement);
      }
    }
  });
}
