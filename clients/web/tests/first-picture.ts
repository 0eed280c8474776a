// For the benchmark: prints the milliseconds from starting `morsed view FILE` until the mesh is ready to draw, and
// then its verdict. The browser is open already, as a user's is.
import { launch } from "./support/browser.js";
import { Running } from "./support/morsed.js";

const file = process.argv[2];
const browser = await launch();
const page = await browser.newPage();
// A browser that is open has its graphics process running.
await page.evaluate(() => void document.createElement("canvas").getContext("webgl2"));
await page.addInitScript(() => {
  const first = new Promise((resolve) =>
    new PerformanceObserver((marks) => resolve(performance.timeOrigin + marks.getEntries()[0].startTime)).observe({
      type: "mark",
    }),
  );
  Object.assign(window, { first });
});
const start = Date.now();
const view = new Running(["view", file, "--no-browser"]);
try {
  await page.goto(await view.line("viewing on "));
  const ready = await page.evaluate<number>("first");
  await page.locator("#verdict:not([data-tone=stale])").waitFor();
  console.log(`${Math.round(ready - start)} ${await page.textContent("#headline")}`);
} finally {
  await view.stop();
  await browser.close();
}
