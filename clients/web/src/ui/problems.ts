import type { Layer } from "../model/layers.js";
import type { Place, Row } from "../model/listing.js";
import type { Model } from "../model/model.js";
import { measure, whole } from "../model/words.js";
import { byId, paint, setText } from "./dom.js";

/** The list of what was found, by kind, and the user's place in it. */
export class ProblemList {
  /** The kinds whose markers are switched off. */
  #hidden: string[] = [];
  #rows: Row[] = [];
  #kind?: string;
  #index = 0;
  /** Kept from one update to the next, so that the focus stays where it is. */
  readonly #items = new Map<string, HTMLElement>();

  constructor(
    private readonly visit: (place: Place) => void,
    private readonly changed: () => void,
  ) {}

  get chosen(): { layer: Layer; place: Place } | undefined {
    const row = this.#rows.find(({ kind }) => kind === this.#kind);
    const place = row?.places[Math.min(this.#index, row.places.length - 1)];
    return row && place && { layer: row.layer, place };
  }

  /** The rows that are drawn. */
  get shown(): Row[] {
    return this.#rows.filter(({ kind }) => !this.#hidden.includes(kind));
  }

  get places(): Place[] {
    return this.shown.flatMap((row) => row.places);
  }

  update({ rows, isSearching, isCurrent }: Model): void {
    this.#rows = rows;
    const features = rows.filter((row) => row.isFeature);
    const problems = rows.filter((row) => !features.includes(row));
    this.#arrange(byId("problems"), problems);
    this.#arrange(byId("features"), features);
    byId("problems").ariaBusy = `${isSearching}`;
    byId("none").hidden = problems.length > 0 || !isCurrent;
    byId("searching").hidden = !isSearching;
    byId("features-title").hidden = features.length === 0;
    byId("hint").hidden = problems.length === 0 || isSearching;
  }

  /** Opens the list at a place, or with none closes it. */
  choose(place?: Place): void {
    const row = place && this.#rows.find(({ places }) => places.includes(place));
    this.#kind = row?.kind;
    this.#index = row ? row.places.indexOf(place) : 0;
    this.changed();
  }

  /** Goes on through these places, and round again. */
  step(by: 1 | -1, places = this.places): void {
    const at = places.indexOf(this.chosen?.place as Place);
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

  #describe(row: Row): HTMLElement {
    const { kind, count: total, places } = row;
    const item = this.#items.get(kind) ?? this.#create(row);
    const isOpen = kind === this.#kind;
    const place = isOpen ? this.chosen?.place : undefined;
    const among = places.length < total ? `the first ${whole(places.length)}` : whole(total);
    setText(inside(item, "total"), whole(total));
    inside(item, "open").ariaExpanded = `${isOpen}`;
    inside(item, "body").hidden = !isOpen;
    inside(item, "stepper").hidden = places.length < 2;
    setText(inside(item, "place"), place ? `${whole(places.indexOf(place) + 1)} of ${among}` : "");
    setText(inside(item, "message"), place ? messageOf(place) : "");
    return item;
  }

  #create({ kind, title, layer, explanation }: Row): HTMLElement {
    const item = byId<HTMLTemplateElement>("kind").content.children[0].cloneNode(true) as HTMLElement;
    const own = (): Place[] => this.#rows.find((row) => row.kind === kind)?.places ?? [];
    const shown = inside(item, "shown") as HTMLInputElement;
    paint(inside(item, "swatch"), layer.colour);
    setText(inside(item, "title"), title);
    setText(inside(item, "explanation"), explanation);
    shown.ariaLabel = `Show the markers of: ${title}`;
    shown.onchange = () => {
      const others = this.#hidden.filter((other) => other !== kind);
      this.#hidden = shown.checked ? others : [...others, kind];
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

function messageOf({ part, message, position, cut }: Place): string {
  const at = position && [position.x, position.y, position.z].map((value) => measure(value, 5)).join(", ");
  const lines = [
    part.name ? `In '${part.name}': ${message}` : message,
    at && `At (${at}).`,
    cut && "It is too large to mark in full.",
  ];
  return lines.filter(Boolean).join("\n");
}
