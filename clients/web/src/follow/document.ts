import type { Client, Report, Revision } from "morsedaemon/browser";
import { Part } from "../model/part.js";
import type { Audience, Subject } from "./audience.js";

/** Shows each revision of a document until it is closed. The mesh is fetched only where no edit leads to it. */
export async function followDocument(
  client: Client,
  name: string,
  audience: Audience,
  signal: AbortSignal,
): Promise<void> {
  const remote = await client.attach(name, signal);
  const subject: Subject = { name, format: "", notes: [], source: { case: "document", value: name } };
  let isFirst = true;
  for await (const { report, edit } of remote.watchEdits(signal)) {
    const model = audience.current?.model;
    const part = model?.parts.find((each) => each.report.epoch === report.epoch);
    const before = model?.parts[0].report;
    const isKept = model && part && isWithinReach(part, { report, edit }, isFirst);
    if (isKept) {
      if (report.revision !== part.report.revision) {
        audience.edited(report);
      }
      model.advance(part, report, report.revision > part.revision ? edit : undefined);
    }
    if (!isKept || part.mesh.isTooCoarse) {
      audience.status("waiting", "Loading the mesh…");
      audience.show(subject, [await Part.fetch(remote, report, signal)], report.label, newsOf(report, before));
    }
    isFirst = false;
    audience.status("live", `Watching the document: revision ${report.revision}.`);
  }
}

/** Only an open, an import and a replace have a request's id. */
function newsOf(report: Report, before?: Report): string {
  if (before && before.epoch !== report.epoch) {
    return "The document was opened anew";
  }
  return report.requestId && report.revision !== before?.revision ? "The mesh was replaced" : "";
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
