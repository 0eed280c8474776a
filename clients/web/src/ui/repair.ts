import { ConnectError, type Client, type RepairPreview } from "morsedaemon/browser";
import type { Audience, Subject } from "../follow/audience.js";
import { Model } from "../model/model.js";
import { Part } from "../model/part.js";
import { whole } from "../model/words.js";
import { byId, element, setChildren, setText } from "./dom.js";
import type { ShownVerdict } from "./summary.js";

const PROMISE = "It works on a copy. The original is never changed.";
/** A download that has not begun when its address is revoked would fail. */
const KEEP_DOWNLOAD_MS = 60_000;

/** The preview of a repair: before and after, what it did, and the download. */
export class RepairPanel {
  #call?: AbortController;
  #preview?: { outcome: RepairPreview; model: Model; subject: Subject };
  /** What was on the page when the repair began. */
  #basis?: { model: Model; revision: bigint };
  /** The last download, if its format has kept it from being a solid. */
  #flawed?: { name: string; verdict: ShownVerdict };
  #isAfter = false;

  constructor(
    private readonly client: () => Client,
    private readonly page: Pick<Audience, "current"> & { readonly isLive: boolean },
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
    for (const choice of ["fill", "buried", "solid", "wall"]) {
      byId(choice).onchange = () => (this.#call ? void this.#run() : this.changed());
    }
    byId("format").onchange = () => this.#saySaved("");
    this.#say(PROMISE);
  }

  /** The repaired model, while that is the one to show. */
  get after(): Model | undefined {
    return this.#isAfter ? this.#preview?.model : undefined;
  }

  /** While the repaired model is shown, a download that is no solid speaks for it. */
  get verdict(): ShownVerdict | undefined {
    return this.after && this.#flawed?.verdict;
  }

  /** Why the preview may not be what the user wants, or nothing. */
  get warning(): string {
    const model = this.page.current?.model;
    if (!this.#call) {
      return "";
    }
    if (model !== this.#basis?.model || model?.parts[0].report.revision !== this.#basis?.revision) {
      return "The mesh has changed since. This is the repair of an earlier version.";
    }
    return this.page.isLive ? "" : "The mesh may have changed since. This may be the repair of an earlier version.";
  }

  update(): void {
    const original = this.page.current?.model;
    const hasSurface = original && !original.box.isEmpty() && original.figures.sum(({ faces }) => faces) > 0;
    const listing = original?.listing;
    const isFaulty = listing && (!listing.verdict.solid || listing.rows.some((row) => !row.isFeature));
    const offers = [original, this.#preview?.model].flatMap((model) => model?.rows ?? []).flatMap((row) => row.fixes);
    byId("repair").hidden = !(hasSurface && isFaulty) && !this.#call;
    byId("buried-choice").hidden = !offers.some(({ request }) => request?.choice === "delete");
    byId("fill-choice").hidden = !original?.parts.some(({ report }) => !report.summary?.closed);
    const makesSolid = byId<HTMLInputElement>("solid").checked;
    byId("wall-choice").hidden = byId("fill-choice").hidden || !makesSolid;
    setText(byId("buried-default"), makesSolid ? "unite" : "keep");
    setText(byId("outdated"), this.warning);
    setText(byId("download"), this.warning ? "Download it anyway" : "Download");
    byId("download").className = this.warning ? "" : "primary";
    setText(byId("previewed"), this.#flawed ? `As saved in ${this.#flawed.name}:` : "After the repair, in a preview:");
    byId("end-repair").hidden = !this.#call;
    byId("preview").hidden = byId("switch").hidden = !this.#preview;
    byId("mended").hidden = byId("previewed").hidden = !this.after;
    byId("before").ariaPressed = `${!this.#isAfter}`;
    byId("after").ariaPressed = `${this.#isAfter}`;
    byId("start-repair").className = this.#preview && !this.warning ? "" : "primary";
    setText(byId("start-repair"), this.#preview ? "Repair again" : "Preview a repair");
    setText(byId("end-repair"), this.#preview ? "Close" : "Cancel");
  }

  turn(isAfter = !this.#isAfter): void {
    this.#isAfter = isAfter;
    this.changed();
  }

  close(message = PROMISE): void {
    this.#call?.abort();
    this.#call = undefined;
    this.#preview?.model.dispose();
    this.#preview = undefined;
    this.#say(message);
    this.#saySaved("");
  }

  #saySaved(text: string, flawed?: { name: string; verdict: ShownVerdict }): void {
    this.#flawed = flawed;
    byId("saved").className = flawed ? "warning" : "quiet";
    setText(byId("saved"), text);
    this.changed();
  }

  #say(text: string): void {
    setText(byId("repair-status"), text);
  }

  /** The daemon keeps the preview for as long as this call lasts. */
  async #run(): Promise<void> {
    if (!this.page.current) {
      return;
    }
    const { subject, model } = this.page.current;
    this.#basis = { model, revision: model.parts[0].report.revision };
    const request = { source: subject.source, ...chosenOptions() };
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
      element("li", code ? `Left: ${whole(count)} × ${code.replaceAll("-", " ")}. ${message}` : message, "left"),
    );
    setChildren(byId("steps"), [...outcome.steps.map(({ message }) => element("li", message)), ...left]);
    setText(byId("advice"), outcome.advice.join(" "));
    setText(byId("account"), outcome.account?.message ?? "");
    const own = splitName(subject).extension.replace("gltf", "glb");
    const usual = outcome.formats.includes(own) ? own : "obj";
    setChildren(
      byId("format"),
      outcome.formats.map((format) => new Option(format.toUpperCase(), format, format === usual, format === usual)),
    );
    this.turn(!this.warning);
  }

  async #download(): Promise<void> {
    if (!this.#preview) {
      return;
    }
    const { outcome, subject } = this.#preview;
    const format = byId<HTMLSelectElement>("format").value;
    const name = `${splitName(subject).stem}-repaired.${format}`;
    this.#saySaved("Writing the file…");
    try {
      const { data, reason, notes } = await this.client().view.downloadRepair(outcome.id, format, this.#call?.signal);
      const link = document.createElement("a");
      link.href = URL.createObjectURL(
        new Blob([data as Uint8Array<ArrayBuffer>], { type: "application/octet-stream" }),
      );
      link.download = name;
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), KEEP_DOWNLOAD_MS);
      const text = [`${name} is ${reason ? `not a solid: ${reason}` : "a solid"}.`, this.warning, ...notes].join(" ");
      this.#saySaved(text, reason ? { name, verdict: { solid: false, headline: "Not a solid", reason } } : undefined);
    } catch (error) {
      this.#saySaved(this.#preview ? ConnectError.from(error).rawMessage : "");
    }
  }
}

function chosenOptions(): { skip: string[]; buried: string; solid: boolean; thicken?: number } {
  const solid = byId<HTMLInputElement>("solid").checked;
  const width = byId<HTMLInputElement>("wall").valueAsNumber;
  return {
    skip: byId<HTMLInputElement>("fill").checked ? [] : ["holes"],
    buried: byId<HTMLSelectElement>("buried").value,
    solid,
    // An empty field and 0 both mean no walls.
    thicken: solid && width && !byId("wall-choice").hidden ? width : undefined,
  };
}

function splitName({ name }: Subject): { stem: string; extension: string } {
  const [, stem = name, extension = ""] = /([^/\\]+?)(?:\.(\w{3,4}))?(?:\.gz)?$/i.exec(name) ?? [];
  return { stem, extension: extension.toLowerCase() };
}
