// An editor in a web page: it opens a mesh, edits it, and shows what each edit did, whoever made it.
// Bundle it, and start the daemon for the site that serves it:
//   morsed serve --web 127.0.0.1:50062 --web-origin http://localhost:5173
// The page's address ends in #daemon=127.0.0.1:50062&token=TOKEN.
import { connect } from "morsedaemon/browser";

const settings = new URLSearchParams(location.hash.slice(1));
const client = connect(settings.get("daemon") ?? "127.0.0.1:50062", { token: settings.get("token") ?? "" });

function say(line: string): void {
  document.body.appendChild(document.createElement("p")).textContent = line;
}

async function edit(): Promise<void> {
  const positions = new Float32Array([0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0]);
  const corners = new Uint32Array([0, 1, 2, 0, 2, 3]);
  const mesh = await client.open("quad", { positions, corners }, { replace: true });
  const button = document.body.appendChild(document.createElement("button"));
  button.textContent = "Add a fin";

  for await (const { epoch, revision, diagnostics } of mesh.watch()) {
    say(`Revision ${revision}: ${diagnostics?.appeared.at(0)?.message ?? "nothing new"}`);

    // Others may edit too, so the edit is based on the revision that the user sees, and takes new ids from it.
    const id = 1000 + Number(revision);
    const addVertices = [{ id, position: { z: Number(revision) } }];
    const addFaces = [{ id, vertices: [0, 2, id] }];
    button.onclick = () =>
      mesh.apply({ epoch, baseRevision: revision, addVertices, addFaces }).catch((error) => say(error.message));
  }
}

edit().catch((error) => say(error.message));
