"""What only the TypeScript client has."""

import subprocess
from urllib.parse import quote

from daemons import ROOT


def node(script, *arguments):
    done = subprocess.run(
        ["node", "--input-type=module", "-e", script, *arguments], cwd=ROOT, capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_typed_arrays_go_into_an_edit(client, daemon):
    node(
        """
        import { bulk, connect } from "morsedaemon";
        const client = connect(process.argv[1]);
        const mesh = await client.open("bulk", {});
        const vertexIds = Uint32Array.of(7, 8, 9);
        const added = { vertexIds, positions: new Float32Array(9), corners: vertexIds, faceIds: Uint32Array.of(5) };
        await mesh.apply({ addBulk: bulk(added) });
        const moved = { vertexIds: vertexIds.subarray(1), positions: Float64Array.of(2, 0, 0, 0, 4, 0) };
        await mesh.apply({ moveBulk: bulk(moved) });
        client.close();
    """,
        daemon.address,
    )
    edges = {tuple(sorted(edge.vertices)): edge.position for edge in client.attach("bulk").diagnostics()}
    assert edges == {(7, 8): (1, 0, 0), (7, 9): (0, 2, 0), (8, 9): (1, 2, 0)}


def test_a_name_is_escaped_for_a_proxy_as_the_protocol_says():
    name = "".join(map(chr, range(32, 127))) + "é\U0001F600"
    assert quote(name, safe="") == node(
        """
        import { connect } from "morsedaemon";
        console.log(connect("127.0.0.1:1").link.callOptions(process.argv[1]).headers.get("morse-document"));
    """,
        name,
    )


def test_every_call_can_be_stopped_while_the_daemon_is_frozen(start):
    daemon = start()
    node(
        """
        import assert from "node:assert/strict";
        import { Code, connect } from "morsedaemon";
        const client = connect(process.argv[1]);
        const mesh = await client.open("frozen", {});
        const calls = [
          (stop) => client.open("other", {}, stop),
          (stop) => client.import("other", new Uint8Array(1), stop),
          (stop) => client.attach("frozen", stop),
          (stop) => client.documents(stop),
          (stop) => client.status(stop),
          (stop) => mesh.apply({}, stop),
          (stop) => mesh.stream([{}], stop).next(),
          (stop) => mesh.replace({}, undefined, stop),
          (stop) => mesh.refresh(stop),
          (stop) => mesh.diagnostics("hole", stop).next(),
          (stop) => mesh.watch(stop).next(),
          (stop) => mesh.export(stop),
          (stop) => mesh.homology({}, stop),
          (stop) => mesh.optimize({}, stop),
          (stop) => mesh.close(stop),
        ];
        process.kill(Number(process.argv[2]), "SIGSTOP");
        for (const call of calls) {
          await assert.rejects(call({ timeoutMs: 10 }), { code: Code.DeadlineExceeded }, `${call}`);
          await assert.rejects(call({ signal: AbortSignal.timeout(10) }), { code: Code.Canceled }, `${call}`);
        }
        process.kill(Number(process.argv[2]), "SIGCONT");
        client[Symbol.dispose]();
    """,
        daemon.address,
        str(daemon.process.pid),
    )


def test_stopped_calls_are_not_sent_and_disposing_ends_streams(start):
    node(
        """
        import assert from "node:assert/strict";
        import { Code, connect } from "morsedaemon";
        const client = connect(process.argv[1]);
        const mesh = await client.open("turns", {});
        const add = (id) => ({ addVertices: [{ id }] });
        const controller = new AbortController();
        const turns = [mesh.apply(add(1)), mesh.apply(add(2), controller.signal), mesh.apply(add(3))];
        controller.abort();
        await assert.rejects(turns[1], { code: Code.Canceled });
        assert.equal((await turns[2]).revision, 3n);

        await mesh.watch().next();
        await mesh.stream([add(4), add(5)]).next();
        assert.ok((await client.status()).streams >= 2);
        await mesh[Symbol.asyncDispose]();
        while ((await client.status()).streams > 0);
        await assert.rejects(mesh.apply(add(6)), /disposed/);
        assert.equal((await client.documents()).length, 1);
        client.close();
    """,
        start().address,
    )


def test_a_bad_address_is_named():
    node(
        """
        import assert from "node:assert/strict";
        import { connect } from "morsedaemon";
        for (const address of ["", "127.0.0.1:port", "grpc://127.0.0.1:1"]) {
          assert.throws(() => connect(address), /is not a daemon's address/);
        }
    """
    )


def test_an_idle_edit_stream_does_not_keep_the_program_alive(client, daemon):
    assert "3n" == node(
        """
        import { connect } from "morsedaemon";
        const mesh = await connect(process.argv[1]).open("left", {});
        await mesh.apply({});
        console.log((await mesh.apply({})).revision);
    """,
        daemon.address,
    )


def test_what_a_source_throws_comes_after_the_reports_before_it(client, daemon):
    node(
        """
        import assert from "node:assert/strict";
        import { connect } from "morsedaemon";
        const mesh = await connect(process.argv[1]).open("thrown", {});
        async function* edits() {
          yield* [{}, {}];
          throw new Error("the source broke");
        }
        const seen = [];
        await assert.rejects(async () => {
          for await (const report of mesh.stream(edits())) {
            seen.push(report.revision);
          }
        }, /the source broke/);
        assert.deepEqual(seen, [2n, 3n]);
    """,
        daemon.address,
    )
