import type { Model } from "../model/model.js";
import type { Part } from "../model/part.js";

/** What a model is of. */
export interface Subject {
  name: string;
  /** Empty for a document. */
  format: string;
  notes: string[];
  source: { case: "fileVersion"; value: bigint } | { case: "document"; value: string };
}

export type Tone = "live" | "waiting" | "lost";

/** Whoever is told what becomes of a file or a document. */
export interface Audience {
  /** What is on the page, if anything. */
  readonly current: { subject: Subject; model: Model } | undefined;
  /** There is a whole new mesh. */
  show(subject: Subject, parts: Part[], label: string): void;
  /** The present model has had an edit. */
  edited(label: string): void;
  status(tone: Tone, text: string): void;
}
