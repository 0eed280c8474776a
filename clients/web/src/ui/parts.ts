import type { Listing } from "../model/listing.js";
import type { Part } from "../model/part.js";
import { whole } from "../model/words.js";
import { byId, element, setChildren, setText } from "./dom.js";

/** The parts of a file that are not solids, worst first. */
export function showFaultyParts(listing: Listing | undefined, visit: (part: Part) => void): void {
  const all = listing?.parts ?? [];
  const faulty = all.filter(({ verdict }) => !verdict.solid).sort((a, b) => a.verdict.rank - b.verdict.rank);
  const items = faulty.map(({ part, verdict }) => {
    const item = element("li", "");
    const button = item.appendChild(element("button", "", "open"));
    button.append(element("span", part.name, "title"), " ", element("span", verdict.reason, "quiet"));
    return item;
  });
  byId("faulty").hidden = faulty.length === 0;
  setText(byId("faulty-count"), `${whole(faulty.length)} of ${whole(all.length)}`);
  setChildren(byId("parts"), items);
  byId("parts")
    .querySelectorAll("button")
    .forEach((button, index) => (button.onclick = () => visit(faulty[index].part)));
}
