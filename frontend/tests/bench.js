// Measures the built page in Chromium: `cargo xtask web bench`.
import { readFileSync } from "node:fs";
import { cpus, loadavg } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import { ROOT, SITE, launch, open, predicted, press, recordOf, shown, staticHost, visit } from "./support.js";

/** @typedef {import("./support.js").Page} Page */

const [browser, host] = await Promise.all([launch(), staticHost()]);

/** @type {(what: string, figure: string) => void} */
const report = (what, figure) => console.log(`${what.padEnd(48)} ${figure}`);

/** @type {(milliseconds: number[]) => string} */
function spread(milliseconds) {
  const sorted = milliseconds.toSorted((a, b) => a - b);
  return `median ${sorted[sorted.length >> 1].toFixed(1)} ms, worst ${sorted.at(-1).toFixed(1)} ms of ${sorted.length}`;
}

/** The time from opening the page, with an empty cache, to the first bar. */
async function firstPreview() {
  /** @type {number[]} */
  const times = [];
  const noteFirstBar = () => {
    const note = () => document.querySelector(".predicted .bar") && (window.firstBar ??= performance.now());
    new MutationObserver(note).observe(document, { childList: true, subtree: true });
  };
  /** @type {(page: Page) => Promise<void>} */
  const measure = async (page) => void times.push(await (await page.waitForFunction(() => window.firstBar)).jsonValue());
  while (times.length < 5) await visit(browser, host.url, measure, (page) => page.addInitScript(noteFirstBar));
  report("Opening to the first preview", spread(times));
}

/**
 * The time from a slider's event until the new preview is laid out.
 * @param {Page} page
 */
async function controls(page) {
  const times = await page.evaluate(async () => {
    const [preview, sliders] = [document.querySelector(".predicted"), document.querySelectorAll("[type=range]")];
    const times = [];
    for (let step = 0; step < 60; step++) {
      const slider = sliders[step % sliders.length];
      const drawn = Promise.withResolvers();
      const observer = new MutationObserver(() => preview.ariaBusy === "false" && drawn.resolve());
      observer.observe(preview, { attributeFilter: ["aria-busy"] });
      const began = performance.now();
      slider.value = 1 + (Number(slider.value) % 8);
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      await drawn.promise;
      await new Promise((resume) => scheduler.postTask(resume));
      preview.getBoundingClientRect();
      times.push(performance.now() - began);
      observer.disconnect();
      await new Promise((resume) => setTimeout(resume, 50));
    }
    return times;
  });
  report("A control to the new preview", spread(times));
}

/**
 * Reading, features and schedule, on the roster example repeated under new names.
 * @param {Page} page
 */
async function throughput(page) {
  const items = readFileSync(join(SITE, "examples/roster.fzn"), "utf8").replace(/^(predicate|solve).*\n/gm, "");
  for (const copies of [14, 140]) {
    const renamed = Array.from({ length: copies }, (_, copy) => items.replace(/X_INTRODUCED|granted/g, `$&${copy}`));
    const flatZinc = `${renamed.join("")}solve satisfy;\n`;
    const times = await page.evaluate(async (flatZinc) => {
      const { FlatModel, KnowledgeBase, default: init } = await import("./sunlit-wasm.js");
      await init();
      const base = new KnowledgeBase();
      return Array.from({ length: 5 }, () => {
        const began = performance.now();
        const model = new FlatModel(flatZinc);
        model.predict(base, { cores: 4, seconds: 30 });
        model.free();
        return (performance.now() - began) / (flatZinc.length / 1e6);
      });
    }, flatZinc);
    report(`FlatZinc to schedule, per MB of ${(flatZinc.length / 1e6).toFixed(0)} MB`, spread(times));
  }
}

/**
 * A schedule from the shipped base, grown to 10,000 instances by copies with other names and nearby features.
 * @param {Page} page
 */
async function largeBase(page) {
  const [header, ...entries] = readFileSync(join(ROOT, "kb/default.jsonl"), "utf8").split(/^(?=\{"instance")/m);
  const copies = Array.from({ length: 10_000 }, (_, number) => {
    const [first, ...runs] = entries[number % entries.length].split("\n");
    const { instance } = JSON.parse(first);
    const features = instance.features.map((value, column) => value * (1 + 0.05 * Math.sin(number * 7 + column)));
    return [JSON.stringify({ instance: { ...instance, name: `${number}`, features } }), ...runs].join("\n");
  });
  await page.route("**/large.jsonl", (route) => route.fulfill({ body: header + copies.join("") }));
  const times = await page.evaluate(async () => {
    const { FlatModel, KnowledgeBase, default: init } = await import("./sunlit-wasm.js");
    await init();
    const base = new KnowledgeBase(new Uint8Array(await (await fetch("large.jsonl")).arrayBuffer()));
    const model = new FlatModel(await (await fetch("examples/roster.fzn")).text());
    return Array.from({ length: 41 }, (_, step) => {
      const began = performance.now();
      model.predict(base, { cores: 1 + (step % 8), seconds: 10 + step });
      return performance.now() - began;
    });
  });
  report("A schedule from 10,000 instances", spread(times));
}

/**
 * The gaps between frames while `activity` goes on. A page that never blocks has 16.7 ms.
 * @param {Page} page
 * @param {string} what
 * @param {() => Promise<unknown>} activity
 */
async function frames(page, what, activity) {
  const gaps = await page.evaluateHandle(() => {
    const gaps = [];
    const next = (last) => requestAnimationFrame((now) => gaps.push(now - last) && next(now));
    requestAnimationFrame(next);
    return gaps;
  });
  await activity();
  report(what, spread(await gaps.jsonValue()));
}

/** @type {(...parts: string[]) => number} */
const zippedKilobytes = (...parts) => Math.round(gzipSync(readFileSync(join(...parts))).length / 1000);

report("Machine", `${cpus().length} cores, load ${loadavg()[0].toFixed(1)}, Chromium ${browser.version()}`);
const [pageSize, workerSize] = ["playground", "sunlit-wasm"].map((name) => zippedKilobytes(SITE, `${name}_bg.wasm`));
const baseSize = zippedKilobytes(ROOT, "kb/default.jsonl");
report("Our wasm, gzipped", `${pageSize} kB (page) + ${workerSize - baseSize} kB (worker) + ${baseSize} kB (base)`);
await firstPreview();
await visit(browser, host.url, async (page) => {
  await page.locator(".cm-content").press("Enter");
  await shown(page, ".status", /compil/i);
  await predicted(page);
  await frames(page, "Between frames, typing while it compiles", async () => {
    for (const word of ["% one", " two", " three", " four"]) {
      await page.keyboard.type(word, { delay: 60 });
      await page.waitForTimeout(500);
    }
    await predicted(page);
  });
  await controls(page);
  await frames(page, "Between frames, 10,000 solutions in 3 s", async () => {
    await open(page, { "run.json": recordOf(10_000) });
    await press(page, "Replay");
    await shown(page, ".verdict", "Replaying");
    await shown(page, ".verdict", "Solution found");
  });
  await throughput(page);
  await largeBase(page);
});
await Promise.all([browser.close(), host.close()]);
