import type { Report, Summary } from "morsedaemon/browser";

/** The sums over a model's parts, as they are at one moment. */
export class Figures {
  readonly #reports: Report[];

  constructor(parts: { report: Report }[]) {
    this.#reports = parts.map(({ report }) => report);
  }

  /** They are the same while every face has the same corners. */
  get checksums(): string {
    return this.#reports.map((report) => report.checksum).join();
  }

  /** Undefined unless every part has one. */
  get area(): number | undefined {
    const areas = this.#reports.map(({ geometry }) => (geometry?.incomplete ? undefined : geometry?.area));
    return areas.every((area) => area !== undefined) ? areas.reduce((a, b) => a + b, 0) : undefined;
  }

  get torsion(): string {
    const factors = this.#reports.flatMap((report) => report.summary?.torsion?.factors ?? []);
    return factors.map((each) => (each.count > 1 ? `(Z/${each.order})^${each.count}` : `Z/${each.order}`)).join(" + ");
  }

  sum(figure: (summary: Summary) => number | undefined): number {
    return this.#reports.reduce((sum, report) => sum + (figure(report.summary as Summary) ?? 0), 0);
  }

  triple(name: "betti" | "critical"): number[] {
    return (["d0", "d1", "d2"] as const).map((dimension) => this.sum((summary) => summary[name]?.[dimension]));
  }
}
