import { setMaxListeners } from "node:events";
import type { Http2Session } from "node:http2";
import { connect as connectSocket } from "node:net";
import type { Transport } from "@connectrpc/connect";
import { createGrpcTransport, Http2SessionManager } from "@connectrpc/connect-node";
import { daemonUrl, type Connection, type LinkOptions } from "../connection.js";
import { handshakeFault, missingTls } from "./tls-faults.js";

export interface ConnectOptions extends LinkOptions {
  /** The certificates to trust, in PEM, in place of the system's. */
  ca?: string | Buffer;
}

const SILENCE_MS = 10_000;

const ignore = (): void => undefined;

/**
 * A session that times out reports it late, when nobody may be listening, and Node would end the program. Its calls
 * have failed by then. And it keeps the program alive only while a call is waited for, not for an idle edit stream.
 */
class QuietSessions extends Http2SessionManager {
  #latest?: Http2Session;
  #waiting = 0;

  override async request(
    ...parts: Parameters<Http2SessionManager["request"]>
  ): ReturnType<Http2SessionManager["request"]> {
    const stream = await super.request(...parts);
    stream.session?.off("error", ignore).on("error", ignore);
    this.#latest = stream.session;
    this.#count(0);
    return stream;
  }

  async during<T>(call: Promise<T>): Promise<T> {
    this.#count(1);
    try {
      return await call;
    } finally {
      this.#count(-1);
    }
  }

  #count(change: number): void {
    this.#waiting += change;
    if (this.#waiting > 0) {
      this.#latest?.ref();
    } else {
      this.#latest?.unref();
    }
  }
}

/** gRPC on one HTTP/2 session, which is made again when it breaks. */
export class Http2Connection implements Connection {
  readonly transport: Transport;
  readonly isDuplex = true;
  readonly #session: QuietSessions;
  readonly #url: URL;
  #mayLackTls: boolean;

  constructor(address: string, { ca, token }: ConnectOptions) {
    const path = address.startsWith("unix:") ? address.slice("unix:".length) : undefined;
    const url = daemonUrl(path ? "localhost" : address, "HOST:PORT, https://HOST:PORT or unix:PATH", { ca, token });
    this.#url = url;
    this.#mayLackTls = !path && url.protocol === "http:";
    // A daemon that has stopped answering counts as a broken connection.
    const pings = { pingIntervalMs: SILENCE_MS, pingTimeoutMs: SILENCE_MS };
    this.#session = new QuietSessions(url, pings, path ? { createConnection: () => connectSocket(path) } : { ca });
    this.transport = createGrpcTransport({ baseUrl: url.origin, sessionManager: this.#session, acceptCompression: [] });
  }

  share(signal: AbortSignal): void {
    setMaxListeners(0, signal);
  }

  during<T>(call: Promise<T>): Promise<T> {
    return this.#session.during(call);
  }

  answered(): void {
    this.#mayLackTls = false;
  }

  async mistake(error: unknown, mayProbe: boolean): Promise<Error | undefined> {
    const known = handshakeFault(error, this.#url);
    return known ?? (mayProbe && this.#mayLackTls ? missingTls(error, this.#url) : undefined);
  }

  close(): void {
    this.#session.abort();
  }
}
