import { readFileSync } from "node:fs";
import { argv, stdin, stdout } from "node:process";
import { createInterface } from "node:readline";
import { inspect } from "node:util";
import { fromJson, toJson } from "@bufbuild/protobuf";
import {
  checksum,
  Code,
  connect,
  ConnectError,
  EditRefused,
  EditSchema,
  float64s,
  RefusalSchema,
  ReportSchema,
  uint32s,
} from "morsedaemon";

const [address, caFile, token, name] = argv.slice(2);
const ca = caFile ? readFileSync(caFile) : undefined;
const client = connect(address, { token, ca, reconnectMs: 60_000 });
let mesh, watch, fix, problems, begun, result;

const arrays = (data) =>
  Object.fromEntries(
    Object.entries(data).map(([key, values]) => [key, (key === "positions" ? Float32Array : Uint32Array).from(values)]),
  );
const edit = (fields) => fromJson(EditSchema, fields);
const note = (fields) => void Object.assign(result, fields);
const next = async () => (await watch.next()).value ?? note({ ended: true });

const others = [];

function length(curve) {
  let sum = 0;
  for (let i = 0; i < curve.length; i += 6) {
    sum += Math.hypot(curve[i + 3] - curve[i], curve[i + 4] - curve[i + 1], curve[i + 5] - curve[i + 2]);
  }
  return Number(sum.toFixed(3));
}

const steps = {
  open: async (step) => (mesh = await client.open(name, arrays(step.mesh), { geometry: step.geometry })).report,
  import: async (step) => (mesh = await client.import(name, readFileSync(step.file))).report,
  replace: (step) => mesh.replace(arrays(step.mesh), undefined, { geometry: step.geometry }),
  copy: async ({ geometry }) =>
    (await client.import(`${name} copy`, await mesh.export(), { replace: true, geometry })).report,
  attach: async () => (await client.attach(name)).report,
  apply: (step) => mesh.apply(edit(step.edit)),
  applyFix: () => mesh.apply(fix.edit),
  watch: () => (watch = mesh.watch()) && next(),
  next,
  close: () => mesh.close(),
  checksum: (step) => note({ checksum: `${checksum(arrays(step.mesh))}` }),
  homology: async ({ coefficients }) =>
    note({ groups: (await mesh.homology({ coefficients })).groups.map((group) => group.text) }),
  loops: async () => note({ lengths: (await mesh.loops({ handles: 9 })).handles.map((loop) => loop.length) }),
  async stream(step) {
    for await (const report of mesh.stream(step.edits.map(edit))) {
      (result.revisions ??= []).push(Number(report.revision));
    }
  },
  async diagnostics(step) {
    for await (const diagnostic of mesh.diagnostics(...step.codes)) {
      (result.ids ??= []).push(diagnostic.id);
    }
  },
  async crossings() {
    result.crossings = (await mesh.crossings()).crossings.map(({ faces, crossingFaces, curve }) => ({
      faces: uint32s(faces).length,
      crossingFaces,
      length: length(float64s(curve)),
    }));
  },
  async shells() {
    result.shells = (await mesh.pieces()).sheets.map((each) => [each.id, each.volume, each.depth, each.enclosedBy]);
  },
  async liveStream(step) {
    let wake;
    const seen = (result.revisions = []);
    function* plain() {
      for (let id = 0; id < step.count && seen.length === id; id++) {
        yield { addVertices: [{ id: 1000 + id }] };
      }
    }
    async function* waiting() {
      for (let id = 0; id < step.count; id++) {
        while (id % step.burst === 0 && seen.length < id) {
          await new Promise((resolve) => (wake = resolve));
        }
        yield { addVertices: [{ id: id === step.refused ? 0 : 1000 + id }] };
      }
      await new Promise(() => undefined);
    }
    for await (const report of mesh.stream(step.burst ? waiting() : plain())) {
      if (seen.push(Number(report.revision)) === step.count) {
        break;
      }
      wake?.();
    }
  },
  async editAside(step) {
    others.push(await client.attach(step.document ?? name));
    return others.at(-1).apply({});
  },
  disposeAside: () => others.splice(0).forEach((other) => other.dispose()),
  refresh: () => mesh.refresh(),
  async sizes() {
    const { gradient } = await mesh.gradient();
    const { generators } = await mesh.generators({ dimension: 2 });
    const { cancellations } = await mesh.optimize({ gradient });
    note({
      facePairs: uint32s(gradient.facePairs).length / 3,
      shell: uint32s(generators[0].cells.faces).length,
      cancellations: cancellations.length,
    });
  },
  async fix(step) {
    fix = await mesh.fix({ target: { case: "code", value: step.code } });
    note({ fixed: fix.fixed, copies: Object.keys(fix.copies).length });
  },
  async attempt(step) {
    const kind = ["code", "step", "handlesUpTo"].find((key) => key in step);
    fix = await mesh.fix({ target: { case: kind, value: step[kind] }, choice: step.choice });
    note({ found: fix.edit !== undefined, explained: fix.reasons.length > 0, width: fix.width });
    note({ merges: Object.keys(fix.merges).length, origins: Object.keys(fix.faceOrigins).length });
    note({ moves: fix.edit?.moveVertices.length });
  },
  sources() {
    const blend = ({ vertex, sources, weights }) => [vertex, sources, weights];
    const faces = fix.faceSources.map((it) => [it.face, it.source, it.patch, it.flipped, it.corners.map(blend)]);
    const vertices = fix.vertexSources.map((it) => [...blend(it.blend), it.copy]);
    note({ faces: faces.length, lastFaces: faces.slice(-2) });
    note({ vertices: vertices.length, lastVertices: vertices.slice(-2) });
  },
  account() {
    const { removedArea, addedArea, moved, volumeBefore, volumeAfter, message } = fix.account;
    note({ areas: [removedArea, addedArea], moved, volumes: [volumeBefore, volumeAfter], message });
  },
  async gaps({ widest }) {
    const { gaps } = await mesh.gaps({ widest });
    result.gaps = gaps.map((gap) => [gap.kind, uint32s(gap.edges).length / 2, +gap.width.toFixed(3), gap.vertex]);
  },
  async problems({ places, elements }) {
    problems = await mesh.problems({ places, elements });
    const total = (kind, array) => kind.places.reduce((sum, place) => sum + uint32s(place[array]).length, 0);
    const row = (it) => [
      it.kind,
      it.title,
      it.count,
      it.places.length,
      total(it, "edges") / 2,
      total(it, "triangles") / 3,
    ];
    note({ verdict: problems.verdict.text, solid: problems.verdict.solid, kinds: problems.kinds.map(row) });
  },
  async offer(step) {
    const kind = problems.kinds[step.kind];
    const offer = ("place" in step ? kind.places[step.place] : kind).fixes[step.button];
    fix = await mesh.fix(offer.request);
    note({ title: offer.title, fixed: fix.fixed });
  },
  async kinds(step) {
    result.kinds = (await mesh.loops({ handles: 9, kinds: step.asked })).handles.map((loop) => loop.kind);
  },
  async repair({ skip, buried, solid, thicken, fair }) {
    const repair = await mesh.repair({ skip, buried, solid, thicken, fair });
    const { steps, left, geometry, edit } = repair;
    fix = repair.fix;
    note({ steps: steps.map((each) => each.name), left: left.map((each) => each.code), solid: geometry.solid });
    note({ advice: repair.advice.length });
    return mesh.apply(edit);
  },
  async reopen() {
    const data = await mesh.arrays();
    const { report } = await client.open(`${name} copy`, data, { replace: true });
    note({ placed: data.vertexIds.length, unplaced: data.unplacedVertexIds.length });
    note({ sum: data.positions.reduce((sum, value) => sum + value, 0) });
    note({ same: report.checksum === mesh.report.checksum && checksum(data) === report.checksum });
    return report;
  },
  async abandonHandles(step) {
    for (let i = 0; i < step.count; i++) {
      note({
        revision: Number((await (await client.attach(name)).apply({ addVertices: [{ id: 1000 + i }] })).revision),
      });
    }
  },
  begin(step) {
    const controller = new globalThis.AbortController();
    const outcome = mesh.apply(edit(step.edit), controller.signal).catch((error) => error.code === Code.Canceled);
    begun = { controller, outcome };
  },
  async cancel() {
    begun.controller.abort();
    note({ cancelled: await begun.outcome });
  },
  async dispose() {
    mesh[Symbol.dispose]();
    note({ cancelled: await begun.outcome });
  },
  async connect(step) {
    let other;
    try {
      other = connect(address, { token: step.token, ca });
    } catch (error) {
      return note({ invalid: inspect(error) });
    }
    note({ printed: inspect(other, { depth: null }) });
    await other.documents().finally(() => other.close());
  },
};

for await (const line of createInterface(stdin)) {
  const step = JSON.parse(line);
  result = {};
  try {
    const report = await steps[step.op](step);
    note(report && { report: toJson(ReportSchema, report) });
  } catch (error) {
    if (!(error instanceof EditRefused || error instanceof ConnectError)) {
      throw error;
    }
    note(
      error.refusal
        ? { refusal: toJson(RefusalSchema, error.refusal) }
        : { error: Code[error.code].toUpperCase(), cause: error.message },
    );
  }
  stdout.write(`${JSON.stringify(result)}\n`);
}
client.close();
