import { Code, ConnectError } from "@connectrpc/connect";

/**
 * A status from the daemon comes with its headers. A broken socket or a reset stream has all sorts of codes, but none.
 */
export function isConnectionFault(error: unknown): boolean {
  return (
    error instanceof ConnectError &&
    (error.code === Code.Unavailable ||
      (!error.metadata.has("grpc-status") &&
        /ECONN|EPIPE|ENOENT|http\/2|HTTP2|premature|protocol error|aborted|socket|PING/i.test(error.rawMessage)))
  );
}
