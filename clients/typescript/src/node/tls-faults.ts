import { connect as connectTls } from "node:tls";
import { Code, ConnectError } from "@connectrpc/connect";

const PROBE_MS = 2000;

/** Names a failed TLS handshake that no retry can cure. */
export function handshakeFault(error: unknown, url: URL): ConnectError | undefined {
  for (let cause = error; cause instanceof Error; cause = cause.cause) {
    const code = `${(cause as NodeJS.ErrnoException).code}`;
    if (/^ERR_SSL_(WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG)$/.test(code)) {
      return unreachable(`${url.host} does not speak TLS: connect without https://`, error);
    }
    if (/CERT|UNABLE_TO_VERIFY|INVALID_CA/.test(code)) {
      const advice = "give its issuer as `ca`, and connect by a name that it lists";
      return unreachable(`the certificate of ${url.host} is not trusted (${cause.message}): ${advice}`, error);
    }
  }
  return undefined;
}

/** A TLS port just hangs up on plain HTTP/2, as a dying daemon does. Only a handshake tells them apart. */
export async function missingTls(error: unknown, url: URL): Promise<ConnectError | undefined> {
  const socket = connectTls({
    host: url.hostname.replace(/^\[|\]$/g, ""),
    port: Number(url.port || 80),
    ALPNProtocols: ["h2"],
    // Nothing is sent on this connection, so any certificate will do.
    rejectUnauthorized: false,
    timeout: PROBE_MS,
  });
  const speaksTls = await new Promise<boolean>((resolve) => {
    socket.on("secureConnect", () => resolve(true));
    ["error", "timeout", "close"].forEach((event) => socket.on(event, () => resolve(false)));
  });
  socket.destroy();
  return speaksTls ? unreachable(`${url.host} speaks TLS: connect to https://${url.host}`, error) : undefined;
}

function unreachable(message: string, cause: unknown): ConnectError {
  return new ConnectError(message, Code.Unavailable, undefined, undefined, cause);
}
