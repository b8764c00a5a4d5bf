// The page with a real server and real solvers.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, test } from "node:test";

import { ENVIRONMENT, ROOT, SITE, SUNLIT, backend, fromMenu, launch, predicted, press, shown, visit, write } from "./support.js";

const [browser, server] = await Promise.all([launch(), backend("--token", "0123456789abcdef")]);
after(() => Promise.all([browser.close(), server.close()]));

/**
 * Runs the model on the longest time limit, so that a slow machine changes no outcome.
 * @param {import("./support.js").Page} page
 * @returns {Promise<string[][]>} the schedule that was on show
 */
async function run(page) {
  await predicted(page);
  await page.getByRole("slider", { name: "Time limit" }).press("End");
  await shown(page, ".predicted .axis", "10 min");
  const schedule = await predicted(page);
  await page.keyboard.press("Control+Enter");
  return schedule;
}

/**
 * Starts a run that only Stop will end, and gives `use` a way to cut its websocket.
 * @param {(page: import("./support.js").Page, disconnect: () => Promise<void>) => Promise<void>} use
 * @returns {Promise<void>}
 */
function duringEndlessRun(use) {
  /** @type {import("playwright-core").WebSocketRoute[]} */
  const sockets = [];
  return visit(
    browser,
    server.url,
    async (page) => {
      await page.getByLabel("Examples").selectOption("Golomb ruler (hard)");
      await page.getByRole("slider", { name: "Cores" }).fill("1");
      await run(page);
      await use(page, async () => sockets.at(-1)?.close());
    },
    (page) =>
      page.routeWebSocket(/events/, (socket) => {
        socket.connectToServer();
        sockets.push(socket);
      }),
  );
}

test("a run follows the schedule on show to a proven optimum, and is saved, replayed and compared", () =>
  visit(browser, server.url, async (page) => {
    const submitted = page.waitForRequest((request) => request.method() === "POST");
    const schedule = await run(page);
    const flags = ["-p", "2", "-t", "600000", "--json"];
    const printed = spawnSync(SUNLIT, ["schedule", join(SITE, "examples/jobshop.fzn"), ...flags], { env: ENVIRONMENT });
    const { cores, placements } = JSON.parse(String(printed.stdout));
    assert.deepEqual((await submitted).postDataJSON().schedule.cores, cores);
    assert.deepEqual(new Set(schedule.flat().map((bar) => bar.split(" ")[0])), new Set(placements.map(({ solver }) => solver)));
    await shown(page, ".verdict", "Proven optimal");
    await shown(page, ".output", "makespan = 275");
    assert.match(await shown(page, ".figures"), /Objective275Best bound275Gap0%/);
    assert.equal(await page.locator(".actual > .lanes .lane").count(), 2);
    assert.ok(await page.locator(".own-plan").isHidden());

    await press(page, "Replay");
    await shown(page, ".verdict", "Replaying");
    await shown(page, ".verdict", "Proven optimal");

    const folder = await mkdtemp(join(tmpdir(), "sunlit-record-"));
    const [model, record] = [join(ROOT, "static/examples/magic-square.mzn"), join(folder, "headless.json")];
    spawnSync(SUNLIT, ["solve", model, "--portfolio", "chuffed", "--save", record], { env: ENVIRONMENT });
    await page.locator("input[type=file]").setInputFiles(record);
    await shown(page, ".verdict", "Solution found");
    await rm(folder, { recursive: true });

    await press(page, "Runs", "tab");
    await page.getByLabel("Compare jobshop.mzn").click();
    await page.getByLabel("Compare magic-square.mzn").click();
    await shown(page, ".comparison", "magic-square.mzn");
    assert.match(await shown(page, ".comparison tr", "jobshop.mzn"), /Proven optimal275/);
  }));

test("a reload and a dropped connection rejoin the run, and Stop keeps its best solution", () =>
  duringEndlessRun(async (page, disconnect) => {
    const length = async () => Number((await shown(page, ".output", "length")).match(/\d+/));
    const first = await length();

    await page.reload();
    await shown(page, ".verdict", "Running");
    await disconnect();
    await shown(page, ".verdict", "Reconnecting");
    await shown(page, ".verdict", "Running");

    await press(page, "Stop");
    await shown(page, ".verdict", "Solution found");
    assert.ok((await length()) <= first);
    assert.match(await shown(page, ".figures"), new RegExp(`^Objective${await length()}\\D`));
  }));

test("Run during a compile waits for the schedule that only the page can predict", () =>
  visit(browser, server.url, async (page) => {
    await predicted(page);
    await press(page, "SUNNY");
    await page.getByRole("slider", { name: "Neighbours" }).fill("1");
    const submitted = page.waitForRequest((request) => request.method() === "POST");
    await write(page, "var 1..2: x; solve maximize x;");
    await page.keyboard.press("Control+Enter");
    assert.ok((await submitted).postDataJSON().schedule);
    await shown(page, ".verdict", "Proven optimal");
  }));

test("the page gives up on a server that has gone", () =>
  duringEndlessRun(async (page, disconnect) => {
    await shown(page, ".verdict", "Running");
    await page.route(/api/, (route) => route.abort());
    await disconnect();
    await shown(page, ".toast", "no longer answers");
    await shown(page, ".verdict", "Unfinished");

    await page.unroute(/api/);
    await page.reload();
    await shown(page, ".verdict", "Running");
    await press(page, "Stop");
    await shown(page, ".verdict", "Solution found");
  }));

test("markup in a model's output stays text, and a refusal is shown", () =>
  visit(browser, server.url, async (page) => {
    const markup = "<img src=x onerror=alert(1)><script>alert(2)</script><b>bold</b>";
    await write(page, `var 1..2: x; solve maximize x; output ["${markup}"];`);
    await run(page);
    await shown(page, ".verdict", "Proven optimal");
    assert.equal((await shown(page, ".output", "bold")).trim(), markup);
    assert.equal(await page.locator(".output *").count(), 0);

    await write(page, 'include "../elsewhere.mzn";');
    await press(page, "Run");
    await shown(page, ".toast", "may name only a submitted file");
  }));

test("the conflict in an infeasible model is marked in the editor, and follows the edits", () =>
  visit(browser, server.url, async (page) => {
    await page.getByLabel("Examples").selectOption("Conference (infeasible)");
    await run(page);
    await shown(page, ".verdict", "No solution exists");
    await shown(page, ".problems", "a panellist leaves early");
    const marked = (await page.locator(".cm-line:has(.mark-conflict)").allTextContents()).join("\n");
    assert.ok(marked.includes("hour[Keynote] >= 11") && !marked.includes("Tutorial"), marked);

    await page.locator(".cm-content").press("ControlOrMeta+Home");
    await page.keyboard.insertText("% a new line\n");
    await shown(page, ".problems li", /infeasible\.mzn:14.*a panellist leaves early/);
    await shown(page, ".cm-line:has(.mark-conflict)", "hour[Panel] <= 12");
    await press(page, "infeasible.mzn:14");
    await page.keyboard.press("End");
    await page.keyboard.insertText(" % later?");
    await shown(page, ".problems li", /a panellist leaves early.*edited/);

    await write(page, "");
    await shown(page, ".predicted", "Write a model");
    assert.equal(await page.locator(".problems li").count(), 0);
  }));

test("without its token the page previews, and says what Run needs", () =>
  visit(browser, server.url.split("#")[0], async (page) => {
    await predicted(page);
    await press(page, "Run");
    await shown(page, ".panel", "needs its token");
  }));

test("a folder's includes compile and run, with the chosen model and data", () =>
  visit(browser, server.url, async (page) => {
    const folder = await mkdtemp(join(tmpdir(), "sunlit-project-"));
    const files = {
      "common.mzn": "int: n;",
      "data/1.dzn": "n = 4;",
      "data/2.dzn": "n = 9;",
      "models/high.mzn": 'include "parts/rules.mzn"; solve maximize x;',
      "models/low.mzn": 'include "parts/rules.mzn"; solve minimize x;',
      "models/parts/rules.mzn": 'include "../../common.mzn";\nvar 1..n: x;',
      "README.md": "Not a model.",
    };
    for (const [path, text] of Object.entries(files)) {
      await mkdir(dirname(join(folder, path)), { recursive: true });
      await writeFile(join(folder, path), text);
    }
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), fromMenu(page, "Open a folder")]);
    await chooser.setFiles(folder);
    await shown(page, ".status", "1 variable · 0 constraints · maximising");
    await rm(folder, { recursive: true });
    await page.getByLabel("Solve with data/2.dzn").check();
    await run(page);
    await shown(page, ".output", "x = 9");

    await press(page, "models/parts/rules.mzn");
    await write(page, "\nvar 1..m: x;");
    await shown(page, ".problems", "models/parts/rules.mzn:2");
    await press(page, "Open its model");
    await press(page, "models/parts/rules.mzn");
    await shown(page, ".cm-content", '"../../common.mzn"');
    await shown(page, ".status", "1 variable");
  }));

test("a double click on Run starts the run and does not stop it", () =>
  visit(browser, server.url, async (page) => {
    await page.getByLabel("Examples").selectOption("Golomb ruler (hard)");
    await predicted(page);
    let stops = 0;
    page.on("request", (request) => (stops += Number(request.url().endsWith("/stop"))));
    await press(page, "Run");
    await shown(page, "button.primary", "Stop");
    await page.mouse.down({ clickCount: 2 });
    await page.mouse.up({ clickCount: 2 });
    await shown(page, ".output", "length");
    assert.equal(stops, 0);
    await press(page, "Stop");
    await shown(page, ".verdict", "Solution found");
  }));

test("more cores than the server has are previewed, and Run plans for those that it has", () =>
  visit(browser, server.url, async (page) => {
    await page.getByRole("slider", { name: "Cores" }).press("End");
    await shown(page, ".predicted .core", "32");
    await page.getByLabel("Number of cores").fill("200");
    await shown(page, ".predicted .core", "200");
    const submitted = page.waitForRequest((request) => request.method() === "POST");
    await run(page);
    const { cores, schedule } = (await submitted).postDataJSON();
    assert.deepEqual([cores, schedule.cores.length], [2, 2]);
    await shown(page, ".verdict", "Proven optimal");
  }));
