// An editor in a web page: it opens a mesh, edits it, and shows what each edit did, whoever made it.
// Bundle it, and start the daemon for the site that serves it:
//   morsed serve --web 127.0.0.1:50062 --web-origin http://localhost:5173
// The page's address ends in #daemon=127.0.0.1:50062&token=TOKEN.
import { connect } from "morsedaemon/browser";

const settings = new URLSearchParams(location.hash.slice(1));
const client = connect(settings.get("daemon") ?? "127.0.0.1:50062", { token: settings.get("token") ?? "" });

const positions = new Float32Array([0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0]);
const mesh = await client.open("quad", { positions, corners: new Uint32Array([0, 1, 2, 0, 2, 3]) }, { replace: true });

const button = document.body.appendChild(document.createElement("button"));
button.textContent = "Add a fin";
button.onclick = () =>
  mesh.apply({ addVertices: [{ id: 4, position: { z: 1 } }], addFaces: [{ id: 2, vertices: [0, 2, 4] }] });

for await (const report of mesh.watch()) {
  const line = document.body.appendChild(document.createElement("p"));
  line.textContent = `Revision ${report.revision}: ${report.diagnostics?.appeared.at(0)?.message ?? "nothing new"}`;
}
