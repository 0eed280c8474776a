import { Code, ConnectError, sleep, type Edit, type Report } from "morsedaemon/browser";
import { Box3, MathUtils } from "three";
import { Figures } from "./figures.js";
import { findersOf, type Finder } from "./finders.js";
import { KINDS } from "./kinds.js";
import { methodFinders, SMALL_MESH_FACES, type MethodLayer } from "./method.js";
import type { Finding, Part } from "./part.js";

export interface Place {
  part: Part;
  finding: Finding;
}

/** All of one kind, in all parts. */
export interface Row {
  kind: string;
  total: number;
  places: Place[];
}

const SHORTEST_REST_MS = 50;
const LONGEST_REST_MS = 5000;
/** While a document is edited the searches rest, and leave most of the daemon's time to its editor. */
const REST_PER_WORK = 3;
/** Whoever follows the file or the document tells the user of these. */
const TOLD_ELSEWHERE = [Code.Canceled, Code.NotFound, Code.Unavailable, Code.Aborted, Code.Unauthenticated];

/** What is on the page: some parts, and the search for what to mark on them, which keeps up with their edits. */
export class Model {
  /** Why something could not be located. */
  trouble = "";
  #method: ReadonlySet<MethodLayer> = new Set();
  readonly #life = new AbortController();
  /** The questions that have been asked of each part since its last edit. */
  readonly #asked = new Map<Part, Set<string>>();
  /** The two searches, by whether they ask the slow questions. */
  readonly #running = new Set<boolean>();
  readonly #restUntil = new Map<boolean, number>();
  #isEdited = false;
  #wasCutOff = false;
  #isSmall = false;

  constructor(
    readonly parts: Part[],
    private readonly changed: () => void,
  ) {
    this.#start();
  }

  get figures(): Figures {
    return new Figures(this.parts);
  }

  get box(): Box3 {
    return this.parts.reduce((box, part) => box.union(part.box), new Box3());
  }

  get isSmall(): boolean {
    return this.#isSmall;
  }

  get isSearching(): boolean {
    return this.#running.size > 0;
  }

  get rows(): Row[] {
    const rows = new Map<string, Row>(Object.keys(KINDS).map((kind) => [kind, { kind, total: 0, places: [] }]));
    for (const part of this.parts) {
      for (const { kind, total, findings } of [...part.groups.values()].flat()) {
        if (kind) {
          const row = rows.get(kind) ?? { kind, total: 0, places: [] };
          row.total += total;
          findings.forEach((finding) => row.places.push({ part, finding }));
          rows.set(kind, row);
        }
      }
    }
    return [...rows.values()].filter((row) => row.total > 0);
  }

  /** Takes a part to a later report, by the edit that made it unless the mesh is there already. */
  advance(part: Part, report: Report, edit?: Edit): void {
    if (edit) {
      part.mesh.apply(edit);
      part.revision = report.revision;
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
    if (method !== this.#method) {
      this.#method = method;
      this.parts.forEach((part) => this.#prune(part));
    }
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

  #finders(part: Part): Finder[] {
    return [...methodFinders(part, this.#method, this.#isSmall), ...findersOf(part)];
  }

  /** Every question is open again. */
  #start(): void {
    this.trouble = "";
    this.#wasCutOff = false;
    this.#isSmall = this.figures.sum((summary) => summary.faces) <= SMALL_MESH_FACES;
    for (const part of this.parts) {
      this.#asked.set(part, new Set());
      this.#prune(part);
    }
  }

  /** What no longer holds goes at once. The rest stays until it is found again, so that markers do not blink. */
  #prune(part: Part): void {
    const kept = this.#finders(part).map(({ name, meanwhile }) => [name, part.groups.get(name) ?? meanwhile] as const);
    part.groups.clear();
    kept.forEach(([name, groups]) => part.groups.set(name, groups));
    this.#asked.get(part)?.forEach((name, _, asked) => part.groups.has(name) || asked.delete(name));
    part.version++;
  }

  #open(isSlow: boolean): [Part, Finder][] {
    return this.parts.flatMap((part) =>
      this.#finders(part)
        .filter((finder) => finder.isSlow === isSlow && !this.#asked.get(part)?.has(finder.name))
        .map((finder): [Part, Finder] => [part, finder]),
    );
  }

  async #keepAsking(isSlow: boolean): Promise<void> {
    const signal = this.#life.signal;
    do {
      await sleep((this.#restUntil.get(isSlow) ?? 0) - performance.now(), signal).catch(() => undefined);
      const start = performance.now();
      for (const [part, finder] of this.#open(isSlow)) {
        await this.#ask(part, finder, signal);
      }
      this.parts.filter((part) => isSlow && part.mesh.settle()).forEach((part) => part.version++);
      const rest = MathUtils.clamp(REST_PER_WORK * (performance.now() - start), SHORTEST_REST_MS, LONGEST_REST_MS);
      this.#restUntil.set(isSlow, this.#isEdited ? performance.now() + rest : 0);
    } while (!signal.aborted && this.#open(isSlow).length > 0);
    this.#running.delete(isSlow);
    this.changed();
  }

  async #ask(part: Part, finder: Finder, signal: AbortSignal): Promise<void> {
    this.#asked.get(part)?.add(finder.name);
    try {
      const groups = await finder.find(signal);
      if (part.groups.has(finder.name)) {
        part.groups.set(finder.name, groups);
        part.version++;
      }
    } catch (error) {
      const { code, rawMessage } = ConnectError.from(error);
      this.#wasCutOff ||= code === Code.Unavailable;
      this.trouble = TOLD_ELSEWHERE.includes(code) ? this.trouble : `Not everything could be marked. ${rawMessage}`;
    }
    this.changed();
  }
}
