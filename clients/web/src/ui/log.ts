import type { Event, Report } from "morsedaemon/browser";
import { changesBetween, sameness, type State } from "../model/changes.js";
import type { Model } from "../model/model.js";
import { byId, element } from "./dom.js";

const ENTRIES = 3;

/** "What changed". An entry waits for the list of the latest revision, so edits in quick succession share one. */
export class ChangeLog {
  #told?: State;
  #label = "";
  #news = "";
  /** Since the last entry. Undefined if a whole mesh has come since, whose events are not known. */
  #events?: Event[];

  clear(): void {
    this.#told = undefined;
    byId("log").replaceChildren();
    byId("changes").hidden = true;
  }

  loaded(label: string, news: string): void {
    this.#label = label;
    this.#news = news;
    this.#events = undefined;
  }

  edited({ label, events }: Report): void {
    this.#label = label || this.#label;
    this.#events?.push(...events);
  }

  /** A new mesh is always worth an entry. An edit is only if it changed more than the number of faces. */
  update({ listing, figures, isCurrent }: Model): void {
    if (!listing || !isCurrent || listing === this.#told?.listing) {
      return;
    }
    const now = { listing, figures };
    if (this.#told) {
      const changes = changesBetween(this.#told, now, this.#events);
      if (changes.length > 0 || !this.#events) {
        this.add([this.#news, ...(changes.length > 0 ? changes : [sameness(this.#told, now)])], this.#label);
      }
    }
    this.#told = now;
    this.#label = this.#news = "";
    this.#events = [];
  }

  add(changes: string[], label = ""): void {
    const entry = element("li", "");
    const time = new Date().toLocaleTimeString([], { hourCycle: "h23" });
    const heading = element("small", label ? `${time}, ${label}` : time);
    entry.append(heading, ...changes.filter(Boolean).map((change) => element("span", change)));
    byId("log").prepend(entry);
    byId("log").children.item(ENTRIES)?.remove();
    byId("changes").hidden = false;
  }
}
