#!/usr/bin/env python3
"""notices.py ASSETS DIR: writes the licences of all that a published morsed bundles into DIR/licences.

ASSETS is the project.assets.json of its restore, which says where the packages are.
"""

from __future__ import annotations

import json
import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

TEXTS = Path(__file__).with_name("licences")


def bundled(published: Path) -> list[str]:
    """Each as NAME/VERSION."""
    libraries = json.loads((published / "morsed.deps.json").read_text())["libraries"]
    return sorted(name.removeprefix("runtimepack.") for name, about in libraries.items() if about["type"] != "project")


def describe(package: str, folder: Path, out: Path) -> str:
    """Copies the package's own notices and the text of its licence, and returns its entry for the list."""
    fields = {each.tag.split("}")[-1]: each for each in ElementTree.parse(next(folder.glob("*.nuspec"))).iter()}
    named = [path for path in folder.iterdir() if path.name.upper().startswith(("LICENSE", "THIRD-PARTY", "NOTICE"))]
    own = [file for path in named for file in (path.iterdir() if path.is_dir() else [path])]
    for file in own:
        shutil.copyfile(file, out / f"{package.split('/')[0]}-{file.name}")
    licence = fields["license"].text if "license" in fields and fields["license"].get("type") == "expression" else None
    if licence and (TEXTS / f"{licence}.txt").exists():
        shutil.copyfile(TEXTS / f"{licence}.txt", out / f"{licence}.txt")
    elif not own:
        sys.exit(f"{package} has the licence {licence}, whose text is not in {TEXTS}.")
    owner = fields.get("copyright", fields["authors"]).text
    return f"{package.replace('/', ' ')}\n    {owner}\n    {licence or 'See its own file here'}\n"


def main(assets: Path, published: Path) -> None:
    stores = [Path(store) for store in json.loads(assets.read_text())["packageFolders"]]
    out = published / "licences"
    out.mkdir(exist_ok=True)
    entries = []
    for package in bundled(published):
        folder = next(store / package.lower() for store in stores if (store / package.lower()).is_dir())
        entries.append(describe(package, folder, out))
    heading = "morsed includes these packages. The text of each licence is in this folder.\n"
    heading += "Those of the packages in its page are in ../web/licences.txt.\n"
    (out / "README.txt").write_text("\n".join([heading, *entries]), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
