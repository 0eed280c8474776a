import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { test } from "node:test";
import { build } from "esbuild";
import { Code, connect, EditRefused, sleep } from "morsedaemon";
import { connect as connectAsBrowser } from "morsedaemon/browser";
import { scratch, serve, tokenOf } from "./support/morsed.js";
import { arrays, faceAt, vertexAt, voxels } from "./support/shapes.js";
import { assertCentred, COLOURS, Tab } from "./support/tab.js";

test("a daemon's documents are shown live as a script edits them", async (t) => {
  const token = "the-daemon's-own-token";
  const state = ["--state-dir", scratch(t)];
  const { running, address, url } = await serve(t, state, { MORSED_TOKEN: token });
  const client = connect(address, { token });
  t.after(() => client.close());
  const tab = await Tab.open(t, url);
  const fetches = (): number => tab.requests.filter((path) => path.endsWith("/GetMesh")).length;
  const block = voxels([8, 8, 2]);
  const name = "<b>block</b>";

  await t.test("the page asks for a token that was not printed", async () => {
    assert.equal(new URL(url).hash, "");
    await tab.says("#alert", "The token is missing or wrong.");
    for (const wrong of ["one", "another"]) {
      await tab.page.getByLabel("Token").fill(wrong);
      await tab.page.keyboard.press("Enter");
      await tab.says("body:has(#token:invalid) #alert", "The daemon did not take that token.");
    }
    await tab.page.getByLabel("Token").fill(token);
    await tab.page.keyboard.press("Enter");
    await tab.says("#status", "The daemon has no documents yet.");
  });

  const mesh = await client.open(name, arrays(block), { geometry: true });

  await t.test("edits are drawn and told without fetching the mesh again", async () => {
    await tab.says("#headline", /^Solid$/);
    await mesh.apply({ label: "<i>Punch</i>", removeFaces: [faceAt(block, [6.5, 1.5, 2])] });
    await tab.says("#log", /<i>Punch<\/i>.*Solid → Not a solid.*Holes 0 → 1/);
    const [rim, inside] = await tab.find(COLOURS.holes, "back");
    assert.ok(rim.x > 0.5 && Math.hypot(rim.x - inside.x, rim.y - inside.y) < 0.02, JSON.stringify([rim, inside]));

    const id = vertexAt(block, [6, 2, 2]);
    const moves = Array.from({ length: 100 }, (_, i) => ({
      moveVertices: [{ id, position: { x: 6, y: 2, z: 2 + i / 50 } }],
    }));
    for await (const report of mesh.stream(moves)) {
      assert.equal(report.summary?.holes, 1);
    }
    await tab.says("#status", "revision 102.");
    assert.ok((await tab.find(COLOURS.holes))[0].height > rim.height + 0.1);

    await mesh.apply({ moveVertices: [{ id: vertexAt(block, [2, 5, 2]), position: { x: 2, y: 5, z: -1 } }] });
    await tab.says("#problems", "Crossings");
    await tab.choose("Crossings");
    assertCentred((await tab.find(COLOURS.crossings))[0]);
    assert.deepEqual([fetches(), await tab.page.locator("b, #log i").count()], [1, 0]);
  });

  await t.test("the size follows a move inward too", async () => {
    await tab.says("#facts", "8 × 8 × 4.98");
    await mesh.apply({ moveVertices: [{ id: vertexAt(block, [6, 2, 2]), position: { x: 6, y: 2, z: 2 } }] });
    await tab.says("#facts", /8 × 8 × 3A/);
  });

  await t.test("a replace is fetched", async () => {
    const open = voxels([3, 3, 1], (x, y) => x !== 1 || y !== 1);
    open.faces.pop();
    await mesh.replace(arrays(open), undefined, { geometry: false });
    await tab.says("#log li:first-child", /The mesh was replaced.*Genus 0 → 1/);
    assert.deepEqual([await tab.rows(), fetches()], [["Holes 1"], 2]);
  });

  await t.test("a repair leaves the daemon's documents as they were", async () => {
    const before = [await client.documents(), (await client.status()).edits];
    await tab.choose("Preview a repair");
    await tab.says("#headline", /^Solid$/);
    const [download] = await Promise.all([tab.page.waitForEvent("download"), tab.choose("Download")]);
    assert.equal(readFileSync(await download.path(), "utf8").match(/^v /gm)?.length, 32);
    assert.deepEqual([await client.documents(), (await client.status()).edits], before);
    assert.equal((await mesh.refresh()).geometry, undefined);
    await tab.page.click("#end-repair");
  });

  await t.test("another document is chosen, closed and opened again", async () => {
    const other = await client.open("sketch", {
      vertexIds: Uint32Array.of(1, 2, 4e9),
      corners: Uint32Array.of(1, 2, 4e9),
    });
    await tab.page.selectOption("#documents", "sketch");
    await tab.says("#caption", "No vertex has a position");
    assert.deepEqual(await tab.rows(), ["Holes 1"]);
    await other.close();
    await tab.says("#status", "This document is not open.");
    await client.open("sketch", arrays(voxels([1, 1, 1])));
    await tab.says("#headline", "Closed and manifold");
  });

  await t.test("the page outlives the daemon, and finds it again", async () => {
    await running.stop();
    await tab.says("#alert", "Lost the daemon");
    await serve(t, [...state, "--web", new URL(url).host], { MORSED_TOKEN: token });
    await tab.says("#status", "Watching the document");
    assert.equal(await tab.page.innerText("#alert"), "");
  });
});

test("the example runs on a site of its own, if that is allowed", async (t) => {
  const example = "clients/typescript/examples/browser.ts";
  const bundle = await build({ entryPoints: [example], bundle: true, format: "esm", write: false });
  const site = createServer((_, response) =>
    response
      .setHeader("content-type", "text/html")
      .end(`<body><script type=module>${bundle.outputFiles[0].text}</script>`),
  );
  await once(site.listen(0, "127.0.0.1"), "listening");
  t.after(() => site.close().closeAllConnections());
  const origin = `http://127.0.0.1:${(site.address() as AddressInfo).port}`;
  const { url, address } = await serve(t, ["--web-origin", `${origin}/`]);
  const daemon = new URL(url);
  const tab = await Tab.open(t, `${origin}/#daemon=${daemon.host}&token=${tokenOf(url)}`, {}, daemon.origin);

  await tab.says("p", "Revision 1: Edge");
  await tab.page.click("button");
  await tab.says("p", "Revision 2: 3 faces meet at edge 0-2");
  assert.deepEqual(
    tab.requests.filter((path) => path.includes("Service")).map((path) => path.split("/")[2]),
    ["Open", "Watch", "Apply"],
  );

  const other = connect(address);
  t.after(() => other.close());
  await (await other.attach("quad")).apply({ moveVertices: [{ id: 1, position: { x: 2 } }] });
  await tab.says("p", "Revision 3");
  await tab.page.click("button");
  await tab.says("p", "Revision 4");

  const stranger = await Tab.open(t, `${origin}/#daemon=${daemon.host}&token=wrong`, {}, daemon.origin);
  await stranger.says("p", "The token is missing or wrong.");
});

test("the client for browsers has the calls of the one for Node", async (t) => {
  const { url } = await serve(t, ["--max-faces", "300000"]);
  const client = connectAsBrowser(new URL(url).host, { token: tokenOf(url) });
  t.after(() => client.close());
  const strip = (faces: number): { positions: Float32Array; corners: Uint32Array } => ({
    positions: new Float32Array(3 * (faces + 2)).map((_, i) => i),
    corners: new Uint32Array(3 * faces).map((_, i) => Math.floor(i / 3) + (i % 3)),
  });

  const mesh = await client.open("strip", strip(100_000));
  const revisions = mesh.watchEdits();
  assert.equal((await revisions.next()).value.report.summary.faces, 100_000);
  for await (const report of mesh.stream([{ removeFaces: [0] }, { removeFaces: [1] }])) {
    const { edit } = (await revisions.next()).value;
    assert.deepEqual(edit.removeFaces, [Number(report.revision) - 2]);
  }
  await assert.rejects(mesh.apply({ removeFaces: [0] }), EditRefused);
  await assert.rejects(mesh.replace(strip(400_000)), { code: Code.ResourceExhausted, message: /--max-faces/ });
  assert.equal((await client.import("copy", await mesh.export())).report.checksum, mesh.report.checksum);
  await mesh.close();
  assert.equal((await revisions.next()).done, true);
});

test("a preview ends with its call, and names what it cannot do", async (t) => {
  const { url } = await serve(t);
  const client = connectAsBrowser(new URL(url).host, { token: tokenOf(url) });
  t.after(() => client.close());
  await client.open("cube", arrays(voxels([1, 1, 1])));
  await client.open("abstract", { vertexIds: Uint32Array.of(0, 1, 2), corners: Uint32Array.of(0, 1, 2) });
  const previewOf = (value: string): ReturnType<typeof client.view.previewRepair> =>
    client.view.previewRepair({ source: { case: "document", value } });
  await assert.rejects(previewOf("abstract").next(), /cannot be repaired: .*no positions?/);
  await assert.rejects(previewOf("/etc/hostname").next(), { code: Code.NotFound });

  let document = "";
  for await (const { preview } of previewOf("cube")) {
    if (preview) {
      document = preview.parts[0].document;
      assert.equal((await client.attach(document)).report.geometry?.volume, 1);
      await assert.rejects(client.view.downloadRepair(preview.id, "obj/../x"), /The formats are stl, obj/);
      break;
    }
  }
  const patience = AbortSignal.timeout(60_000);
  await assert.rejects(
    async () => {
      for (;;) {
        await client.attach(document);
        await sleep(20, patience);
      }
    },
    { code: Code.NotFound },
  );
});
