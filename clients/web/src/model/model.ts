import { Code, ConnectError, sleep, type Edit, type Report } from "morsedaemon/browser";
import { Box3, MathUtils } from "three";
import { Figures } from "./figures.js";
import { fetchListing, fetchLoops, type Listing, type Row } from "./listing.js";
import { METHOD, SMALL_MESH_FACES, type MethodLayer } from "./method.js";
import type { Part } from "./part.js";

type Question = "list" | "loops" | MethodLayer;

const SHORTEST_REST_MS = 50;
const LONGEST_REST_MS = 5000;
/** While a document is edited the searches rest, and leave most of the daemon's time to its editor. */
const REST_PER_WORK = 3;
/** Whoever follows the file or the document tells the user of these. */
const TOLD_ELSEWHERE = [Code.Canceled, Code.NotFound, Code.Unavailable, Code.Aborted, Code.Unauthenticated];

/** What is on the page: some parts, and the search for what to mark on them, which keeps up with their edits. */
export class Model {
  /** Why something could not be found out. */
  trouble = "";
  /** The latest answer. After an edit it stays until the next one comes, so that markers do not blink. */
  listing?: Listing;
  /** Those of the listing, and then the loops. A change is a new array. */
  rows: Row[] = [];
  #loops: Row[] = [];
  #method: ReadonlySet<MethodLayer> = new Set();
  readonly #life = new AbortController();
  /** Since the last edit. */
  readonly #asked = new Set<Question>();
  /** The two searches, by whether they ask the slow questions. */
  readonly #running = new Set<boolean>();
  readonly #restUntil = new Map<boolean, number>();
  #isEdited = false;
  #wasCutOff = false;

  constructor(
    readonly parts: Part[],
    private readonly changed: () => void,
  ) {}

  get figures(): Figures {
    return new Figures(this.parts);
  }

  get box(): Box3 {
    return this.parts.reduce((box, part) => box.union(part.box), new Box3());
  }

  get isSmall(): boolean {
    return this.figures.sum((summary) => summary.faces) <= SMALL_MESH_FACES;
  }

  get isSearching(): boolean {
    return this.#running.size > 0;
  }

  /** Whether the listing is of the mesh as it was last reported. */
  get isCurrent(): boolean {
    return this.listing?.revision === this.parts[0].report.revision;
  }

  /** Takes a part to a later report, by the edit that made it unless the mesh is there already. */
  advance(part: Part, report: Report, edit?: Edit): void {
    if (edit) {
      part.mesh.apply(edit);
      part.revision = report.revision;
      part.version++;
      this.#isEdited = true;
    }
    part.report = report;
    this.#start();
    this.search();
  }

  /** The daemon answers again, so what its loss cut short is asked again. */
  resume(): void {
    if (this.#wasCutOff) {
      this.#start();
      this.search();
    }
  }

  /** Asks what has not been asked yet. Quick questions do not wait for slow ones. */
  search(method = this.#method): void {
    for (const dropped of [...this.#method].filter((layer) => !method.has(layer))) {
      this.#asked.delete(dropped);
      this.parts.filter((part) => part.overlays.delete(dropped)).forEach((part) => part.version++);
    }
    this.#method = method;
    for (const isSlow of [false, true]) {
      if (!this.#running.has(isSlow)) {
        this.#running.add(isSlow);
        void this.#keepAsking(isSlow);
      }
    }
    this.changed();
  }

  dispose(): void {
    this.#life.abort();
  }

  get #hasLoops(): boolean {
    return this.parts.some(({ report: { summary } }) => summary?.genus || summary?.crosscaps);
  }

  /** Every question is open again. */
  #start(): void {
    this.trouble = "";
    this.#wasCutOff = false;
    this.#asked.clear();
  }

  /** The slow ones take a pass over the mesh. */
  #open(isSlow: boolean): Question[] {
    const loops: Question[] = this.#hasLoops ? ["loops"] : [];
    const all: Question[] = isSlow ? [...loops, ...this.#method] : ["list"];
    return all.filter((question) => !this.#asked.has(question));
  }

  async #keepAsking(isSlow: boolean): Promise<void> {
    const signal = this.#life.signal;
    do {
      await sleep((this.#restUntil.get(isSlow) ?? 0) - performance.now(), signal).catch(() => undefined);
      const start = performance.now();
      for (const question of this.#open(isSlow)) {
        await this.#ask(question, signal);
      }
      this.parts.filter((part) => isSlow && part.mesh.settle()).forEach((part) => part.version++);
      const rest = MathUtils.clamp(REST_PER_WORK * (performance.now() - start), SHORTEST_REST_MS, LONGEST_REST_MS);
      this.#restUntil.set(isSlow, this.#isEdited ? performance.now() + rest : 0);
    } while (!signal.aborted && this.#open(isSlow).length > 0);
    this.#running.delete(isSlow);
    this.changed();
  }

  async #ask(question: Question, signal: AbortSignal): Promise<void> {
    this.#asked.add(question);
    try {
      if (question === "list") {
        this.listing = await fetchListing(this.parts, this.#isEdited, signal);
      } else if (question === "loops") {
        this.#loops = await fetchLoops(this.parts, signal);
      } else {
        await this.#overlay(question, signal);
      }
      this.#loops = this.#hasLoops ? this.#loops : [];
      this.rows = [...(this.listing?.rows ?? []), ...this.#loops];
    } catch (error) {
      const { code, rawMessage } = ConnectError.from(error);
      this.#wasCutOff ||= code === Code.Unavailable;
      this.trouble = TOLD_ELSEWHERE.includes(code) ? this.trouble : `Not everything could be marked. ${rawMessage}`;
    }
    this.changed();
  }

  async #overlay(layer: MethodLayer, signal: AbortSignal): Promise<void> {
    const isSmall = this.isSmall;
    for (const part of this.parts) {
      const overlays = await METHOD[layer](part, isSmall, signal);
      if (this.#method.has(layer)) {
        part.overlays.set(layer, overlays);
        part.version++;
      }
    }
  }
}
