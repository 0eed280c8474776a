import { Code, ConnectError, sleep, type Client } from "morsedaemon/browser";
import type { Audience } from "./audience.js";
import { followDocument } from "./document.js";
import { followFile } from "./file.js";

export interface DaemonAudience extends Audience {
  /** The daemon's documents, and the one that is followed. */
  listed(names: string[], chosen: string | undefined): void;
  /** The daemon does not take the token. Nothing more is tried. */
  refused(): void;
  /** The document on the page is no longer open. */
  closed(): void;
  /** Whether the daemon answers. One that is frozen keeps its connections, so no call fails. */
  heard(isAnswering: boolean): void;
}

const RETRY_MS = 1000;
const LIST_MS = 2000;
const PULSE_MS = 2000;
const SILENCE_MS = 4000;

/** Follows whatever the daemon shows, through every loss of it, until the signal is aborted. */
export async function follow(
  client: Client,
  document: string | undefined,
  audience: DaemonAudience,
  outer: AbortSignal,
): Promise<void> {
  const refused = new AbortController();
  const signal = AbortSignal.any([outer, refused.signal]);
  void takePulse(client, audience, signal);
  while (!signal.aborted) {
    try {
      await followFile(client, audience, signal).catch(unlessNotFound);
      await followDocuments(client, document ?? audience.current?.subject.name, audience, signal);
    } catch (error) {
      const { code, rawMessage } = ConnectError.from(error);
      if (signal.aborted) {
        return;
      }
      if (code === Code.Unauthenticated) {
        refused.abort();
        audience.refused();
        return;
      }
      const cause = code === Code.Unavailable ? "Lost the daemon: it has stopped, or cannot be reached." : rawMessage;
      audience.status("lost", cause);
    }
    await sleep(RETRY_MS, signal).catch(() => undefined);
  }
}

/** A call that fails is an answer too: whoever follows the mesh fails likewise, and tells why. */
async function takePulse(client: Client, audience: DaemonAudience, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    const silence = setTimeout(() => audience.heard(false), SILENCE_MS);
    await client.status(signal).catch(() => undefined);
    clearTimeout(silence);
    audience.heard(true);
    await sleep(PULSE_MS, signal).catch(() => undefined);
  }
}

function unlessNotFound(error: unknown): void {
  if (![Code.NotFound, Code.Aborted].includes(ConnectError.from(error).code)) {
    throw error;
  }
}

/** Without a choice, the first document is followed. One that is closed is waited for, since scripts open it again. */
async function followDocuments(
  client: Client,
  document: string | undefined,
  audience: DaemonAudience,
  outer: AbortSignal,
): Promise<void> {
  const ended = new AbortController();
  const signal = AbortSignal.any([outer, ended.signal]);
  let chosen = document;
  const list = async (): Promise<string[]> => {
    const names = (await client.documents(signal)).map((info) => info.name);
    chosen ??= names.at(0);
    audience.listed(names, chosen);
    return names;
  };
  const keepListing = async (): Promise<void> => {
    for (;;) {
      await sleep(LIST_MS, signal);
      await list();
    }
  };
  const keepShowing = async (): Promise<void> => {
    for (;;) {
      const names = await list();
      if (chosen !== undefined && names.includes(chosen)) {
        await followDocument(client, chosen, audience, signal).catch(unlessNotFound);
        audience.closed();
      }
      const missing = chosen === undefined ? "The daemon has no documents yet." : "This document is not open.";
      audience.status("waiting", `${missing} It will show here as soon as a script or morsed check --server opens it.`);
      await sleep(RETRY_MS, signal);
    }
  };
  await Promise.race([keepListing(), keepShowing()]).finally(() => ended.abort());
}
