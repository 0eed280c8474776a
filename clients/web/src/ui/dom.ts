// Text only ever goes in as text. The page's policy makes the browser refuse markup from a script.

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

export function element(tag: string, text: string, className = ""): HTMLElement {
  const made = document.createElement(tag);
  made.textContent = text;
  made.className = className;
  return made;
}

/** A screen reader speaks a live region each time it is set, and setting it ends the user's selection. */
export function setText(target: Element, text: string): void {
  if (target.textContent !== text) {
    target.textContent = text;
  }
}

/** Replaces the children, unless they would read the same. */
export function setChildren(target: Element, children: Element[]): void {
  const old = Array.from(target.children);
  if (old.length !== children.length || children.some((child, i) => !child.isEqualNode(old[i]))) {
    target.replaceChildren(...children);
  }
}

export function paint(swatch: HTMLElement, colour: number[]): void {
  swatch.style.background = `rgb(${colour.map((value) => Math.round(255 * value)).join(" ")})`;
}
