import { Code, ConnectError, type Transport } from "@connectrpc/connect";
import type { UniversalClientRequest, UniversalClientResponse } from "@connectrpc/connect/protocol";
import { createTransport } from "@connectrpc/connect/protocol-grpc-web";
import { daemonUrl, type Connection, type LinkOptions } from "../connection.js";

const LARGEST_MESSAGE_BYTES = 2 ** 32 - 1;

/**
 * gRPC-Web over fetch. A browser cannot stream a request, so the messages of an upload go as one body, which the daemon
 * reads as the stream that it is. Connect's own transport for browsers refuses such calls.
 */
export class FetchConnection implements Connection {
  readonly transport: Transport;
  readonly isDuplex = false;

  constructor(address: string, options: LinkOptions) {
    this.transport = createTransport({
      baseUrl: daemonUrl(address, "that of its web port, as HOST:PORT or https://HOST:PORT", options).origin,
      httpClient: post,
      useBinaryFormat: true,
      interceptors: [],
      acceptCompression: [],
      sendCompression: null,
      compressMinBytes: LARGEST_MESSAGE_BYTES,
      readMaxBytes: LARGEST_MESSAGE_BYTES,
      writeMaxBytes: LARGEST_MESSAGE_BYTES,
    });
  }
}

async function post({ url, method, header, body, signal }: UniversalClientRequest): Promise<UniversalClientResponse> {
  const messages: Uint8Array<ArrayBuffer>[] = [];
  for await (const message of body ?? []) {
    messages.push(message as Uint8Array<ArrayBuffer>);
  }
  // Some browsers would send it, and then ask the daemon's leave for it.
  header.delete("user-agent");
  const broken = (cause: unknown): never => {
    signal?.throwIfAborted();
    // A browser hides why, so that a page cannot explore the network.
    const doubt = "the daemon has stopped, this is not its --web port, or --web-origin does not allow this page";
    throw new ConnectError(`no answer from ${new URL(url).host}: ${doubt}`, Code.Unavailable, {}, [], cause);
  };
  const response = await fetch(url, { method, headers: header, body: new Blob(messages), signal }).catch(broken);
  return { status: response.status, header: response.headers, body: read(response, broken), trailer: new Headers() };
}

/** Not every browser can iterate over a stream. */
async function* read(response: Response, broken: (cause: unknown) => never): AsyncIterable<Uint8Array> {
  const reader = response.body?.getReader();
  while (reader) {
    const { done, value } = await reader.read().catch(broken);
    if (done) {
      return;
    }
    yield value;
  }
}
