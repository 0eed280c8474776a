import type { Client, Revision } from "morsedaemon/browser";
import { Part } from "../model/part.js";
import type { Audience } from "./audience.js";

/** Shows each revision of a document until it is closed. The mesh is fetched only where no edit leads to it. */
export async function followDocument(
  client: Client,
  name: string,
  audience: Audience,
  signal: AbortSignal,
): Promise<void> {
  const remote = await client.attach(name, signal);
  let isFirst = true;
  for await (const { report, edit } of remote.watchEdits(signal)) {
    const model = audience.current?.model;
    const part = model?.parts.find((each) => each.report.epoch === report.epoch);
    if (model && part && isWithinReach(part, { report, edit }, isFirst)) {
      const isNews = report.revision !== part.report.revision;
      model.advance(part, report, report.revision > part.revision ? edit : undefined);
      if (isNews) {
        audience.edited(report.label);
      }
    } else {
      audience.status("waiting", "Loading the mesh…");
      const parts = [await Part.fetch(remote, report, signal)];
      audience.show({ name, format: "", notes: [], source: { case: "document", value: name } }, parts, report.label);
    }
    isFirst = false;
    audience.status("live", `Watching the document: revision ${report.revision}.`);
  }
}

/**
 * A mesh that was fetched may be ahead of the watch. One that was kept from an earlier watch must be the very same,
 * since a daemon that crashed may have lost its last revisions.
 */
function isWithinReach(part: Part, { report, edit }: Revision, isFirst: boolean): boolean {
  return isFirst
    ? report.revision === part.revision && report.checksum === part.report.checksum
    : report.revision <= part.revision + (edit ? 1n : 0n);
}
