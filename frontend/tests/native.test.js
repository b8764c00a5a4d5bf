// The wasm in Chromium and the native program must agree to the last bit.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";

import { ENVIRONMENT, SITE, SUNLIT, backend, launch, predicted, press, shown, staticHost, visit, withoutCompiler } from "./support.js";

const [browser, server, host] = await Promise.all([launch(), backend(), staticHost()]);
after(() => Promise.all([browser.close(), server.close(), host.close()]));

/** @type {(...args: string[]) => Record<string, unknown>} */
const native = (...args) => JSON.parse(execFileSync(SUNLIT, args, { env: ENVIRONMENT, encoding: "utf8" }));

const SETTINGS = [
  { cores: 1, seconds: 20, selector: "default" },
  { cores: 8, seconds: 300, selector: "default" },
  { cores: 2, seconds: 60, selector: "sunny" },
];

test("features and schedules are identical for the same FlatZinc", () =>
  visit(browser, `${server.url}api-example.html`, async (page) => {
    const names = readdirSync(join(SITE, "examples")).filter((name) => name.endsWith(".fzn"));
    assert.ok(names.length >= 8);
    for (const name of names) {
      const inBrowser = await page.evaluate(
        async ([name, settings]) => {
          const { FlatModel, KnowledgeBase, default: init } = await import("./sunlit-wasm.js");
          await init();
          const { solvers } = await (await fetch("api/v1/info")).json();
          const [model, base] = [new FlatModel(await (await fetch(`examples/${name}`)).text()), new KnowledgeBase()];
          return { features: model.features(), plans: settings.map((one) => model.predict(base, { ...one, solvers })) };
        },
        /** @type {const} */ ([name, SETTINGS]),
      );
      const file = join(SITE, "examples", name);
      assert.equal(Object.keys(inBrowser.features).length, 144);
      assert.deepEqual(inBrowser.features, native("features", file, "--set", "static", "--format", "json"), name);
      SETTINGS.forEach(({ cores, seconds, selector }, position) => {
        const flags = ["-p", `${cores}`, "--time-limit", `${seconds * 1000}`, "--policy", selector, "--json"];
        const [expected, found] = [native("schedule", file, ...flags), inBrowser.plans[position]];
        assert.ok(found.neighbours.length > 0);
        assert.deepEqual(found, expected, `${name} ${flags}`);
      });
    }
  }));

for (const [where, url] of [["a static host", host.url], ["a server", server.url]]) {
  test(`on ${where}, the plan and its reasons are those of sunlit schedule`, () =>
    visit(
      browser,
      url,
      async (page) => {
        const check = async (/** @type {number} */ cores) => {
          await page.getByRole("slider", { name: "Cores" }).fill(`${cores}`);
          const bars = (await predicted(page)).flat().map((bar) => bar.split(/[ :]/)[0]);
          const solvers = await page.locator('.chip[aria-pressed="true"]').allTextContents();
          const flags = ["-p", `${cores}`, "-t", "30000", "--portfolio", solvers.join(), "--json"];
          const { placements, idle_cores } = native("schedule", join(SITE, "examples/jobshop.fzn"), ...flags);
          const workers = [...placements.map(({ solver }) => solver), ...(idle_cores ? ["idle"] : [])];
          assert.deepEqual([...new Set(bars)].sort(), workers.toSorted(), `${flags}`);
          assert.deepEqual(await page.locator(".workers tbody th").allTextContents(), workers, `${flags}`);
          for (const { reason } of placements) await shown(page, ".workers", reason);
          return workers;
        };
        assert.ok((await check(4)).includes("lns"));
        await check(16);
        for (const chip of await page.locator(".chip").allTextContents()) {
          if (chip !== "gecode-synth") await press(page, chip);
        }
        assert.deepEqual(await check(3), ["gecode-synth", "idle"]);
      },
      withoutCompiler,
    ));
}
