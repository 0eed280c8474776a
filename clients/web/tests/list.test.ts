// The list, the log and the picture.
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { test } from "node:test";
import { connect } from "morsedaemon";
import { saved, serve, view } from "./support/morsed.js";
import { arrays, brokenSlab, gltf, off, punched, vertexAt, voxels, type Polygons } from "./support/shapes.js";
import { assertCentred, COLOURS, Tab } from "./support/tab.js";

const MADE_UP_KIND = resolve("artifacts/bin/MorseDaemon.MadeUpKind/release/MorseDaemon.MadeUpKind.dll");
const LATEST = "#log li:first-child";

function moved({ points, faces }: Polygons, scale: number, shift: number): Polygons {
  return { faces, points: points.map((point) => point.map((value) => scale * value + shift)) };
}

test("a kind that only the daemon knows is listed and drawn", async (t) => {
  assert.ok(existsSync(MADE_UP_KIND), "build tests/made-up-kind first");
  const { address, url } = await serve(t, [], { DOTNET_STARTUP_HOOKS: MADE_UP_KIND });
  const client = connect(address);
  t.after(() => client.close());
  await client.open("block", arrays(voxels([4, 4, 4])), { geometry: true });
  const tab = await Tab.open(t, url);

  assert.deepEqual(await tab.rows(), ["Gremlins 1"]);
  assert.ok((await tab.find(COLOURS.gremlins))[0].pixels > 10);
  await tab.choose("Gremlins");
  await tab.says("#problems .body", /A small creature sits here\.[^]*A gremlin sits on this face\./);
  assertCentred((await tab.find(COLOURS.gremlins))[0]);
});

test("a document's changes are told, and its picture keeps up", async (t) => {
  const { address, url } = await serve(t);
  const client = connect(address);
  t.after(() => client.close());
  const slotted = punched([5, 3, 1], [1.5, 1.5, 1], [2.5, 1.5, 1], [3.5, 1.5, 1]);
  const mesh = await client.open("slot", arrays(slotted), { geometry: true });
  const tab = await Tab.open(t, url);
  const add = (id: number, ...corners: number[][]): Promise<unknown> =>
    mesh.apply({ addFaces: [{ id, vertices: corners.map((corner) => vertexAt(slotted, corner)) }] });
  assert.deepEqual(await tab.rows(), ["Holes 1"]);

  await t.test("a face across a hole makes two, with as many open edges", async () => {
    await add(900, [2, 1, 1], [3, 1, 1], [3, 2, 1], [2, 2, 1]);
    await tab.says(LATEST, /Holes 1 → 2.*Betti numbers \(parts/);
  });

  await t.test("a mesh that edits move or scale stays in the picture", async () => {
    const [before] = await tab.find(COLOURS.holes);
    for (const [scale, shift] of [
      [1, 20],
      [1000, 0],
      [0.001, 0],
      [1, 1e9],
    ]) {
      const moveVertices = moved(slotted, scale, shift).points.map(([x, y, z], id) => ({ id, position: { x, y, z } }));
      await tab.says("#status", `revision ${(await mesh.apply({ moveVertices })).revision}.`);
      const [after] = await tab.find(COLOURS.holes);
      const drift = Math.hypot(after.x - before.x, after.y - before.y, after.width - before.width);
      assert.ok(drift < 0.01, JSON.stringify({ scale, shift, before, after }));
    }
  });

  await t.test("a hole that is closed as another opens is not the same topology", async () => {
    await mesh.replace(arrays(punched([5, 3, 1], [1.5, 1.5, 1], [3.5, 1.5, 0])));
    await tab.says(LATEST, /The mesh was replaced.*Other faces, with the same counts/);
  });

  await t.test("closing and opening are told", async () => {
    await mesh.close();
    await tab.says(LATEST, "The document was closed");
    await client.open("slot", arrays(voxels([1, 1, 1])), { geometry: true });
    await tab.says(LATEST, /The document was opened anew.*Not a solid → Solid/);
  });
});

test("asked for no places, the daemon still gives the loops of every part", async (t) => {
  const client = connect((await serve(t)).address);
  t.after(() => client.close());
  const ring = await client.open("ring", arrays(voxels([3, 3, 1], (x, y) => x !== 1 || y !== 1)));
  const corners = Uint32Array.of(0, 1, 2, 1, 2, 3, 2, 3, 4, 3, 4, 0, 4, 0, 1);
  await client.open("Möbius strip", { vertexIds: Uint32Array.of(0, 1, 2, 3, 4), corners });
  const { kinds } = await ring.problems({ places: 0, handles: 5, otherParts: ["Möbius strip"] });
  const placed = kinds.flatMap(({ kind, places }) => places.map(({ part }) => `${kind} in ${part}`));
  assert.deepEqual(placed, ["twist in 1", "handle in 0"]);
});

test("a file's picture", async (t) => {
  const scene = brokenSlab();
  scene.faces.push(
    [
      [2, 2, 5],
      [5, 2, 5],
      [5, 5, 5],
    ].map((corner) => vertexAt(scene, corner)),
  );
  const file = saved(t, "scene.off", off(scene));
  const tab = await Tab.open(t, (await view(t, file)).url);
  const colours = [COLOURS.fins, COLOURS.holes, COLOURS.borders];
  const cutAt = async (axis: string, share: number): Promise<void> => {
    await tab.page.selectOption("#axis", { label: axis });
    await tab.page.locator("#depth").fill(`${share}`);
  };

  await t.test("holes, fins and borders have a colour each", async () => {
    assert.deepEqual(await tab.rows(), ["Fins 1", "Holes 1", "Open borders 1"]);
    assert.deepEqual(
      (await tab.find(...colours)).map(({ pixels }) => pixels > 5),
      [true, true, true],
    );
  });

  await t.test("a save at another place and scale is in the picture", async () => {
    const [before] = await tab.find(COLOURS.borders);
    writeFileSync(file, off(moved(scene, 1000, 50_000)));
    await tab.says(LATEST, "The same topology");
    const [after] = await tab.find(COLOURS.borders);
    assert.ok(Math.hypot(after.x - before.x, after.width - before.width) < 0.01, JSON.stringify([before, after]));
  });

  await t.test("a section that lies in a face leaves it whole", async () => {
    const [shut] = await tab.find("back");
    await tab.choose("Section");
    await cutAt("Z", 60);
    assert.ok((await tab.find("back"))[0].pixels <= shut.pixels);
    await cutAt("Z", 59);
    assert.ok((await tab.find("back"))[0].pixels > shut.pixels + 5000);
  });

  await t.test("a section never cuts away the chosen marker", async () => {
    await tab.choose("Open borders");
    await cutAt("Z", 10);
    assertCentred((await tab.find(COLOURS.borders))[0]);
  });
});

test("a file of many parts", async (t) => {
  const scene = (...broken: number[]): string =>
    gltf(
      Array.from({ length: 12 }, (_, i) => ({
        name: `Cube.${i}`,
        node: `Wheel ${i}`,
        mesh: broken.includes(i) ? punched([1, 1, 1], [0.5, 0.5, 1]) : voxels([1, 1, 1]),
        translation: [2 * (i % 4), 2 * Math.floor(i / 4), 0],
      })),
    );
  const file = saved(t, "wheels.gltf", scene(3, 8));
  const tab = await Tab.open(t, (await view(t, file)).url);

  await t.test("the faulty ones are listed under their nodes' names, and lead to their problems", async () => {
    assert.deepEqual(await tab.rows("#parts"), ["Wheel 3 1 hole", "Wheel 8 1 hole"]);
    assert.equal(await tab.page.innerText("#faulty-count"), "2 of 12");
    await tab.choose("Wheel 8");
    await tab.says("#problems .message", "In 'Wheel 8': A hole");
  });

  await t.test("nothing looks final until the list has come", async () => {
    const release = await tab.hold("GetProblems", () => writeFileSync(file, scene(3, 5)));
    await tab.judges("No verdict yet", "stale");
    await tab.says("#searching", "still looking");
    assert.equal(await tab.page.isVisible("#none"), false);
    await release();
    assert.deepEqual([await tab.rows(), await tab.page.isVisible("#searching")], [["Holes 2"], false]);
  });

  await t.test("one part mended and another broken are both told", async () => {
    await tab.says(LATEST, /'Wheel 5' is now: Not a solid: 1 hole.*'Wheel 8' is now: Solid/);
  });

  await t.test("the repair has the same names", async () => {
    await tab.choose("Preview a repair");
    await tab.says("#steps", "In 'Wheel 5': Filled 1 hole.");
  });
});
