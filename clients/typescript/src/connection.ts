import type { Transport } from "@connectrpc/connect";

export interface LinkOptions {
  /** The daemon's bearer token. It is sent only over TLS, or to this machine. */
  token?: string;
  /** How long each call keeps trying while the daemon cannot be reached: 10 seconds if not given. */
  reconnectMs?: number;
}

/** All that differs between Node and a browser. */
export interface Connection {
  readonly transport: Transport;
  /** Whether a call can go on sending while it receives. If not, each edit is a call of its own. */
  readonly isDuplex: boolean;
  /** Lets any number of calls listen to a signal without a warning. */
  share?(signal: AbortSignal): void;
  /** Keeps the program alive until a call ends. */
  during?<T>(call: Promise<T>): Promise<T>;
  /** The daemon has answered, so the address is right. */
  answered?(): void;
  /** Names a fault that no retry can cure. To probe is to make another connection to find out. */
  mistake?(error: unknown, mayProbe: boolean): Promise<Error | undefined>;
  close?(): void;
}

/** `forms` are the ways to write an address, for the error. */
export function daemonUrl(address: string, forms: string, { ca, token }: { ca?: unknown; token?: string }): URL {
  const withScheme = address.includes("://") ? address : `http://${address}`;
  if (!(/^https?:/i.test(withScheme) && URL.canParse(withScheme))) {
    throw new TypeError(`'${address}' is not a daemon's address: write ${forms}`);
  }
  const url = new URL(withScheme);
  const isLocal = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(url.hostname);
  if (url.protocol !== "https:" && (ca || (token && !isLocal))) {
    throw new RangeError(`a CA, or a token for another machine, needs TLS: connect to https://${url.host}`);
  }
  return url;
}
