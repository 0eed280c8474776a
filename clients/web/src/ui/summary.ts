import type { Verdict } from "morsedaemon/browser";
import type { Figures } from "../model/figures.js";
import { LAYERS } from "../model/layers.js";
import { SMALL_MESH_FACES } from "../model/method.js";
import type { Model } from "../model/model.js";
import { count, measure, sentence, whole } from "../model/words.js";
import { BACK_COLOUR, FRONT_COLOUR } from "../scene/materials.js";
import { byId, element, paint, setChildren, setText } from "./dom.js";

export type ShownVerdict = Pick<Verdict, "solid" | "headline" | "reason">;

/** A verdict with a doubt, such as "out of date", has no colour. */
export function showVerdict(name: string, { solid, headline, reason }: ShownVerdict, doubt: string): void {
  const tone = solid === undefined ? "unknown" : solid ? "good" : "bad";
  const gloss = solid ? "It is watertight, and nowhere passes through itself." : "";
  byId("verdict").dataset.tone = doubt ? "stale" : tone;
  setText(byId("doubt"), doubt);
  setText(byId("headline"), headline);
  setText(byId("detail"), reason ? sentence(reason) : gloss);
  document.title = `${name}: ${headline}${doubt && ` (${doubt})`}`;
}

export function paintLegend(): void {
  const layers = { ...LAYERS, front: { colour: FRONT_COLOUR }, back: { colour: BACK_COLOUR } };
  for (const swatch of document.querySelectorAll<HTMLElement>("[data-layer]")) {
    paint(swatch, layers[swatch.dataset.layer as keyof typeof layers].colour);
  }
}

/** The facts and the notes. */
export function showSummary(model: Model, notes: string[]): void {
  const figures = model.figures;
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

function factsOf({ parts: [{ mesh }, ...others], listing }: Model, figures: Figures): [string, string][] {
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
    ["Volume", measured(listing?.verdict.volume)],
    ["Area", measured(figures.area)],
    ["Betti numbers", `(${figures.triple("betti").join(", ")})`],
    ["Torsion", figures.torsion],
  ];
}
