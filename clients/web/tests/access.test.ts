import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { request as plainRequest, type IncomingHttpHeaders } from "node:http";
import { request as secureRequest, type RequestOptions } from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { connect } from "morsedaemon";
import { run, scratch, serve, start, tokenOf, view } from "./support/morsed.js";
import { Tab } from "./support/tab.js";

interface Answer {
  status?: number;
  headers: IncomingHttpHeaders;
  body: string;
}

const LIST = "/morsedaemon.v1.DocumentService/List";
const EMPTY_MESSAGE = Buffer.alloc(5);

/** Not fetch, which would not send a Host of the test's choosing. */
function send(url: string, options: RequestOptions, body?: Buffer): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const request = (url.startsWith("https") ? secureRequest : plainRequest)(url, options, (response) =>
      text(response).then((body) => resolve({ status: response.statusCode, headers: response.headers, body }), reject),
    );
    request.on("error", reject).end(body);
  });
}

/** "ok", or the status with which a call was refused. */
async function call(url: string, headers: Record<string, string>, more: RequestOptions = {}): Promise<string> {
  const all = { "content-type": "application/grpc-web+proto", ...headers };
  const answer = await send(url, { method: "POST", path: LIST, headers: all, ...more }, EMPTY_MESSAGE);
  const grpcStatus = answer.headers["grpc-status"] ?? /grpc-status: (\d+)/.exec(answer.body)?.[1];
  return answer.status !== 200 ? `HTTP ${answer.status}` : grpcStatus === "0" ? "ok" : `gRPC ${grpcStatus}`;
}

for (const command of ["view", "serve"]) {
  test(`morsed ${command} refuses a call without the token, for a foreign Host, or from another site`, async (t) => {
    const { url } = command === "view" ? await view(t, "examples/fin.obj") : await serve(t);
    const { origin, port } = new URL(url);
    const authorization = `Bearer ${tokenOf(url)}`;
    const cases: [Record<string, string>, string][] = [
      [{ authorization }, "ok"],
      [{ authorization, origin }, "ok"],
      [{ authorization, host: `localhost:${port}` }, "ok"],
      [{ authorization, host: "[::1]:8080" }, "ok"],
      [{}, "gRPC 16"],
      [{ authorization: `${authorization}0` }, "gRPC 16"],
      [{ authorization, host: `foreign.example:${port}` }, "HTTP 403"],
      [{ authorization, host: "localhost.foreign.example" }, "HTTP 403"],
      [{ authorization, host: "192.0.2.1" }, "HTTP 403"],
      [{ authorization, origin: "https://foreign.example" }, "HTTP 403"],
      [{ authorization, origin: "http://127.0.0.1:1" }, "HTTP 403"],
      [{ authorization, origin: "null" }, "HTTP 403"],
    ];
    for (const [headers, outcome] of cases) {
      assert.equal(await call(url, headers), outcome, JSON.stringify(headers));
    }
    for (const path of ["/morsedaemon.v1.ViewService/WatchFile", "/grpc.health.v1.Health/Check"]) {
      assert.equal(await call(url, {}, { path }), "gRPC 16");
    }

    assert.match(
      `${(await send(url, {})).headers["content-security-policy"]}`,
      /^default-src 'none'; script-src 'self';/,
    );
    assert.equal((await send(url, { headers: { host: "foreign.example" } })).status, 403);
    for (const path of ["/../morsed.dll", "/%2e%2e/morsed.dll", "/examples/fin.obj"]) {
      assert.equal((await send(url, { path })).status, 404);
    }
  });
}

test("flags allow an origin and a name, and the daemon's own port is as it was", async (t) => {
  const origin = "https://editor.example";
  const flags = ["--web-origin", `${origin}:443`, "--web-host", "mesh.example"];
  const { url, address, running } = await serve(t, flags, { MORSED_PAGE: scratch(t) });
  const authorization = `Bearer ${tokenOf(url)}`;
  const preflight = (from: string): Promise<Answer> =>
    send(url, { method: "OPTIONS", path: LIST, headers: { origin: from } });

  assert.equal((await preflight(origin)).headers["access-control-allow-origin"], origin);
  assert.equal((await preflight(`${origin}:444`)).headers["access-control-allow-origin"], undefined);
  assert.equal(await call(url, { authorization, origin }), "ok");
  assert.equal(await call(url, { origin }), "gRPC 16");
  assert.equal(await call(url, { authorization, host: "mesh.example", origin: "https://mesh.example" }), "ok");
  assert.match((await send(url, {})).body, /built without the page/);
  assert.match(running.errors, /The web port takes calls only.*npm run page/);

  const client = connect(address);
  t.after(() => client.close());
  assert.deepEqual(await client.documents(), []);
  assert.equal(await call(`http://${address}`, { authorization }), "HTTP 400");
});

test("there is no web port unless it is asked for", async (t) => {
  const running = start(t, ["serve", "--listen", "127.0.0.1:0"]);
  const client = connect(await running.line("listening on "));
  t.after(() => client.close());
  await assert.rejects(client.view.watchFile().next(), /unimplemented/);
  await running.stop("SIGTERM");
  await assert.rejects(running.line(), /got 'undefined'/);
});

test("the web port has the daemon's TLS, and the names in its certificate", async (t) => {
  const [cert, key] = ["cert.pem", "key.pem"].map((name) => join(scratch(t), name));
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=mesh.example";
  const names = ["-addext", "subjectAltName=DNS:mesh.example,IP:127.0.0.1"];
  execFileSync("openssl", [...request.split(" "), ...names, "-out", cert, "-keyout", key], { stdio: "ignore" });
  const { url } = await serve(t, ["--tls-cert", cert, "--tls-key", key]);
  const authorization = `Bearer ${tokenOf(url)}`;
  const trust = { ca: readFileSync(cert), servername: "mesh.example" };

  assert.equal(await call(url, { authorization, host: "mesh.example" }, trust), "ok");
  assert.equal(await call(url, { authorization, host: "foreign.example" }, trust), "HTTP 403");
  assert.equal(await call(url, {}, trust), "gRPC 16");
  await (await Tab.open(t, url, { ignoreHTTPSErrors: true })).says("#status", "The daemon has no documents yet.");
});

test("a web port that would be unsafe or cannot be opened is refused with the cause", async (t) => {
  const taken = new URL((await serve(t)).url).host;
  const cases: [string, RegExp, string?][] = [
    ["--web 0.0.0.0:0 --tls-ended-by-proxy", /needs a token of at least 16/],
    ["--web 0.0.0.0:0", /needs TLS/, "a-token-that-is-long-enough"],
    ["--web unix:socket", /cannot reach a Unix socket/],
    ["--web 127.0.0.1:0 --web-origin *", /one site's scheme, host and port/],
    ["--web 127.0.0.1:0 --web-host https://mesh.example", /without a scheme/],
    ["--web-origin https://editor.example", /need --web/],
    [`--web ${taken}`, new RegExp(`Cannot listen on ${taken}: Address already in use`)],
  ];
  for (const [flags, cause, token = ""] of cases) {
    const { status, stderr } = run(["serve", "--listen", "127.0.0.1:0", ...flags.split(" ")], { MORSED_TOKEN: token });
    assert.equal(status, 2, flags);
    assert.match(stderr, cause);
  }
});
