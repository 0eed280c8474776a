import { ConnectError, type Client, type RepairPreview } from "morsedaemon/browser";
import type { Subject } from "../follow/audience.js";
import { Figures } from "../model/figures.js";
import { kindOf } from "../model/kinds.js";
import { Model } from "../model/model.js";
import { Part } from "../model/part.js";
import { whole } from "../model/words.js";
import { byId, element, setChildren, setText } from "./dom.js";

const PROMISE = "It works on a copy. The original is never changed.";
/** A download that has not begun when its address is revoked would fail. */
const KEEP_DOWNLOAD_MS = 60_000;

/** The preview of a repair: before and after, what it did, and the download. */
export class RepairPanel {
  #call?: AbortController;
  #preview?: { outcome: RepairPreview; model: Model; subject: Subject };
  #isAfter = false;

  constructor(
    private readonly client: () => Client,
    private readonly subject: () => Subject | undefined,
    private readonly changed: () => void,
  ) {
    byId("start-repair").onclick = () => void this.#run();
    byId("end-repair").onclick = () => {
      this.close();
      byId("start-repair").focus();
    };
    byId("before").onclick = () => this.turn(false);
    byId("after").onclick = () => this.turn(true);
    byId("download").onclick = () => void this.#download();
    byId("fill").onchange = byId("buried").onchange = () => this.#call && void this.#run();
    this.#say(PROMISE);
  }

  /** The repaired model, while that is the one to show. */
  get after(): Model | undefined {
    return this.#isAfter ? this.#preview?.model : undefined;
  }

  update(original: Model | undefined): void {
    const figures = original?.figures ?? new Figures([]);
    const hasSurface = !original?.box.isEmpty() && figures.sum(({ faces }) => faces) > 0;
    const isNeeded = hasSurface && (figures.verdict.tone !== "good" || figures.codes.some((code) => code !== "cavity"));
    byId("repair").hidden = !isNeeded && !this.#call;
    byId("buried-choice").hidden = figures.count("buried-shell") === 0 && !this.#leaves("buried-shell");
    byId("fill-choice").hidden = figures.count("boundary-edge") === 0;
    byId("end-repair").hidden = !this.#call;
    byId("preview").hidden = byId("switch").hidden = !this.#preview;
    byId("mended").hidden = byId("previewed").hidden = !this.after;
    byId("before").ariaPressed = `${!this.#isAfter}`;
    byId("after").ariaPressed = `${this.#isAfter}`;
    byId("start-repair").className = this.#preview ? "" : "primary";
    setText(byId("start-repair"), this.#preview ? "Repair again" : "Preview a repair");
    setText(byId("end-repair"), this.#preview ? "Close" : "Cancel");
  }

  turn(isAfter = !this.#isAfter): void {
    this.#isAfter = isAfter;
    this.changed();
  }

  /** The original has changed. */
  outdate(): void {
    if (this.#preview) {
      this.#say("The mesh has changed since. This is the repair of an earlier version.");
    }
  }

  close(message = PROMISE): void {
    this.#call?.abort();
    this.#call = undefined;
    this.#preview?.model.dispose();
    this.#preview = undefined;
    this.#say(message);
    setText(byId("saved"), "");
    this.changed();
  }

  #leaves(code: string): boolean {
    return this.#preview?.outcome.left.some((left) => left.code === code) ?? false;
  }

  #say(text: string): void {
    setText(byId("repair-status"), text);
  }

  /** The daemon keeps the preview for as long as this call lasts. */
  async #run(): Promise<void> {
    const subject = this.subject() as Subject;
    const skip = byId<HTMLInputElement>("fill").checked ? [] : ["holes"];
    const request = { source: subject.source, skip, buried: byId<HTMLSelectElement>("buried").value };
    this.close("Repairing…");
    this.#call = new AbortController();
    const signal = this.#call.signal;
    try {
      for await (const { step, preview } of this.client().view.previewRepair(request, signal)) {
        if (preview) {
          this.#present(preview, await Part.fetchAll(this.client(), preview.parts, signal), subject);
        } else {
          this.#say(`Repairing: ${step}…`);
        }
      }
    } catch (error) {
      if (!signal.aborted) {
        this.close(ConnectError.from(error).rawMessage);
      }
    }
  }

  #present(outcome: RepairPreview, parts: Part[], subject: Subject): void {
    this.#preview = { outcome, model: new Model(parts, this.changed), subject };
    this.#say(outcome.steps.length > 0 ? PROMISE : "The repair changed nothing.");
    const left = outcome.left.map(({ code, count, message }) =>
      element("li", code ? `${kindOf(code).title} left: ${whole(count)}. ${message}` : message, "left"),
    );
    setChildren(byId("steps"), [...outcome.steps.map(({ message }) => element("li", message)), ...left]);
    setText(byId("account"), outcome.account?.message ?? "");
    const own = splitName(subject).extension.replace("gltf", "glb");
    const usual = outcome.formats.includes(own) ? own : "obj";
    setChildren(
      byId("format"),
      outcome.formats.map((format) => new Option(format.toUpperCase(), format, format === usual, format === usual)),
    );
    this.turn(true);
  }

  async #download(): Promise<void> {
    if (!this.#preview) {
      return;
    }
    const { outcome, subject } = this.#preview;
    const format = byId<HTMLSelectElement>("format").value;
    const name = `${splitName(subject).stem}-repaired.${format}`;
    setText(byId("saved"), "Writing the file…");
    try {
      const { data, reason, notes } = await this.client().view.downloadRepair(outcome.id, format, this.#call?.signal);
      const link = document.createElement("a");
      link.href = URL.createObjectURL(
        new Blob([data as Uint8Array<ArrayBuffer>], { type: "application/octet-stream" }),
      );
      link.download = name;
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), KEEP_DOWNLOAD_MS);
      setText(byId("saved"), [`${name} is ${reason ? `not a solid: ${reason}` : "a solid"}.`, ...notes].join(" "));
    } catch (error) {
      setText(byId("saved"), this.#preview ? ConnectError.from(error).rawMessage : "");
    }
  }
}

function splitName({ name }: Subject): { stem: string; extension: string } {
  const [, stem = name, extension = ""] = /([^/\\]+?)(?:\.(\w{3,4}))?(?:\.gz)?$/i.exec(name) ?? [];
  return { stem, extension: extension.toLowerCase() };
}
