import {
  Code,
  ConnectError,
  float64s,
  uint32s,
  type Crossing,
  type Diagnostic,
  type Gap,
  type Loop,
} from "morsedaemon/browser";
import { sheetsOf } from "../mesh/sheets.js";
import { ring, type Shape } from "../mesh/trace.js";
import { kindOf } from "./kinds.js";
import type { Finding, Group, Part } from "./part.js";
import { count, measure } from "./words.js";

/** One question to the daemon, whose answer is drawn. */
export interface Finder {
  name: string;
  /** It takes a pass over the mesh. */
  isSlow: boolean;
  /** What the report already says, to list until the answer comes. */
  meanwhile: Group[];
  find(signal: AbortSignal): Promise<Group[]>;
}

const MOST_DIAGNOSTICS = 10_000;
const MOST_LOOPS = 100;
/** As in morsed check. */
const MOST_MEASURED_EDGES = 100_000;
const SHELLS = ["inside-out", "buried-shell", "cavity"];
const CONTACTS = ["self-intersection", "touching-faces"];

/** The questions that a part's report calls for. A sound sphere needs none. */
export function findersOf(part: Part): Finder[] {
  const { counts, summary } = part.report;
  const isMeasured = !part.mesh.box.isEmpty() && counts["boundary-edge"] <= MOST_MEASURED_EDGES;
  const contacts = CONTACTS.filter((code) => counts[code]);
  const grouped = [...contacts, ...(isMeasured ? ["boundary-edge"] : [])];
  const slow = (name: string, meanwhile: Group[], find: Finder["find"]): Finder => ({
    name,
    isSlow: true,
    meanwhile,
    find,
  });
  const counted = (code: string): Group => group(code, [], counts[code]);
  return [
    ...Object.keys(counts)
      .filter((code) => !grouped.includes(code))
      .map((code) => ({
        name: code,
        isSlow: SHELLS.includes(code),
        meanwhile: [counted(code)],
        find: (signal: AbortSignal) => diagnostics(part, code, signal),
      })),
    isMeasured && slow("gaps", [counted("boundary-edge")], (signal) => gaps(part, signal)),
    contacts.length > 0 && slow("contacts", contacts.map(counted), (signal) => crossings(part, signal)),
    counts["inconsistent-winding"] > 0 && slow("flipped", [], (signal) => flipped(part, signal)),
    counts["non-orientable"] > 0 && slow("twists", [], (signal) => twists(part, signal)),
    !!summary?.genus && slow("handles", [group("handle", [], summary.genus)], (signal) => handles(part, signal)),
  ].filter((finder) => finder !== false);
}

function group(kind: string, findings: Finding[], total = findings.length): Group {
  return { kind, layer: kindOf(kind).layer, total, findings };
}

async function diagnostics(part: Part, code: string, signal: AbortSignal): Promise<Group[]> {
  const found: Diagnostic[] = [];
  try {
    for await (const diagnostic of part.remote.diagnostics(code, signal)) {
      if (found.push(diagnostic) === MOST_DIAGNOSTICS) {
        break;
      }
    }
  } catch (error) {
    // An edit came between two pages, and will have this asked again.
    if (ConnectError.from(error).code !== Code.Aborted) {
      throw error;
    }
  }
  const anchors = found.map(({ faces }) => faces[0]);
  const shapes = SHELLS.includes(code) ? sheetsOf(part.mesh, anchors).map((faces) => ({ faces })) : found.map(shapeOf);
  const findings = found.map(({ message, position }, i) => ({ message, position, shape: shapes[i] }));
  return [group(code, findings, Math.max(findings.length, part.report.counts[code] ?? 0))];
}

function shapeOf({ code, vertices, faces }: Diagnostic): Shape {
  if (vertices.length < 3) {
    return vertices.length === 2 ? { edges: vertices } : { vertices };
  }
  return code === "zero-area-face" ? { vertices, edges: ring(vertices) } : { faces: faces.slice(0, 1) };
}

async function gaps(part: Part, signal: AbortSignal): Promise<Group[]> {
  const all = (await part.remote.gaps({}, signal)).gaps.sort((a, b) => b.length - a.length);
  return [...new Set(all.map((gap) => gap.kind))].map((kind) =>
    group(kind, all.filter((gap) => gap.kind === kind).map(gapFinding)),
  );
}

function gapFinding({ kind, width, length, position, vertex, ...gap }: Gap): Finding {
  const edges = uint32s(gap.edges);
  const rim = `${count(edges.length / 2, "open edge")}, ${measure(length)} long in all`;
  const messages: Record<string, string> = {
    crack: `${rim}. The sides are ${measure(width, 3)} apart.`,
    "t-junction": `The vertex is ${measure(width, 3)} from the edge.`,
  };
  return {
    message: messages[kind] ?? `${rim}.`,
    position,
    shape: { edges, vertices: vertex === undefined ? [] : [vertex] },
  };
}

async function crossings(part: Part, signal: AbortSignal): Promise<Group[]> {
  const all = (await part.remote.crossings({}, signal)).crossings;
  const crossing = all.filter((each) => each.crossingFaces > 0);
  const touching = all.filter((each) => each.crossingFaces === 0);
  return [group("crossing", crossing.map(contactFinding)), group("touch", touching.map(contactFinding))];
}

function contactFinding({ crossingFaces, curve, position, ...contact }: Crossing): Finding {
  const faces = uint32s(contact.faces);
  return {
    message: `${count(crossingFaces || faces.length, "face")} ${crossingFaces ? "cross" : "touch"} here.`,
    position,
    shape: { faces, curve: float64s(curve) },
  };
}

async function flipped(part: Part, signal: AbortSignal): Promise<Group[]> {
  const faces = uint32s((await part.remote.flippedFaces({}, signal)).faces);
  return [{ ...group("inconsistent-winding", []), extra: { faces } }];
}

async function twists(part: Part, signal: AbortSignal): Promise<Group[]> {
  const loops = (await part.remote.loops({ twists: MOST_LOOPS }, signal)).twists;
  return [group("twist", loops.map(loopFinding), part.report.counts["non-orientable"])];
}

async function handles(part: Part, signal: AbortSignal): Promise<Group[]> {
  const loops = (await part.remote.loops({ handles: MOST_LOOPS }, signal)).handles;
  return [group("handle", loops.map(loopFinding), part.report.summary?.genus)];
}

function loopFinding({ vertices, length, kind }: Loop): Finding {
  const round = kind === "bridge" || kind === "tunnel" ? `, round a ${kind}` : "";
  return {
    message: `A loop of ${count(vertices.length, "edge")}, ${measure(length)} long${round}.`,
    shape: { edges: ring(vertices) },
  };
}
