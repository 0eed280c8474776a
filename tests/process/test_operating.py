import os
import socket
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from daemons import ROOT, eventually
from shapes import TETRAHEDRON

import morsedaemon


def test_metrics_reach_a_collector_once_one_is_named(start):
    received = []

    class Collector(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Collector) as collector:
        threading.Thread(target=collector.serve_forever, daemon=True).start()
        daemon = start(env={
            **os.environ,
            "OTEL_EXPORTER_OTLP_ENDPOINT": f"http://127.0.0.1:{collector.server_port}",
            "OTEL_EXPORTER_OTLP_PROTOCOL": "http/protobuf",
            "OTEL_METRIC_EXPORT_INTERVAL": "200",
            "no_proxy": "127.0.0.1",
        })
        with morsedaemon.connect(daemon.address) as client:
            client.open("m", *TETRAHEDRON).apply(remove_faces=[0])
        names = [b"morsed.edit.duration", b"morsed.documents", b"morsed.cells", b"morsed.rebuilds"]
        eventually(lambda: any(all(name in body for name in names) for body in received))
        collector.shutdown()


def test_haproxy_routes_by_document_and_a_dead_daemon_takes_only_its_own(start, certificate, tmp_path):
    daemons = [start(), start()]
    (tmp_path / "both.pem").write_text(certificate[0].read_text() + certificate[1].read_text())
    with socket.create_server(("127.0.0.1", 0)) as listener:
        settings = {"BIND": f"fd@{listener.fileno()}", "PEM": f"{tmp_path}/both.pem", "A": daemons[0].address, "B": daemons[1].address}
        environment = {"PATH": "/usr/sbin:/usr/local/sbin:" + os.environ["PATH"], **{f"MORSED_{name}": value for name, value in settings.items()}}
        proxy = subprocess.Popen(["haproxy", "-db", "-f", ROOT / "examples/haproxy.cfg"], env=environment, pass_fds=[listener.fileno()])
        address = f"https://127.0.0.1:{listener.getsockname()[1]}"
    try:
        with morsedaemon.connect(address, ca_file=certificate[0], reconnect=30) as client:
            meshes = {name: client.open(name, *TETRAHEDRON) for name in (f"pièce {number}" for number in range(130))}
            assert {(mesh.apply(remove_faces=[0]).holes, mesh.pieces().revision) for mesh in meshes.values()} == {(1, 2)}
            shares = []
            for daemon in daemons:
                with morsedaemon.connect(daemon.address) as direct:
                    shares.append({info.name for info in direct.documents()})
            assert min(map(len, shares)) >= 4 and shares[0] ^ shares[1] == meshes.keys()
            assert {info.name for info in client.documents()} in shares

            daemons[0].kill()
            assert {meshes[name].apply().revision for name in shares[1]} == {3}
            for name in shares[0]:
                with pytest.raises(morsedaemon.DocumentNotFound):
                    meshes[name].apply()
                assert client.open(name, *TETRAHEDRON).apply().revision == 2
    finally:
        proxy.kill()
        proxy.wait()
