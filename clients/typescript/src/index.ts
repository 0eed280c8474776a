import { Client } from "./client.js";
import { Link } from "./link.js";
import { Http2Connection, type ConnectOptions } from "./node/http2.js";

export * from "./api.js";
export type { ConnectOptions };

/** A client for the daemon at HOST:PORT, https://HOST:PORT or unix:PATH. It connects at its first call. */
export function connect(address = "127.0.0.1:50061", options: ConnectOptions = {}): Client {
  return new Client(new Link(new Http2Connection(address, options), options));
}
