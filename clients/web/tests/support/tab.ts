import assert from "node:assert/strict";
import { after, type TestContext } from "node:test";
import type { Browser, BrowserContextOptions, Page, Route } from "playwright-core";
import { launch } from "./browser.js";
import { PATIENCE_MS } from "./morsed.js";

/** The pixels of one colour. Places are shares of the canvas, from its top left. */
export interface Patch {
  pixels: number;
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Written out, so that a change to a colour does not pass unseen. */
export const COLOURS = {
  fins: [230, 158, 0],
  borders: [158, 158, 255],
  gremlins: [51, 255, 0],
  holes: [87, 181, 232],
  handles: [0, 158, 115],
  crossings: [255, 26, 64],
  critical: [217, 26, 191],
  frame: [242, 166, 26],
  vertexFlow: [26, 64, 191],
  faceFlow: [0, 107, 77],
};

let browser: Promise<Browser> | undefined;
after(async () => (await browser)?.close());

/** A page in the browser. A fault in its script, or a request to another site, fails the test. */
export class Tab {
  /** The path of each request. */
  readonly requests: string[] = [];

  private constructor(
    readonly page: Page,
    /** Reads screenshots, which the page's own policy would not let it. */
    private readonly darkroom: Page,
  ) {}

  static async open(
    t: TestContext,
    url: string,
    options: BrowserContextOptions = {},
    ...sites: string[]
  ): Promise<Tab> {
    const settings: BrowserContextOptions = { viewport: { width: 900, height: 560 }, reducedMotion: "reduce" };
    const context = await (await (browser ??= launch())).newContext({ ...settings, ...options });
    context.setDefaultTimeout(PATIENCE_MS);
    const darkroom = await context.newPage();
    const tab = new Tab(await context.newPage(), darkroom);
    const faults: string[] = [];
    tab.page.on("pageerror", (error) => faults.push(`${error.stack}`));
    tab.page.on("console", (line) => /THREE|Content Security|GL_INVALID/.test(line.text()) && faults.push(line.text()));
    tab.page.on("request", (request) => {
      const { origin, pathname } = new URL(request.url());
      tab.requests.push(pathname);
      if (![new URL(url).origin, ...sites].includes(origin)) {
        faults.push(`a request to ${origin}`);
      }
    });
    t.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    await tab.page.goto(url);
    return tab;
  }

  /** Waits until the element says so. */
  async says(selector: string, text: string | RegExp): Promise<void> {
    try {
      await this.page.locator(selector).filter({ hasText: text }).first().waitFor();
    } catch {
      assert.fail(`${selector} does not say ${text}. The page says: ${await this.page.innerText("body")}`);
    }
  }

  /** Waits until the verdict has this headline and this tone: good, bad, unknown or stale. */
  judges(headline: string, tone: string): Promise<void> {
    return this.says(`#verdict[data-tone=${tone}] #headline`, new RegExp(`^${headline}$`));
  }

  /** Holds back the next call of a method. Resolves once it is made, to what lets it go on. */
  async hold(method: string, cause: () => unknown): Promise<() => Promise<void>> {
    let arrive: (route: Route) => void;
    const held = new Promise<Route>((resolve) => (arrive = resolve));
    let isFirst = true;
    await this.page.route(`**/${method}`, (route) => {
      const answer = isFirst ? arrive(route) : route.continue();
      isFirst = false;
      return answer;
    });
    await cause();
    const route = await held;
    return () => route.continue();
  }

  /** Waits until all is found and drawn. */
  async calm(): Promise<void> {
    await this.page.locator("body:not(:has([aria-busy=true])) #panel").waitFor();
  }

  /** Such as "Holes 1". */
  async rows(list = "#problems"): Promise<string[]> {
    await this.calm();
    return (await this.page.locator(`${list} .open`).allInnerTexts()).map((text) => text.replace(/\s+/g, " "));
  }

  async choose(title: string): Promise<void> {
    await this.calm();
    await this.page.getByRole("button", { name: title }).click();
  }

  async clickAt({ x, y }: { x: number; y: number }): Promise<void> {
    const box = await this.page.locator("#canvas").boundingBox();
    assert.ok(box);
    await this.page.mouse.click(box.x + x * box.width, box.y + y * box.height);
  }

  /** Where the canvas has each colour. "back" is that of back faces, in any light. */
  async find(...colours: (number[] | "back")[]): Promise<Patch[]> {
    await this.calm();
    const clip = (await this.page.locator("#canvas").boundingBox()) ?? undefined;
    const png = (await this.page.screenshot({ clip })).toString("base64");
    return this.darkroom.evaluate(findColours, { png, colours });
  }
}

/** Runs in the browser. */
async function findColours({ png, colours }: { png: string; colours: (number[] | "back")[] }): Promise<Patch[]> {
  const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${png}`)).blob());
  const { width, height } = image;
  const canvas = new OffscreenCanvas(width, height).getContext("2d") as OffscreenCanvasRenderingContext2D;
  canvas.drawImage(image, 0, 0);
  const { data } = canvas.getImageData(0, 0, width, height);
  const legendPixels = 45;
  return colours.map((colour) => {
    const xs: number[] = [];
    const ys: number[] = [];
    for (let pixel = 0; pixel < width * (height - legendPixels); pixel++) {
      const red = data[4 * pixel];
      const wanted = colour === "back" ? [Math.max(60, red), 0.758 * red, 0.5 * red] : colour;
      if (wanted.every((value, i) => Math.abs(value - data[4 * pixel + i]) <= 3)) {
        xs.push((pixel % width) / width);
        ys.push(Math.floor(pixel / width) / height);
      }
    }
    const [[left, right], [top, bottom]] = [xs, ys].map((all) => [all.sort((a, b) => a - b)[0], all[all.length - 1]]);
    return {
      pixels: xs.length,
      x: (left + right) / 2,
      y: (top + bottom) / 2,
      width: right - left,
      height: bottom - top,
    };
  });
}

export function assertCentred(patch: Patch): void {
  assert.ok(Math.hypot(patch.x - 0.5, patch.y - 0.5) < 0.04, `not in the centre: ${JSON.stringify(patch)}`);
}
