// Solving and drawing in the page, on a static host under a sub-path.
import assert from "node:assert/strict";
import { after, test } from "node:test";

import { choose, launch, open, press, recordOf, shown, staticHost, visit, withoutCompiler, write } from "./support.js";

/** @typedef {import("./support.js").Page} Page */

const [browser, host] = await Promise.all([launch(), staticHost()]);
after(() => Promise.all([browser.close(), host.close()]));

const SOLVERS = ["chuffed", "gecode", "highs", "lns", "local"];
/** No time limit is near, so that a slow machine changes no outcome. */
const unhurried = (left_out = []) => choose({ cores: 2, seconds: 3600, left_out });

/** @type {(page: Page) => Promise<void>} */
async function run(page) {
  await press(page, "Run");
  await page.getByRole("button", { name: "Replay" }).waitFor({ state: "hidden" });
}

/** Stops the run unless it has ended. */
async function finish(/** @type {Page} */ page) {
  await page.evaluate(() => document.querySelector("button.stop")?.click());
  await page.getByRole("button", { name: "Replay" }).waitFor();
}

/** Each with a part of its output, and how many of what its drawing has. */
const EXAMPLES = [
  ["Job shop", /^makespan = \d+\njob 1 starts/, ".gantt .block", 48],
  ["Nurse roster", /\nAmara +[ELN.] /, ".tiles tbody td:text-matches('^(Early|Late|Night|Off)$')", 9 * 14],
  ["Delivery round", /^distance = \d+\n1( > \d+){30}/, ".map .landmark", 1],
  ["Bin packing", /^crates = \d+/],
  ["Graph colouring", /\d/],
  ["Magic square", /^( +\d+){6}\n/, ".tiles tbody td", 36],
  ["Warehouses (linear)", /\d/],
  ["Golomb ruler (hard)", /length/],
];

test("every example solves in the page, whose solvers are fetched when first run", () => {
  let fetches = 0;
  const solveAll = async (/** @type {Page} */ page) => {
    await shown(page, ".predicted .bar");
    assert.equal(fetches, 0);
    assert.equal(await page.evaluate(() => crossOriginIsolated), false);
    for (const [example, output, drawn, count] of EXAMPLES) {
      await page.locator("select").first().selectOption(example);
      await run(page);
      await shown(page, ".output", output);
      if (drawn) await page.locator(drawn).nth(count - 1).waitFor();
      await finish(page);
      assert.match(await shown(page, ".verdict"), /^(Proven optimal|Solution found)/, example);
      assert.deepEqual((await page.locator(".panel .note").allTextContents()).slice(1), [], example);
      await shown(page, ".note", "the browser’s smaller portfolio");
      if (drawn) assert.equal(await page.locator(drawn).count(), count, example);
    }
    await shown(page, ".verdict", "It ended because it was interrupted");
    const [objective] = (await shown(page, ".figures")).match(/\d+/);
    assert.equal((await shown(page, ".output")).match(/\d+/)[0], objective);

    await page.locator("select").first().selectOption("Conference (infeasible)");
    await run(page);
    await shown(page, ".verdict", "No solution exists");
    await shown(page, ".footnote", "Explaining why, and relaxing constraints, need a server");
    assert.equal(fetches, 1);
  };
  return visit(browser, host.url, solveAll, (page) => {
    page.on("request", (request) => (fetches += Number(request.url().endsWith("sunlit-solver_bg.wasm"))));
    return unhurried()(page);
  });
});

const CHOICE = `include "ide/vis.mzn";
enum DRINK = {Tea, Coffee, '<b>Milk'};
var opt DRINK: spare; constraint absent(spare); var DRINK: best; array[DRINK] of var 0..4: cups;
constraint :: "at most \\(5)" sum(cups) <= 5 /\\ cups[best] = 4;
solve maximize sum(d in DRINK)(d * cups[d]);
output ["\\(spare) \\(best) (\\("in \\([d | d in DRINK where fix(cups[d]) > 0])"))"];
output vis_bar(cups);`;

for (const solver of ["chuffed", "gecode", "highs"]) {
  test(`${solver} alone proves an optimum, which has the model's own output and its vis_ chart, also after a reload`, () =>
    visit(
      browser,
      host.url,
      async (page) => {
        await write(page, CHOICE);
        await run(page);
        await shown(page, ".verdict", new RegExp(`^Proven optimalby ${solver}`));
        await page.reload();
        assert.match(await shown(page, ".output"), /^<> <b>Milk \("in \[Coffee, <b>Milk\]"\)/);
        assert.deepEqual(await page.locator(".gantt .block").allTextContents(), ["0", "1", "4"]);
        await shown(page, ".gantt > b", "<b>Milk");
      },
      unhurried(SOLVERS.filter((other) => other !== solver)),
    ));
}

const ENDLESS_OUTPUT = `var 1..2: x; var 1..2: y; constraint x != y;
output [show(exists(i, j, k in 1..9999 where fix(x) + i + j + k < 0)(true))];`;

test("after the search has ended, Stop waits for the output, and a second Stop does not", () =>
  visit(
    browser,
    host.url,
    async (page) => {
      await write(page, ENDLESS_OUTPUT);
      await run(page);
      await shown(page, ".figures", /Solutions1/);
      await page.locator("button.stop").click();
      await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
      assert.equal(await page.locator(".verdict [role=status]").textContent(), "Running");
      await finish(page);
      await shown(page, ".note", "Printing was stopped");
    },
    unhurried(),
  ));

test("a failed download of the solvers is tried again, and a mistake in the model is named", () =>
  visit(
    browser,
    host.url,
    async (page) => {
      await page.route("**/sunlit-solver_bg.wasm", (route) => route.fulfill({ status: 503 }), { times: 1 });
      await write(page, "var 1..2: x;\nconstraint y > x;");
      await press(page, "Run");
      await shown(page, ".note.bad", "The solvers could not be loaded");
      await press(page, "Run");
      await shown(page, ".note.bad", /\.mzn:2: .*undefined identifier/);
      await press(page, "Profile");
      await shown(page, ".toast", "The profile needs a server");
    },
    unhurried(),
  ));

test("the axis of an integer objective has no fractions", () =>
  visit(
    browser,
    host.url,
    async (page) => {
      await open(page, { "run.json": recordOf(2) });
      await shown(page, ".chart .values");
      assert.deepEqual(await page.locator(".chart .values span").allTextContents(), ["3", "2", "1"]);
    },
    withoutCompiler,
  ));
