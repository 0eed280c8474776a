import assert from "node:assert/strict";
import { once } from "node:events";
import {
  appendFileSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { test } from "node:test";
import { connect } from "morsedaemon/browser";
import { run, saved, scratch, start, tokenOf, view } from "./support/morsed.js";
import { brokenSlab, gltf, obj, off, voxels } from "./support/shapes.js";
import { assertCentred, COLOURS, Tab } from "./support/tab.js";

test("a broken file, from its first picture to the loss of the daemon", async (t) => {
  const file = saved(t, "slab.off", off(brokenSlab()));
  const { running, url } = await view(t, file);
  const tab = await Tab.open(t, url, { reducedMotion: "no-preference" });

  await t.test("the verdict comes first, then the problems by kind", async () => {
    assert.deepEqual(await tab.rows(), ["Fins 1", "Holes 1"]);
    assert.match(await tab.page.innerText("body"), /^slab\.off\s[^]*Not a solid\s+1 fin and 1 hole\.[^]*Problems/);
    assert.equal(await running.line(), `${file}: Not a solid: 1 fin and 1 hole`);
    assert.doesNotMatch(tab.page.url(), /token/);
  });

  await t.test("markers are where they belong, also behind the surface", async () => {
    // The first picture is from above, with x to the right and y into the distance.
    const [edge] = await tab.find(COLOURS.fins);
    assert.ok(edge.x > 0.55 && edge.y > 0.5 && edge.width < 0.1, JSON.stringify(edge));
    const [hole, back] = await tab.find(COLOURS.holes, "back");
    assert.ok(hole.x < 0.45 && hole.y < 0.55 && hole.width < 0.12, JSON.stringify(hole));
    assert.ok(back.pixels === 0 || back.x > 0.5, "the hole is out of sight");

    await tab.clickAt(hole);
    await tab.says("#problems .message", /A hole 1\.41\d* across: .*\sAt \(1\.5, 10\.5, 0\)/);
    const [near, inside] = await tab.find(COLOURS.holes, "back");
    assertCentred(near);
    assertCentred(inside);
  });

  await t.test("a kind's markers are switched off and on", async () => {
    await tab.page.getByLabel("Show the markers of: Fins").uncheck();
    await tab.page.keyboard.press("f");
    const [fin, hole] = await tab.find(COLOURS.fins, COLOURS.holes);
    assert.deepEqual([fin.pixels, hole.pixels > 0], [0, true]);
    await tab.page.getByLabel("Show the markers of: Fins").check();
  });

  await t.test("a click on a problem flies to it", async () => {
    await tab.choose("Fins");
    await tab.says("#problems .message", "on 1 non-manifold edge");
    const [edge] = await tab.find(COLOURS.fins);
    assertCentred(edge);
    assert.ok(edge.width > 0.05);
  });

  await t.test("a save is followed, told, and leaves the camera alone", async () => {
    await tab.page.keyboard.press("-");
    const [before, none] = await tab.find(COLOURS.fins, COLOURS.handles);
    writeFileSync(`${file}.new`, off(brokenSlab({ tunnel: true })));
    renameSync(`${file}.new`, file);
    await tab.says("#log", "Genus 0 → 1");
    const [after, loop] = await tab.find(COLOURS.fins, COLOURS.handles);
    assert.deepEqual(after, before);
    assert.deepEqual([none.pixels, loop.pixels > 20], [0, true]);
    assert.deepEqual(await tab.rows("#features"), ["Handles 1"]);
  });

  await t.test("a half-written file is waited for", async () => {
    const text = off(brokenSlab({ tunnel: true }));
    writeFileSync(file, text.slice(0, 500));
    await tab.says("#status", /Waiting for a complete file .* This is the last good version/);
    assert.equal(await tab.page.innerText("#alert"), "");
    assert.deepEqual(await tab.rows("#features"), ["Handles 1"]);
    appendFileSync(file, text.slice(500));
    await tab.says("#log li:first-child", "The same topology");
    await tab.says("#status", "Watching the file");
  });

  await t.test("a repair shows before and after, and is a download", async () => {
    const original = [readFileSync(file, "utf8"), statSync(file).mtimeMs];
    await tab.choose("Preview a repair");
    await tab.says("#headline", /^Solid$/);
    assert.deepEqual(await tab.page.locator("#steps li").allInnerTexts(), ["Deleted 1 fin.", "Filled 1 hole."]);
    await tab.says("#account", "Area removed 0.269258, added 1; furthest move 0; volume before none, after 429.");
    assert.deepEqual([await tab.rows(), (await tab.find(COLOURS.fins))[0].pixels], [[], 0]);
    await tab.choose("Before");
    await tab.says("#headline", "Not a solid");
    assertCentred((await tab.find(COLOURS.fins))[0]);

    await tab.page.selectOption("#format", "stl");
    const [download] = await Promise.all([tab.page.waitForEvent("download"), tab.choose("Download")]);
    const repaired = join(scratch(t), download.suggestedFilename());
    await download.saveAs(repaired);
    await tab.says("#saved", "slab-repaired.stl is a solid.");
    const { genus, geometry } = JSON.parse(run(["check", "--json", repaired]).stdout);
    assert.deepEqual([genus, geometry.solid, geometry.volume], [1, true, 12 * 12 * 3 - 3]);
    assert.deepEqual([readFileSync(file, "utf8"), statSync(file).mtimeMs], original);
    assert.deepEqual(readdirSync(join(file, "..")), ["slab.off"]);
  });

  await t.test("the loss of the daemon is told", async () => {
    assert.equal(await running.stop("SIGINT"), 0);
    await tab.says("#alert", /Lost the daemon.* What you see may be out of date/);
    assert.equal(running.errors, "");
  });
});

test("it works by keyboard, in light and dark, and in a narrow window", async (t) => {
  const slab = brokenSlab({ tunnel: true });
  const { url } = await view(t, saved(t, "slab.off", off(slab)));
  const tab = await Tab.open(t, url);
  const { keyboard } = tab.page;
  const tabTo = async (selector: string): Promise<void> => {
    await tab.calm();
    for (let presses = 0; !(await tab.page.locator(`${selector}:focus`).count()); presses++) {
      assert.ok(presses < 40, `the Tab key does not reach ${selector}`);
      await keyboard.press("Tab");
    }
  };

  await t.test("keys turn the mesh, cut it open and step through the problems", async () => {
    await tabTo("#canvas");
    const [before, shut] = await tab.find(COLOURS.fins, "back");
    await keyboard.press("ArrowRight");
    assert.ok((await tab.find(COLOURS.fins))[0].x > before.x + 0.02);
    await keyboard.press("ArrowLeft");
    await keyboard.press("s");
    const [cutAway, open] = await tab.find(COLOURS.fins, "back");
    assert.deepEqual([cutAway.pixels, shut.pixels < 200, open.pixels > 5000], [0, true, true]);

    await keyboard.press("n");
    assertCentred((await tab.find(COLOURS.fins))[0]);
    await keyboard.press("s");
    await keyboard.press("p");
    await tab.says("#features .message", /A loop of 4 edges, 4 long/);
    assertCentred((await tab.find(COLOURS.handles))[0]);
  });

  await t.test("the method's layers are switched on", async () => {
    const colours = [COLOURS.vertexFlow, COLOURS.faceFlow, COLOURS.critical, COLOURS.frame];
    const drawn = async (): Promise<boolean[]> => (await tab.find(...colours)).map(({ pixels }) => pixels > 10);
    await keyboard.press("f");
    await tabTo("#method summary");
    await keyboard.press("Enter");
    assert.deepEqual(await drawn(), [false, false, false, false]);
    for (const layer of ["#arrows", "#critical", "#frame"]) {
      await tabTo(layer);
      await keyboard.press("Space");
    }
    assert.deepEqual(await drawn(), [true, true, true, true]);
    await tab.says("#critical-count", "Critical: 1 vertex, 2 edges, 0 faces");
  });

  await t.test("the colours follow the system", async () => {
    const paper = (): Promise<string> => tab.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(await paper(), "rgb(255, 255, 255)");
    await tab.page.emulateMedia({ colorScheme: "dark" });
    assert.equal(await paper(), "rgb(26, 29, 34)");
  });

  await t.test("a narrow window has the verdict, the picture and the list, one below another", async () => {
    await tab.page.setViewportSize({ width: 340, height: 640 });
    await tab.page.reload();
    await tab.choose("Fins");
    assertCentred((await tab.find(COLOURS.fins))[0]);
    const boxes = await Promise.all(
      ["#verdict", "#canvas", "#problems"].map((id) => tab.page.locator(id).boundingBox()),
    );
    const tops = boxes.map((box) => box?.y ?? NaN);
    assert.ok(tops[0] < tops[1] && tops[1] < tops[2], `${tops}`);
    assert.equal(await tab.page.evaluate(() => document.documentElement.scrollWidth), 340);
  });
});

test("parts are judged alone and drawn in their places, and names that are markup stay text", async (t) => {
  const markup = "<img src=x onerror=alert(1)>";
  const open = voxels([1, 1, 1]);
  open.faces.pop();
  const parts = [
    { name: "sound", mesh: voxels([1, 1, 1]), translation: [1e6 - 5, 0, 0] },
    { name: markup, mesh: open, translation: [1e6, 0, 0] },
  ];
  const { url } = await view(t, saved(t, `${markup}.gltf`, gltf(parts)));
  const tab = await Tab.open(t, url);

  assert.deepEqual(await tab.rows(), ["Holes 1"]);
  assert.equal(await tab.page.innerText("#name"), `${markup}.gltf`);
  assert.equal(await tab.page.innerText("#detail"), "1 hole.");
  assert.deepEqual(await tab.rows("#parts"), [`${markup} 1 hole`]);
  assert.ok((await tab.find(COLOURS.holes))[0].x > 0.7);
  await tab.choose("Holes");
  assertCentred((await tab.find(COLOURS.holes))[0]);
  await tab.choose("Preview a repair");
  await tab.says("#steps", `In '${markup}': Filled 1 hole.`);
  assert.equal(await tab.page.locator("img").count(), 0);
  await assert.rejects(
    tab.page.evaluate(() => (document.body.innerHTML = "<b>")),
    /TrustedHTML/,
  );
});

test("a buried shell is marked whole, and the repair asks what to do with it", async (t) => {
  const outer = voxels([3, 3, 3]);
  const inner = voxels([1, 1, 1]);
  outer.faces.push(...inner.faces.map((face) => face.map((i) => outer.points.length + i)));
  outer.points.push(...inner.points.map((point) => point.map((value) => value + 1)));
  const tab = await Tab.open(t, (await view(t, saved(t, "nested.obj", obj(outer)))).url);

  assert.deepEqual(await tab.rows(), ["Buried shells 1"]);
  await tab.clickAt({ x: 0.5, y: 0.5 });
  await tab.says("#problems [aria-expanded=true]", "Buried shells");
  await tab.choose("Preview a repair");
  await tab.says("#facts", /Volume\s*27/);
  assert.equal(await tab.page.textContent("#buried-default"), "unite");
  await tab.page.uncheck("#solid");
  await tab.says("#steps .left", "Left: 1 × buried shell.");
  assert.equal(await tab.page.textContent("#buried-default"), "keep");
  await tab.page.selectOption("#buried", "cavity");
  await tab.says("#headline", /^Solid$/);
  assert.deepEqual(await tab.rows("#features"), ["Cavities 1"]);
  await tab.says("#facts", /Volume\s*26/);
});

test("a file is followed through a link, a bad start, an empty save and its deletion", async (t) => {
  const file = saved(t, "cube.obj", "v 0 0");
  // However slowly morsed starts, it finds the file fresh.
  utimesSync(file, new Date(), new Date(Date.now() + 3_600_000));
  const link = join(scratch(t), "link.obj");
  symlinkSync(file, link);
  const { url } = await view(t, link);
  const client = connect(new URL(url).origin, { token: tokenOf(url) });
  t.after(() => client.close());
  const states = client.view.watchFile();
  const next = async (): Promise<unknown[]> => {
    const { value } = await states.next();
    return value.reading ? next() : [value.version, value.parts[0]?.report.summary.faces, value.unreadable];
  };

  assert.match(`${await next()}`, /^0,,line 1/);
  writeFileSync(file, obj(voxels([1, 1, 1])));
  assert.deepEqual(await next(), [1n, 6, ""]);
  writeFileSync(file, "v 0 0 0\n");
  assert.deepEqual(await next(), [1n, 6, "it has no faces"]);
  rmSync(file);
  assert.deepEqual(await next(), [1n, 6, "there is no such file"]);
  writeFileSync(file, obj(voxels([2, 1, 1])));
  assert.deepEqual(await next(), [2n, 10, ""]);
  await assert.rejects(client.view.previewRepair({ source: { case: "fileVersion", value: 1n } }).next(), /saved again/);
});

test("the browser is started on the address", async (t) => {
  const running = start(t, ["view", "examples/fin.obj"], { BROWSER: "echo" });
  const url = await running.line("viewing on ");
  assert.match(url, /^http:\/\/127\.0\.0\.1:\d+\/#token=[0-9a-f]{32}$/);
  assert.ok([await running.line(), await running.line()].includes(url));
});

test("without a browser the address still serves", async (t) => {
  const running = start(t, ["view", "examples/fin.obj"], { BROWSER: "false" });
  const told = once(running.process.stderr as Readable, "data");
  const url = await running.line("viewing on ");
  assert.match(`${await told}`, /No browser could be started/);
  assert.match(await (await fetch(url)).text(), /<canvas/);
});

test("what cannot be viewed is named", (t) => {
  const old = saved(t, "old.obj", "v 0 0");
  utimesSync(old, 0, 0);
  const cases: [string, RegExp, Record<string, string>?][] = [
    ["missing.stl", /missing\.stl: there is no such file/],
    ["examples", /it is a folder/],
    [old, /old\.obj: line 1/],
    ["examples/fin.obj", /There is no page in .*'npm run page'/, { MORSED_PAGE: scratch(t) }],
  ];
  for (const [file, cause, environment] of cases) {
    const { status, stdout, stderr } = run(["view", file, "--no-browser"], environment);
    assert.deepEqual([status, stdout], [2, ""]);
    assert.match(stderr, cause);
  }
});
