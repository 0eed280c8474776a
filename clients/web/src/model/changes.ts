// What the log says of a change: how two of the daemon's lists differ, and the daemon's events between them.
import type { Event } from "morsedaemon/browser";
import type { Figures } from "./figures.js";
import type { Listing } from "./listing.js";
import { whole } from "./words.js";

/** A model at one moment. */
export interface State {
  figures: Figures;
  listing: Listing;
}

/** The list tells of these in a person's terms. To the event, a fin is a hole too. */
const TOLD_BY_THE_LIST = ["holes-changed", "solid-changed"];
const MOST_PARTS = 4;
const MOST_EVENTS = 4;

/**
 * Such as "Genus 0 → 1", the most telling first. There are no events between two saves of a file, nor across revisions
 * that the page has missed, so then the figures are compared.
 */
export function changesBetween(before: State, now: State, events?: Event[]): string[] {
  const changed = (title: string, figure: (state: State) => number | string): string[] => {
    const [from, to] = [figure(before), figure(now)].map((value) => (typeof value === "number" ? whole(value) : value));
    return from === to ? [] : [`${title} ${from} → ${to}`.trim()];
  };
  const titles = new Set([...now.listing.rows, ...before.listing.rows].map((row) => row.title));
  const told = events?.filter(({ code }) => !TOLD_BY_THE_LIST.includes(code)).map(({ message }) => message);
  return [
    ...changed("", ({ listing }) => listing.verdict.headline),
    ...[...titles].flatMap((title) =>
      changed(title, ({ listing }) => listing.rows.find((row) => row.title === title)?.count ?? 0),
    ),
    ...changedParts(before.listing, now.listing),
    ...(told?.slice(-MOST_EVENTS) ?? [
      ...changed("Genus", ({ figures }) => figures.sum((summary) => summary.genus)),
      ...changed("Components", ({ figures }) => figures.sum((summary) => summary.components)),
      ...changed("Betti numbers", ({ figures }) => `(${figures.triple("betti").join(", ")})`),
      ...changed("Torsion", ({ figures }) => figures.torsion || "none"),
    ]),
  ];
}

/** Equal counts do not show that nothing has changed: one hole may have been closed, and another opened. */
export function sameness({ figures: before }: State, { figures: now }: State): string {
  const [from, to] = [before, now].map((figures) => whole(figures.sum(({ faces }) => faces)));
  if (from !== to) {
    return `Faces ${from} → ${to}`;
  }
  return before.checksums === now.checksums ? "The same topology" : "Other faces, with the same counts";
}

/** Parts are matched by name, and those of one name in their order. */
function changedParts(before: Listing, now: Listing): string[] {
  const old = new Map<string, string[]>();
  for (const { part, verdict } of before.parts) {
    old.set(part.name, [...(old.get(part.name) ?? []), verdict.text]);
  }
  const changed = now.parts.filter(({ part, verdict }) => old.get(part.name)?.shift() !== verdict.text);
  const lines = [
    ...changed.map(({ part, verdict }) => `'${part.name}' is now: ${verdict.text}`),
    ...[...old].filter(([, left]) => left.length > 0 && now.parts.length > 0).map(([name]) => `'${name}' is gone`),
  ];
  const more = lines.length - MOST_PARTS;
  return more > 1 ? [...lines.slice(0, MOST_PARTS), `${whole(more)} more parts changed`] : lines;
}
