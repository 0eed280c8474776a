import type { Client } from "morsedaemon/browser";
import type { Subject, Tone } from "./follow/audience.js";
import type { DaemonAudience } from "./follow/follower.js";
import type { Figures } from "./model/figures.js";
import type { MethodLayer } from "./model/method.js";
import { Model } from "./model/model.js";
import type { Part } from "./model/part.js";
import { whole } from "./model/words.js";
import { nextMarking } from "./scene/marking.js";
import { Stage } from "./scene/stage.js";
import { bindControls, setUp, showSection } from "./ui/controls.js";
import { byId, paint, setChildren, setText } from "./ui/dom.js";
import { ProblemList } from "./ui/problems.js";
import { RepairPanel } from "./ui/repair.js";
import { clearLog, logChange, showSummary } from "./ui/summary.js";

const METHOD_LAYERS: MethodLayer[] = ["arrows", "critical", "frame"];
/** The formats whose models usually have y up. */
const Y_UP = /gltf|glb|obj/i;

/** Keeps the picture and the panels in step with what is followed. */
export class Page implements DaemonAudience {
  current: { subject: Subject; model: Model } | undefined;
  /** Without WebGL there is none, and the rest still works. */
  readonly #stage = tryStage();
  readonly #list: ProblemList;
  readonly #repair: RepairPanel;
  #method: ReadonlySet<MethodLayer> = new Set();
  #figures?: Figures;
  #shown?: Model;
  #isDue = false;

  constructor(client: () => Client) {
    const changed = (): void => this.#refresh();
    this.#list = new ProblemList((place) => this.#stage?.flyTo(place), changed);
    this.#repair = new RepairPanel(client, () => this.current?.subject, changed);
    if (this.#stage) {
      bindControls(this.#stage, this.#list, () => this.#repair.turn());
    }
    document.querySelectorAll<HTMLElement>("[data-layer]").forEach((swatch) => paint(swatch, swatch.dataset.layer));
    byId("method").onchange = () => {
      this.#method = new Set(METHOD_LAYERS.filter((layer) => byId<HTMLInputElement>(layer).checked));
      this.#shown?.search(this.#method);
    };
  }

  /** Forgets what was shown, before something else is followed. */
  clear(): void {
    this.current?.model.dispose();
    this.current = undefined;
    this.#figures = undefined;
    this.#repair.close();
    this.#list.choose(undefined);
    clearLog();
  }

  show(subject: Subject, parts: Part[], label: string): void {
    if (!this.current && this.#stage) {
      setUp(this.#stage, Y_UP.test(subject.format) ? "Y" : "Z");
    }
    this.current?.model.dispose();
    this.current = { subject, model: new Model(parts, () => this.#refresh()) };
    setText(byId("name"), subject.name);
    this.#repair.turn(false);
    this.#tell(this.current.model.figures, label, true);
  }

  edited(label: string): void {
    if (this.current) {
      this.#tell(this.current.model.figures, label, false);
    }
  }

  status(tone: Tone, text: string): void {
    const isLost = tone === "lost";
    byId("status").dataset.tone = tone;
    setText(byId("status"), isLost ? "Not connected." : text);
    setText(byId("alert"), isLost ? `${text}${this.current ? " What you see may be out of date." : ""}` : "");
    document.body.classList.toggle("stale", isLost);
    byId("sign-in").hidden = true;
  }

  listed(names: string[], chosen: string | undefined): void {
    const all = chosen === undefined || names.includes(chosen) ? names : [chosen, ...names];
    const options = all.map((name) => new Option(name, name, name === chosen, name === chosen));
    setChildren(byId("documents"), options);
    byId("picker").hidden = all.length < 2;
  }

  refused(): void {
    this.status("lost", "The token is missing or wrong. Open the address that morsed printed, or give its token here.");
    byId("sign-in").hidden = false;
  }

  /** A new mesh is always worth a line. An edit is only if it changed more than the number of faces. */
  #tell(now: Figures, label: string, isWhole: boolean): void {
    if (this.#figures) {
      const changes = now.since(this.#figures);
      const [before, after] = [this.#figures, now].map((figures) => whole(figures.sum(({ faces }) => faces)));
      const otherwise = before === after ? "The same topology" : `Faces ${before} → ${after}, the same topology`;
      if (changes.length > 0 || isWhole) {
        logChange(label, changes.length > 0 ? changes : [otherwise]);
      }
      this.#repair.outdate();
    }
    this.#figures = now;
    this.#refresh();
  }

  /** Any number of changes make one update. */
  #refresh(): void {
    byId("panel").ariaBusy = "true";
    if (!this.#isDue) {
      this.#isDue = true;
      requestAnimationFrame(() => {
        this.#update();
        this.#isDue = false;
        byId("panel").ariaBusy = "false";
      });
    }
  }

  #update(): void {
    const model = this.#repair.after ?? this.current?.model;
    byId("panel").hidden = byId("verdict").hidden = !model;
    this.#repair.update(this.current?.model);
    if (model !== this.#shown) {
      this.#shown = model;
      model?.search(this.#method);
    }
    this.#stage?.show(model);
    if (!model || !this.current) {
      return;
    }
    const rows = model.rows;
    document.title = `${this.current.subject.name}: ${model.figures.verdict.headline}`;
    showSummary(model, this.current.subject.notes);
    this.#list.update(rows, model.isSearching);
    byId("dashes").hidden = rows.length === 0;
    setText(byId("caption"), this.#caption(model));
    if (this.#stage) {
      this.#stage.marking = nextMarking(this.#stage.marking, rows, this.#list.hidden, this.#list.chosen);
      showSection(this.#stage);
    }
  }

  #caption(model: Model): string {
    if (!this.#stage) {
      return "This browser has no WebGL 2, so there is no picture.";
    }
    const box = model.box;
    if (box.isEmpty()) {
      return "No vertex has a position, so there is nothing to draw.";
    }
    return box.min.equals(box.max) ? "All vertices are in one place." : "";
  }
}

function tryStage(): Stage | undefined {
  try {
    return new Stage(byId<HTMLCanvasElement>("canvas"));
  } catch {
    byId("tools").hidden = byId("legend").hidden = true;
    return undefined;
  }
}
