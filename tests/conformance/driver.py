import json
import sys

import numpy as np
from google.protobuf.json_format import MessageToDict, ParseDict

import morsedaemon

address, ca_file, token, name = sys.argv[1:]
client = morsedaemon.connect(address, token=token, ca_file=ca_file, reconnect=60)
held = {}


def arrays(data):
    corners = data["corners"]
    return dict(
        faces=corners,
        face_sizes=data.get("faceSizes", [3] * (len(corners) // 3)),
        vertex_ids=data.get("vertexIds"),
        edges=np.reshape(data.get("edges", []), (-1, 2)),
    )


def positions(data):
    return np.reshape(data["positions"], (-1, 3)) if "positions" in data else None


def edit(fields):
    made = morsedaemon.Edit()
    ParseDict(fields, made.message)
    return made


def length(curve):
    return round(float(np.linalg.norm(curve[:, 1] - curve[:, 0], axis=1).sum()), 3)


def blend(vertex, weights):
    return [vertex, list(weights), list(weights.values())]


def face_source(face, source):
    return [face, source.source, source.patch, source.flipped, [blend(*each) for each in source.corners.items()]]


def kind_row(kind):
    edges = sum(len(place.edges) for place in kind.places)
    triangles = sum(len(place.triangles) for place in kind.places)
    return [kind.kind, kind.title, kind.count, len(kind.places), edges, triangles]


def run(step, result):
    op = step["op"]
    mesh = held.get("mesh")
    data = step.get("mesh")
    if op == "open":
        held["mesh"] = client.open(name, positions(data), geometry=step.get("geometry", False), **arrays(data))
        return held["mesh"].report
    if op == "replace":
        return mesh.replace(positions(data), geometry=step.get("geometry"), **arrays(data))
    if op == "copy":
        return client.import_snapshot(f"{name} copy", mesh.export(), replace=True, geometry=step.get("geometry")).report
    if op == "attach":
        return client.attach(name).report
    if op == "reopen":
        data = mesh.arrays()
        result.update(placed=len(data.vertex_ids), unplaced=len(data.unplaced_vertex_ids), sum=data.positions.sum())
        copy = client.open(f"{name} copy", **data, replace=True).report
        result["same"] = copy.checksum == mesh.report.checksum
        return copy
    if op == "repair":
        options = {name: step[name] for name in ("skip", "buried", "solid", "thicken", "fair") if name in step}
        repair = mesh.repair(**options)
        result.update(steps=[each.name for each in repair.steps], left=[each.code or "" for each in repair.left])
        result.update(solid=repair.solid, advice=len(repair.advice))
        held["fix"] = repair.fix
        return mesh.apply(repair.edit)
    if op in ("apply", "applyFix"):
        return mesh.apply(edit(step["edit"]) if op == "apply" else held["fix"].edit)
    if op in ("watch", "next"):
        held["watch"] = held.get("watch") or mesh.watch()
        return next(held["watch"], None) or result.update(ended=True)
    if op == "stream":
        for report in mesh.stream([*map(edit, step["edits"])]):
            result.setdefault("revisions", []).append(report.revision)
    elif op == "diagnostics":
        result["ids"] = [diagnostic.id for diagnostic in mesh.diagnostics(*step["codes"])]
    elif op == "checksum":
        result["checksum"] = str(morsedaemon.checksum(**arrays(data)))
    elif op == "homology":
        result["groups"] = [group.text for group in mesh.homology(step["coefficients"]).groups]
    elif op == "loops":
        result["lengths"] = [loop.length for loop in mesh.loops().handles]
    elif op == "crossings":
        result["crossings"] = [
            {"faces": len(group.faces), "crossingFaces": group.crossing_faces, "length": length(group.curve)}
            for group in mesh.crossings().crossings
        ]
    elif op == "shells":
        result["shells"] = [[each.id, each.volume, each.depth, each.enclosed_by] for each in mesh.pieces().sheets]
    elif op == "sizes":
        gradient = mesh.gradient()
        (shell,) = mesh.generators(2).generators
        steps = mesh.optimize(vertex_pairs=gradient.vertex_pairs, face_pairs=gradient.face_pairs).cancellations
        result.update(facePairs=len(gradient.face_pairs), shell=len(shell.cells), cancellations=len(steps))
    elif op == "fix":
        held["fix"] = mesh.fix_all(step["code"])
        result.update(fixed=held["fix"].fixed, copies=len(held["fix"].copies))
    elif op == "attempt":
        targets = {"code": step.get("code"), "step": step.get("step"), "handles_up_to": step.get("handlesUpTo")}
        attempt = mesh.attempt_fix(**targets, choice=step.get("choice"))
        fix = held["fix"] = attempt.fix
        result.update(found=fix is not None, explained=bool(attempt.reasons))
        if fix:
            result.update(width=fix.width, merges=len(fix.merges), origins=len(fix.face_origins))
            result.update(moves=len(fix.edit.message.move_vertices))
    elif op == "sources":
        faces = [face_source(*each) for each in held["fix"].face_sources.items()]
        vertices = [[*blend(vertex, each.weights), each.copy] for vertex, each in held["fix"].vertex_sources.items()]
        result.update(faces=len(faces), lastFaces=faces[-2:], vertices=len(vertices), lastVertices=vertices[-2:])
    elif op == "account":
        account = held["fix"].account
        result.update(areas=[account.removed_area, account.added_area], moved=account.moved, message=account.message)
        result.update(volumes=[account.volume_before, account.volume_after])
    elif op == "gaps":
        result["gaps"] = [
            [gap.kind, len(gap.edges), round(gap.width, 3), gap.vertex]
            for gap in mesh.gaps(widest=step.get("widest")).gaps
        ]
    elif op == "problems":
        problems = held["problems"] = mesh.problems(places=step.get("places"), elements=step.get("elements"))
        result.update(verdict=problems.verdict.text, solid=problems.verdict.solid)
        result.update(kinds=[*map(kind_row, problems.kinds)])
    elif op == "offer":
        kind = held["problems"].kinds[step["kind"]]
        offer = (kind.places[step["place"]] if "place" in step else kind).fixes[step["button"]]
        held["fix"] = mesh.attempt_fix(offer=offer).fix
        result.update(title=offer.title, fixed=held["fix"].fixed)
    elif op == "kinds":
        result["kinds"] = [loop.kind or "" for loop in mesh.loops(kinds=step["asked"]).handles]
    elif op == "connect":
        morsedaemon.connect(address, token=step["token"], ca_file=ca_file).documents()
    else:
        {"close": mesh.close}[op]()


for line in sys.stdin:
    result = {}
    try:
        if report := run(json.loads(line), result):
            result["report"] = MessageToDict(report.message)
    except morsedaemon.EditRefused as refused:
        reason = "REFUSAL_REASON_" + refused.reason.upper().replace("-", "_")
        result["refusal"] = {"reason": reason, "vertex": refused.vertex, "face": refused.face}
    except morsedaemon.DaemonError as error:
        result["error"] = error.code.replace("_", "")
    print(json.dumps(result), flush=True)
