import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError, createClient, type CallOptions, type Client } from "@connectrpc/connect";
import type { Connection, LinkOptions } from "./connection.js";
import { isConnectionFault } from "./faults.js";
import { DaemonService } from "./gen/morsedaemon/v1/daemon_service_pb.js";
import {
  DocumentService,
  type EditRequestSchema,
  type EditResponse,
} from "./gen/morsedaemon/v1/document_service_pb.js";
import { QueryService } from "./gen/morsedaemon/v1/query_service_pb.js";
import { ViewService } from "./gen/morsedaemon/v1/view_service_pb.js";
import { Scope, sleep, within, type Stop } from "./stop.js";

export type Answer = Pick<EditResponse, "outcome">;
type EditRequests = AsyncIterable<MessageInitShape<typeof EditRequestSchema>>;

const DEFAULT_RECONNECT_MS = 10_000;
const RETRY_MS = 50;

/** Makes every call, so that each has the same metadata and reconnects in the same way. */
export class Link {
  readonly documents: Client<typeof DocumentService>;
  readonly queries: Client<typeof QueryService>;
  readonly daemon: Client<typeof DaemonService>;
  readonly view: Client<typeof ViewService>;
  readonly #token: string | undefined;
  readonly #reconnectMs: number;
  readonly #closing = new AbortController();

  constructor(
    readonly connection: Connection,
    options: LinkOptions,
  ) {
    this.#token = checkedToken(options.token);
    this.#reconnectMs = options.reconnectMs ?? DEFAULT_RECONNECT_MS;
    connection.share?.(this.#closing.signal);
    this.documents = createClient(DocumentService, connection.transport);
    this.queries = createClient(QueryService, connection.transport);
    this.daemon = createClient(DaemonService, connection.transport);
    this.view = createClient(ViewService, connection.transport);
  }

  get isClosed(): boolean {
    return this.#closing.signal.aborted;
  }

  callOptions(document: string, signal?: AbortSignal): CallOptions {
    // A proxy hashes these bytes, so every client must write the same ones.
    const escaped = encodeURIComponent(document).replace(
      /[!'()*]/g,
      (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
    );
    const headers = new Headers(document ? { "morse-document": escaped } : {});
    if (this.#token) {
      headers.set("authorization", `Bearer ${this.#token}`);
    }
    return { headers, signal };
  }

  /**
   * Tries until the call succeeds, fails for a reason other than the connection, or the time for reconnecting is over.
   */
  call<T>(document: string, attempt: (options: CallOptions) => Promise<T>, stop?: Stop): Promise<T> {
    const call = within(stop, this.#closing.signal, async (signal) => {
      let until: number | undefined;
      for (;;) {
        try {
          const answer = await attempt(this.callOptions(document, signal));
          this.connection.answered?.();
          return answer;
        } catch (error) {
          signal.throwIfAborted();
          const isFirst = until === undefined;
          until ??= performance.now() + this.#reconnectMs;
          const isLast = performance.now() >= until;
          const isBroken = isConnectionFault(error);
          const mistake = await this.connection.mistake?.(error, isBroken && (isFirst || isLast));
          if (mistake || !isBroken || isLast) {
            throw mistake ?? error;
          }
        }
        await sleep(RETRY_MS, signal);
      }
    });
    return this.connection.during?.(call) ?? call;
  }

  /** The responses of a call that lasts. If the connection breaks, the call is made again. */
  async *follow<T>(
    document: string,
    start: (options: CallOptions) => AsyncIterable<T>,
    stop?: Stop,
    owner?: AbortSignal,
  ): AsyncGenerator<T> {
    const scope = new Scope(stop, owner);
    const options = this.callOptions(document, scope.signal);
    let responses: AsyncIterator<T> | undefined;
    const receive = (): Promise<IteratorResult<T>> => {
      responses ??= start(options)[Symbol.asyncIterator]();
      return responses.next().catch((error: unknown) => {
        responses = undefined;
        throw error;
      });
    };
    try {
      for (;;) {
        const next = await this.call(document, receive, scope.signal);
        if (next.done) {
          return;
        }
        yield next.value;
      }
    } finally {
      scope.end();
    }
  }

  /** An answer for each request, in order. */
  edit(requests: EditRequests, options: CallOptions): AsyncIterable<Answer> {
    return this.connection.isDuplex ? this.documents.edit(requests, options) : this.#applyEach(requests, options);
  }

  close(): void {
    this.#closing.abort(new ConnectError("the client is closed", Code.Canceled));
    this.connection.close?.();
  }

  async *#applyEach(requests: EditRequests, options: CallOptions): AsyncIterable<Answer> {
    for await (const { document, edit } of requests) {
      yield edit ? await this.documents.apply({ document, edit }, options) : { outcome: { case: undefined } };
    }
  }
}

export async function* streamOf<T>(messages: Iterable<T>): AsyncIterable<T> {
  yield* messages;
}

/** Node's own complaint about a header would quote the token. */
function checkedToken(token: string | undefined): string | undefined {
  const trimmed = token ? `${token}`.trim() : undefined;
  if (trimmed && !/^[ -~]+$/.test(trimmed)) {
    throw new RangeError("the token must be one line of printable ASCII");
  }
  return trimmed;
}
