// Writes the page into dist/, with the licences of all that is bundled in it.
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const TEXTS = "../../packaging/licences";

/** A package's own text if it has one, or else those that its manifest names. */
function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const named = license.match(/[\w.]+(-[\w.]+)+|MIT/g).map((each) => `${TEXTS}/${each}.txt`);
  const texts = existsSync(`${folder}/LICENSE`) ? [`${folder}/LICENSE`] : named;
  return [`${name} ${version}: ${license}`, ...texts.map((file) => readFileSync(file, "utf8"))].join("\n\n");
}

rmSync("dist", { recursive: true, force: true });
cpSync("static", "dist", { recursive: true });
const { metafile } = await build({
  entryPoints: { page: "src/main.ts" },
  outdir: "dist",
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  metafile: true,
});
const folders = Object.keys(metafile.inputs).flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
writeFileSync("dist/licences.txt", [...new Set(folders)].sort().map(notice).join("\n\n"));
