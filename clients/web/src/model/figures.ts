import type { Report, Summary } from "morsedaemon/browser";
import { kindOf, KINDS } from "./kinds.js";
import { count, sentence, whole } from "./words.js";

export interface Verdict {
  tone: "good" | "bad" | "unknown";
  headline: string;
  detail: string;
}

type Reported = { name: string; report: Report };

/** The sums over a model's parts, as they are at one moment. */
export class Figures {
  readonly #parts: Reported[];

  constructor(parts: Reported[]) {
    this.#parts = parts.map(({ name, report }) => ({ name, report }));
  }

  get codes(): string[] {
    return [...new Set(this.#parts.flatMap(({ report }) => Object.keys(report.counts)))];
  }

  /** Undefined unless every part has one. */
  get volume(): number | undefined {
    return this.#measured((report) => report.geometry?.volume);
  }

  get area(): number | undefined {
    return this.#measured(({ geometry }) => (geometry?.incomplete ? undefined : geometry?.area));
  }

  get torsion(): string {
    const factors = this.#parts.flatMap(({ report }) => report.summary?.torsion?.factors ?? []);
    return factors.map((each) => (each.count > 1 ? `(Z/${each.order})^${each.count}` : `Z/${each.order}`)).join(" + ");
  }

  /** A part whose faces are all degenerate speaks only if no other can, as in morsed check. */
  get verdict(): Verdict {
    const parts = this.#parts.filter(({ report }) => report.summary?.faces);
    if (parts.length === 0) {
      return { tone: "unknown", headline: "No faces", detail: "There is no surface to judge." };
    }
    const flawed = parts.filter(({ report }) => !report.geometry?.solid);
    if (flawed.length === 0) {
      return { tone: "good", headline: "Solid", detail: "It is watertight, and nowhere passes through itself." };
    }
    const culprit = flawed.find(({ report }) => flawOf(report));
    if (!culprit) {
      const reason = flawed[0].report.geometry?.reason;
      return reason
        ? { tone: "unknown", headline: "Not known to be a solid", detail: sentence(reason) }
        : { tone: "unknown", headline: "Closed and manifold", detail: "Crossings are not tested: it has no geometry." };
    }
    const where = culprit.name ? `in '${culprit.name}', ` : "";
    const others = flawed.length > 1 ? ` ${count(flawed.length, "part")} have problems.` : "";
    return { tone: "bad", headline: "Not a solid", detail: sentence(where + flawOf(culprit.report)) + others };
  }

  sum(figure: (summary: Summary) => number | undefined): number {
    return this.#parts.reduce((sum, { report }) => sum + (figure(report.summary as Summary) ?? 0), 0);
  }

  count(code: string): number {
    return this.#parts.reduce((sum, { report }) => sum + (report.counts[code] ?? 0), 0);
  }

  triple(name: "betti" | "critical"): number[] {
    return (["d0", "d1", "d2"] as const).map((dimension) => this.sum((summary) => summary[name]?.[dimension]));
  }

  /**
   * Such as "Genus 0 → 1", the most telling first. The daemon's events would do for one edit of one document, but not
   * across the parts of a file, nor across revisions that the page has missed.
   */
  since(before: Figures): string[] {
    const changed = (title: string, figure: (figures: Figures) => number | string): string[] => {
      const [old, now] = [figure(before), figure(this)].map((value) =>
        typeof value === "number" ? whole(value) : value,
      );
      return old === now ? [] : [`${title} ${old} → ${now}`.trim()];
    };
    return [
      ...changed("", (figures) => figures.verdict.headline),
      ...changed("Genus", (figures) => figures.sum((summary) => summary.genus)),
      ...changed("Components", (figures) => figures.sum((summary) => summary.components)),
      ...[...new Set([...Object.keys(KINDS), ...before.codes, ...this.codes])].flatMap((code) =>
        changed(kindOf(code).title, (figures) => figures.count(code)),
      ),
    ];
  }

  #measured(figure: (report: Report) => number | undefined): number | undefined {
    const values = this.#parts.map(({ report }) => figure(report));
    return values.every((value) => value !== undefined) ? values.reduce((a, b) => a + b, 0) : undefined;
  }
}

/** Why it is certainly no solid, or nothing. The topology alone can often tell. */
function flawOf({ geometry, counts, summary }: Report): string {
  if (geometry && !geometry.incomplete) {
    return geometry.reason;
  }
  const flaws: [unknown, string][] = [
    [!summary?.closed, "it has open edges"],
    [!summary?.edgeManifold || !summary.vertexManifold, "it is not manifold"],
    [counts["duplicate-face"], "it has duplicate faces"],
    [!summary?.orientable, "it has a one-sided surface"],
    [!summary?.consistentlyWound, "some faces are flipped"],
  ];
  return flaws.find(([holds]) => holds)?.[1] ?? "";
}
