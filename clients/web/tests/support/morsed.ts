import assert from "node:assert/strict";
import { spawn, spawnSync, type ChildProcess, type SpawnSyncReturns } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { TestContext } from "node:test";

const MORSED = process.env.MORSED ?? "artifacts/bin/MorseDaemon.Cli/release/morsed";
/** Only a guard against hanging. */
export const PATIENCE_MS = 90_000;

type Environment = Record<string, string>;

/** The real program, until it is stopped or its test ends. */
export class Running {
  readonly process: ChildProcess;
  errors = "";
  readonly #lines: AsyncIterator<string>;

  constructor(words: string[], environment: Environment = {}) {
    const child = spawn(MORSED, words, { env: { ...process.env, MORSED_TOKEN: "", ...environment } });
    this.process = child;
    this.#lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    child.stderr.on("data", (text) => (this.errors += text));
  }

  /** The rest of the next line of its output, which must start so. */
  async line(start = ""): Promise<string> {
    const { value } = await this.#lines.next();
    assert.ok(value?.startsWith(start), `expected '${start}', but got '${value}'. ${this.errors}`);
    return value.slice(start.length);
  }

  /** Returns its exit status. */
  async stop(signal: NodeJS.Signals = "SIGKILL"): Promise<number | null> {
    if (this.process.exitCode === null && this.process.signalCode === null) {
      this.process.kill(signal);
      await once(this.process, "exit");
    }
    return this.process.exitCode;
  }
}

export function start(t: TestContext, words: string[], environment?: Environment): Running {
  const running = new Running(words, environment);
  t.after(() => running.stop());
  return running;
}

export async function view(t: TestContext, file: string): Promise<{ running: Running; url: string }> {
  const running = start(t, ["view", file, "--no-browser"]);
  return { running, url: await running.line("viewing on ") };
}

export async function serve(
  t: TestContext,
  flags: string[] = [],
  environment?: Environment,
): Promise<{ running: Running; address: string; url: string }> {
  const web = flags.includes("--web") ? [] : ["--web", "127.0.0.1:0"];
  const running = start(t, ["serve", "--listen", "127.0.0.1:0", ...web, ...flags], environment);
  return { running, address: await running.line("listening on "), url: await running.line("viewing on ") };
}

export function run(words: string[], environment: Environment = {}): SpawnSyncReturns<string> {
  const env = { ...process.env, MORSED_TOKEN: "", ...environment };
  return spawnSync(MORSED, words, { env, encoding: "utf8", timeout: PATIENCE_MS });
}

export function tokenOf(url: string): string {
  return new URLSearchParams(new URL(url).hash.slice(1)).get("token") ?? "";
}

export function saved(t: TestContext, name: string, text: string): string {
  const file = join(scratch(t), name);
  writeFileSync(file, text);
  return file;
}

export function scratch(t: TestContext): string {
  const folder = mkdtempSync(join(tmpdir(), "morsed-web-"));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
