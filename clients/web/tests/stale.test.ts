// Nothing is shown as current when it is not.
import assert from "node:assert/strict";
import { chmodSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { connect } from "morsedaemon";
import { saved, scratch, serve, view } from "./support/morsed.js";
import { arrays, off, punched, vertexAt, voxels } from "./support/shapes.js";
import { Tab } from "./support/tab.js";

const CUBE = voxels([1, 1, 1]);
const OPEN_CUBE = punched([1, 1, 1], [0.5, 0.5, 1]);

test("a file's verdict and its repair", async (t) => {
  const file = saved(t, "cube.off", off(CUBE));
  const { running, url } = await view(t, file);
  const tab = await Tab.open(t, url);
  await tab.judges("Solid", "good");

  await t.test("a frozen daemon takes the verdict's colour, until it answers", async () => {
    running.process.kill("SIGSTOP");
    await tab.says("#alert", "The daemon does not answer");
    await tab.judges("Solid", "stale");
    running.process.kill("SIGCONT");
    await tab.judges("Solid", "good");
  });

  await t.test("so does a save that cannot be read", async () => {
    writeFileSync(file, "OFF\n8 6 0\n0 0");
    await tab.says("#status", "Waiting for a complete file");
    await tab.judges("Solid", "stale");
    assert.equal(await tab.page.title(), "cube.off: Solid (out of date)");
  });

  await t.test("a save during a repair is warned of, also at the download", async () => {
    writeFileSync(file, off(OPEN_CUBE));
    await tab.judges("Not a solid", "bad");
    const release = await tab.hold("GetMesh", () => tab.choose("Preview a repair"));
    writeFileSync(file, off(punched([2, 1, 1], [0.5, 0.5, 1])));
    await tab.says("#log", "Faces 5 → 9");
    await release();
    await tab.choose("Download it anyway");
    await tab.says("#outdated", "This is the repair of an earlier version.");
    await tab.says("#saved", "This is the repair of an earlier version.");
    await tab.judges("Not a solid", "bad");
    await tab.choose("After repair");
    await tab.judges("Solid", "stale");
    await tab.choose("Repair again");
    await tab.judges("Solid", "good");
    assert.equal(await tab.page.isVisible("#outdated"), false);
  });

  await t.test("a download that is no solid takes the verdict's place", async () => {
    // So far from the origin, the 32 bits of an STL cannot tell its corners apart.
    writeFileSync(file, off({ ...OPEN_CUBE, points: OPEN_CUBE.points.map(([x, y, z]) => [x + 1e9, y, z]) }));
    await tab.says("#log li:first-child", "Faces 9 → 5");
    await tab.choose("Repair again");
    await tab.judges("Solid", "good");
    await tab.page.selectOption("#format", "stl");
    await tab.choose("Download");
    await tab.judges("Not a solid", "bad");
    await tab.says("#previewed", "As saved in cube-repaired.stl");
    await tab.page.selectOption("#format", "obj");
    await tab.judges("Solid", "good");
  });
});

test("a document's verdict and its name", async (t) => {
  const { address, url } = await serve(t);
  const client = connect(address);
  t.after(() => client.close());
  const middle = await client.open("middle", arrays(CUBE), { geometry: true });
  const tab = await Tab.open(t, url);
  await tab.judges("Solid", "good");

  await t.test("a reload stays with the document that the page chose", async () => {
    await client.open("ahead", arrays(OPEN_CUBE));
    assert.equal((await client.documents())[0].name, "ahead");
    await tab.page.reload();
    await tab.judges("Solid", "good");
    assert.equal(await tab.page.innerText("#name"), "middle");
  });

  await t.test("after an edit the verdict has no colour until it is that of the edit", async () => {
    const release = await tab.hold("GetProblems", () =>
      middle.apply({ moveVertices: [{ id: vertexAt(CUBE, [0, 0, 0]), position: { z: -1 } }] }),
    );
    await tab.judges("Solid", "stale");
    await release();
    await tab.judges("Solid", "good");
  });

  await t.test("a closed document's verdict has none", async () => {
    await middle.close();
    await tab.says("#status", "This document is not open.");
    await tab.judges("Solid", "stale");
  });

  await t.test("going back to it shows its own name", async () => {
    await tab.page.selectOption("#documents", "ahead");
    await tab.judges("Not a solid", "bad");
    await tab.page.goBack();
    await tab.says("#status", "This document is not open.");
    await tab.page.locator("#verdict").waitFor({ state: "hidden" });
    assert.deepEqual([await tab.page.innerText("#name"), await tab.page.title()], ["middle", "middle"]);
  });
});

test("a page carries on when serve is started again with the same command and no token", async (t) => {
  const probe = await serve(t);
  const { host, port } = new URL(probe.url);
  await probe.running.stop();
  const home = { XDG_DATA_HOME: scratch(t) };
  const restart = (): ReturnType<typeof serve> => serve(t, ["--web", host], home);
  const first = await restart();
  const tab = await Tab.open(t, first.url);
  await tab.says("#status", "The daemon has no documents yet.");
  await first.running.stop();
  await tab.says("#alert", "Lost the daemon");

  const second = await restart();
  const client = connect(second.address);
  t.after(() => client.close());
  await client.open("cube", arrays(CUBE), { geometry: true });
  await tab.judges("Solid", "good");
  await second.running.stop("SIGTERM");
  await tab.says("#alert", "Lost the daemon");
  assert.equal(await tab.page.isVisible("#changes"), false, "a daemon that stops closes no document");

  await t.test("the token is private, and is dropped if others could read it", async () => {
    const kept = join(home.XDG_DATA_HOME, "morsed", `web-token-${port}`);
    assert.equal(statSync(kept).mode & 0o777, 0o600);
    chmodSync(kept, 0o644);
    assert.notEqual((await restart()).url, first.url);
    await tab.says("#alert", "The token is missing or wrong.");
  });
});
