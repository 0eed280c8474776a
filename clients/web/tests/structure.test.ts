import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";

function sourcesIn(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ts"));
  assert.ok(names.length > 0, `${folder} has no sources`);
  return names.map((name) => join(folder, name));
}

/** Those of types count too. */
function importsOf(file: string): string[] {
  const found = readFileSync(file, "utf8").matchAll(/(?:from|import) "(\.[^"]+)\.js"/g);
  return Array.from(found, ([, path]) => join(dirname(file), `${path}.ts`));
}

test("no imports go round in a circle, in the client or in the page", () => {
  const cleared = new Set<string>();
  const visit = (file: string, path: string[]): void => {
    assert.ok(!path.includes(file), [...path, file].join(" → "));
    if (!cleared.has(file)) {
      importsOf(file).forEach((next) => visit(next, [...path, file]));
      cleared.add(file);
    }
  };
  ["clients/typescript/src", "clients/web/src"].flatMap(sourcesIn).forEach((file) => visit(file, []));
});

test("the page names no kind of problem", () => {
  const table = readFileSync("src/MorseDaemon.Analysis/Problems/Kinds.cs", "utf8");
  const kinds = table.match(/(?<=new\(\s*)"[a-z-]+"/g) ?? [];
  assert.ok(kinds.length > 20);
  for (const file of sourcesIn("clients/web/src")) {
    const source = readFileSync(file, "utf8");
    assert.deepEqual(
      kinds.filter((kind) => source.includes(kind)),
      [],
      file,
    );
  }
});
