import { kindOf } from "../model/kinds.js";
import type { Place, Row } from "../model/model.js";
import { measure, whole } from "../model/words.js";
import { byId, paint, setText } from "./dom.js";

/** The list of what was found, by kind, and the user's place in it. */
export class ProblemList {
  /** The kinds whose markers are switched off. */
  hidden: string[] = [];
  #rows: Row[] = [];
  #kind?: string;
  #index = 0;
  /** Kept from one update to the next, so that the focus stays where it is. */
  readonly #items = new Map<string, HTMLElement>();

  constructor(
    private readonly visit: (place: Place) => void,
    private readonly changed: () => void,
  ) {}

  get chosen(): { kind: string; place: Place } | undefined {
    const row = this.#rows.find(({ kind }) => kind === this.#kind);
    const place = row?.places[Math.min(this.#index, row.places.length - 1)];
    return row && place && { kind: row.kind, place };
  }

  /** Those that are drawn. */
  get places(): Place[] {
    return this.#rows.filter(({ kind }) => !this.hidden.includes(kind)).flatMap((row) => row.places);
  }

  update(rows: Row[], isSearching: boolean): void {
    this.#rows = rows;
    const features = rows.filter(({ kind }) => kindOf(kind).isFeature);
    const problems = rows.filter((row) => !features.includes(row));
    this.#arrange(byId("problems"), problems);
    this.#arrange(byId("features"), features);
    byId("problems").ariaBusy = `${isSearching}`;
    byId("none").hidden = problems.length > 0;
    byId("features-title").hidden = features.length === 0;
    byId("hint").hidden = problems.length === 0;
  }

  /** Opens the list at a place, or with none closes it. */
  choose(place?: Place): void {
    const indexIn = (row: Row): number => row.places.findIndex(({ finding }) => finding === place?.finding);
    const row = this.#rows.find((each) => indexIn(each) >= 0);
    this.#kind = row?.kind;
    this.#index = row ? indexIn(row) : 0;
    this.changed();
  }

  /** Goes on through these places, and round again. */
  step(by: 1 | -1, places = this.places): void {
    const at = places.findIndex(({ finding }) => finding === this.chosen?.place.finding);
    const next = places.at(at < 0 ? Math.min(0, by) : (at + by) % places.length);
    if (next) {
      this.choose(next);
      this.visit(next);
    }
  }

  #arrange(list: HTMLElement, rows: Row[]): void {
    const items = rows.map((row) => this.#describe(row));
    Array.from(list.children)
      .filter((child) => !items.includes(child as HTMLElement))
      .forEach((child) => child.remove());
    items.forEach((item, i) => list.children[i] === item || list.insertBefore(item, list.children.item(i)));
  }

  #describe({ kind, total, places }: Row): HTMLElement {
    const item = this.#items.get(kind) ?? this.#create(kind);
    const isOpen = kind === this.#kind;
    const place = isOpen ? this.chosen?.place : undefined;
    const among = places.length < total ? `the first ${whole(places.length)}` : whole(total);
    setText(inside(item, "total"), whole(total));
    inside(item, "open").ariaExpanded = `${isOpen}`;
    inside(item, "body").hidden = !isOpen;
    inside(item, "stepper").hidden = places.length < 2;
    setText(inside(item, "place"), place ? `${whole(places.indexOf(place) + 1)} of ${among}` : "");
    setText(inside(item, "message"), place ? messageOf(place) : "Locating…");
    return item;
  }

  #create(kind: string): HTMLElement {
    const { title, layer, explanation } = kindOf(kind);
    const item = byId<HTMLTemplateElement>("kind").content.children[0].cloneNode(true) as HTMLElement;
    const own = (): Place[] => this.#rows.find((row) => row.kind === kind)?.places ?? [];
    const shown = inside(item, "shown") as HTMLInputElement;
    paint(inside(item, "swatch"), layer);
    setText(inside(item, "title"), title);
    setText(inside(item, "explanation"), explanation);
    shown.ariaLabel = `Show the markers of: ${title}`;
    shown.disabled = !layer;
    shown.onchange = () => {
      const others = this.hidden.filter((other) => other !== kind);
      this.hidden = shown.checked ? others : [...others, kind];
      this.changed();
    };
    inside(item, "previous").onclick = () => this.step(-1, own());
    inside(item, "next").onclick = () => this.step(1, own());
    inside(item, "open").onclick = () => {
      const wasOpen = kind === this.#kind;
      this.choose(undefined);
      if (!wasOpen) {
        this.step(1, own());
        this.#kind = kind;
      }
    };
    this.#items.set(kind, item);
    return item;
  }
}

function inside(item: HTMLElement, name: string): HTMLElement {
  return item.querySelector(`.${name}`) as HTMLElement;
}

function messageOf({ part, finding: { message, position } }: Place): string {
  const at = position && [position.x, position.y, position.z].map((value) => measure(value, 5)).join(", ");
  return `${part.name ? `In '${part.name}': ` : ""}${message}${at ? `\nAt (${at}).` : ""}`;
}
