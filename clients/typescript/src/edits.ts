import { clone, create, toBinary, type MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { isConnectionFault } from "./faults.js";
import { EditSchema, type Edit, type Refusal } from "./gen/morsedaemon/v1/edit_pb.js";
import type { Report } from "./gen/morsedaemon/v1/report_pb.js";
import { newId } from "./ids.js";
import type { Answer, Link } from "./link.js";

/** An edit with any fields left out. */
export type EditInit = MessageInitShape<typeof EditSchema>;

/** The daemon refused an edit or a mesh, and nothing has changed. */
export class EditRefused extends Error {
  override readonly name = "EditRefused";

  constructor(readonly refusal: Refusal) {
    super(refusal.message);
  }
}

export function accepted({ outcome }: Answer): Report {
  if (outcome.case !== "report") {
    throw outcome.case ? new EditRefused(outcome.value) : new ConnectError("the answer is empty", Code.Internal);
  }
  return outcome.value;
}

/** A copy with an id, based on the edit in flight before it, or else on a report, unless it has a base already. */
export function prepared(init: EditInit, latest: Report, last?: Edit): Edit {
  const edit = clone(EditSchema, create(EditSchema, init));
  edit.id ||= newId();
  if (edit.baseRevision === 0n) {
    [edit.epoch, edit.baseRevision, edit.afterId] = last
      ? [last.epoch, last.baseRevision + 1n, last.id]
      : [latest.epoch, latest.revision, ""];
  }

  // An id that is no uint32 fails here, with its cause, and not in the middle of a call.
  toBinary(EditSchema, edit);
  return edit;
}

interface Call {
  readonly responses: AsyncIterator<Answer>;
  /** An entry without an edit is a heartbeat. */
  readonly unsent: { edit?: Edit }[];
  readonly abort: AbortController;
}

/**
 * An edit stream with the edits in flight on it. If it breaks they are sent again on a new one, which their ids make
 * safe. An edit is in flight until its answer is taken, so that one sent meanwhile is based on it.
 */
export class EditLine {
  readonly #flying: Edit[] = [];
  #call?: Call;
  #wake?: () => void;
  #heartbeat?: Promise<unknown>;
  #answer: Answer = { outcome: { case: undefined } };
  #hasRested = false;
  #isClosed = false;

  constructor(
    private readonly link: Link,
    private readonly document: string,
  ) {}

  get size(): number {
    return this.#flying.length;
  }

  get last(): Edit | undefined {
    return this.#flying.at(-1);
  }

  /** That of the document that gave the latest answer. */
  get epoch(): bigint | undefined {
    return this.#answer.outcome.value?.epoch;
  }

  send(edit: Edit): void {
    this.#hasRested ||= this.size === 0 && this.#call !== undefined;
    this.#flying.push(edit);
    this.#call?.unsent.push({ edit });
    this.#wake?.();
  }

  /** Waits for the answer to the oldest edit in flight. */
  async arrival(signal: AbortSignal): Promise<void> {
    this.#answer = await this.link.call(this.document, () => this.#next(), signal);
  }

  /** The answer that has arrived. */
  take(): Report {
    this.#flying.shift();
    return accepted(this.#answer);
  }

  /** Opens the stream with a heartbeat, which keeps the document from going idle. Never fails. */
  hold(): void {
    this.#call = this.#open([{}]);
    this.#heartbeat = this.#read().catch(() => undefined);
  }

  close(): void {
    this.#isClosed = true;
    this.#hangUp();
  }

  #hangUp(): void {
    this.#call?.abort.abort();
    this.#call = undefined;
    this.#wake?.();
  }

  async #next(): Promise<Answer> {
    const hasRested = this.#hasRested;
    this.#hasRested = false;
    await this.#heartbeat;
    try {
      return await this.#read();
    } catch (error) {
      // The stream may have broken long ago, which says nothing of the daemon now.
      if (hasRested && isConnectionFault(error)) {
        return this.#read();
      }
      throw error;
    }
  }

  async #read(): Promise<Answer> {
    if (this.#isClosed || this.link.isClosed) {
      throw new ConnectError("the edit stream is closed", Code.Canceled);
    }
    this.#call ??= this.#open(this.#flying.map((edit) => ({ edit })));
    try {
      const next = await this.#call.responses.next();
      if (next.done) {
        throw new ConnectError("the daemon ended the edit stream", Code.Unavailable);
      }
      return next.value;
    } catch (error) {
      this.#hangUp();
      throw error;
    }
  }

  #open(unsent: Call["unsent"]): Call {
    const abort = new AbortController();
    const options = this.link.callOptions(this.document, abort.signal);
    const responses = this.link.edit(this.#requests(unsent, abort.signal), options);
    return { responses: responses[Symbol.asyncIterator](), unsent, abort };
  }

  async *#requests(unsent: Call["unsent"], signal: AbortSignal): AsyncIterable<{ document: string; edit?: Edit }> {
    while (!signal.aborted) {
      const request = unsent.shift();
      if (request) {
        yield { document: this.document, ...request };
      } else {
        await new Promise<void>((resolve) => (this.#wake = resolve));
      }
    }
  }
}
