import type { Figures } from "../model/figures.js";
import { SMALL_MESH_FACES } from "../model/method.js";
import type { Model } from "../model/model.js";
import { count, measure, whole } from "../model/words.js";
import { byId, element, setChildren, setText } from "./dom.js";

const LOGGED_CHANGES = 3;

/** The verdict, the facts and the notes. */
export function showSummary(model: Model, notes: string[]): void {
  const figures = model.figures;
  const { tone, headline, detail } = figures.verdict;
  byId("verdict").dataset.tone = tone;
  setText(byId("headline"), headline);
  setText(byId("detail"), detail);
  const facts = factsOf(model, figures).filter(([, value]) => value);
  setChildren(
    byId("facts"),
    facts.flatMap(([name, value]) => [element("dt", name), element("dd", value)]),
  );
  setChildren(
    byId("notes"),
    [model.trouble, ...notes].filter(Boolean).map((note) => element("li", note)),
  );

  const [vertices, edges, faces] = figures.triple("critical");
  const cells = [count(vertices, "vertex", "vertices"), count(edges, "edge"), count(faces, "face")];
  setText(byId("critical-count"), `Critical: ${cells.join(", ")}`);
  byId<HTMLInputElement>("arrows").disabled = !model.isSmall;
  const limit = `Above ${whole(SMALL_MESH_FACES)} faces there are no arrows, and the frame lacks its dead ends.`;
  setText(byId("method-limit"), model.isSmall ? "" : limit);
}

export function logChange(label: string, changes: string[]): void {
  const entry = element("li", "");
  const time = new Date().toLocaleTimeString([], { hourCycle: "h23" });
  const heading = element("small", label ? `${time}, ${label}` : time);
  entry.append(heading, ...changes.map((change) => element("span", change)));
  byId("log").prepend(entry);
  byId("log").children.item(LOGGED_CHANGES)?.remove();
  byId("changes").hidden = false;
}

export function clearLog(): void {
  byId("log").replaceChildren();
  byId("changes").hidden = true;
}

function factsOf({ parts: [{ mesh }, ...others] }: Model, figures: Figures): [string, string][] {
  const measured = (value: number | undefined): string => (value === undefined ? "" : measure(value, 6));
  const crosscaps = figures.sum((summary) => summary.crosscaps);
  // In the mesh's own coordinates, as the volume is. Several parts have none in common.
  const box = mesh.box.clone().applyMatrix4(mesh.toDocument);
  const size = box.isEmpty() || others.length > 0 ? [] : box.max.clone().sub(box.min).toArray();
  return [
    ["Genus (handles)", whole(figures.sum((summary) => summary.genus))],
    ["Cross-caps", crosscaps ? whole(crosscaps) : ""],
    ["Components (pieces)", whole(figures.sum((summary) => summary.components))],
    ["Faces", whole(figures.sum((summary) => summary.faces))],
    ["Size", size.map((length) => measure(length)).join(" × ")],
    ["Volume", measured(figures.volume)],
    ["Area", measured(figures.area)],
    ["Betti numbers", `(${figures.triple("betti").join(", ")})`],
    ["Torsion", figures.torsion],
  ];
}
