// Solves a problem in the page, from a static host: `node frontend/tests/solve-bench.js SECONDS CORES FILE...`.
import { readFileSync } from "node:fs";
import { basename } from "node:path";

import { choose, launch, open, press, shown, staticHost, visit } from "./support.js";

const [seconds, cores, ...paths] = process.argv.slice(2);
const [browser, host] = await Promise.all([launch(), staticHost()]);

/** @param {import("./support.js").Page} page */
async function measure(page) {
  await open(page, Object.fromEntries(paths.map((path) => [basename(path), readFileSync(path)])));
  await shown(page, ".file", basename(paths[0]));
  await shown(page, '.status[data-state="ready"]');
  await page.locator('.predicted[aria-busy="false"]').waitFor();
  await page.evaluate(() => {
    window.stalls = [0];
    new PerformanceObserver((list) => window.stalls.push(...list.getEntries().map((task) => task.duration))).observe({ type: "longtask" });
  });
  await press(page, "Run");
  await page.getByRole("button", { name: "Replay" }).waitFor({ timeout: (Number(seconds) + 180) * 1000 });
  const words = async (/** @type {string} */ selector) => (await page.locator(selector).allInnerTexts()).join(", ").replaceAll("\n", " ");
  console.log(await words(".verdict > :not(.actions)"));
  console.log(await words(".figures > :visible"));
  console.log(`The page's longest task over 50 ms took ${await page.evaluate(() => Math.max(...window.stalls))} ms`);
}

await visit(browser, host.url, measure, choose({ cores: Number(cores), seconds: Number(seconds) })).finally(() =>
  Promise.all([browser.close(), host.close()]),
);
