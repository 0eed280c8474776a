import { FetchConnection } from "./browser/fetch.js";
import { Client } from "./client.js";
import type { LinkOptions as ConnectOptions } from "./connection.js";
import { Link } from "./link.js";

export * from "./api.js";
export type { ConnectOptions };

/** A client for the web port of a daemon, at HOST:PORT or https://HOST:PORT. That port always needs a token. */
export function connect(address: string, options: ConnectOptions = {}): Client {
  return new Client(new Link(new FetchConnection(address, options), options));
}
