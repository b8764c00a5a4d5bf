// Drawings and studies in the page, with a real server.
import assert from "node:assert/strict";
import { after, test } from "node:test";

import { backend, choose, launch, press, shown, visit, withoutCompiler, write } from "./support.js";

const [browser, server] = await Promise.all([launch(), backend()]);
after(() => Promise.all([browser.close(), server.close()]));

/** @type {(use: (page: import("./support.js").Page) => Promise<void>) => Promise<void>} */
const withServer = (use) =>
  visit(browser, server.url, use, (page) => Promise.all([choose({ cores: 2, seconds: 600 })(page), withoutCompiler(page)]));

const ROTA = `enum PERSON = {Ann, Bo};
array[PERSON, 1..2] of var 0..1: works;
constraint forall(d in 1..2)(sum(works[.., d]) = 1);
solve maximize sum(works[Ann, ..]);
`;

test("a solution is drawn, and a run that starts from it marks its changes", () =>
  withServer(async (page) => {
    await write(page, ROTA);
    await press(page, "Run");
    await shown(page, ".verdict", "Proven optimal");
    await shown(page, ".tiles tbody", "Ann11Bo00");

    await write(page, `${ROTA}constraint works[Ann, 2] = 0;`);
    await press(page, "Change it least");
    await shown(page, ".note", "2 of 4 values changed, the fewest possible");
    assert.equal(await shown(page, ".tiles tbody"), "Ann10Bo01");
    const marks = await page.locator(".tiles .changed").evaluateAll((tiles) => tiles.map((tile) => tile.title));
    assert.deepEqual(marks, ["was 1", "was 0"]);
  }));

test("a model with no solution is profiled in the margin, explained and relaxed", () =>
  withServer(async (page) => {
    await write(page, `${ROTA}constraint :: "all in" sum(works) = 4;`);
    await press(page, "Profile");
    await shown(page, ".cm-profile span", /v · /);
    await press(page, "Hide profile");
    await page.locator(".cm-profile span").first().waitFor({ state: "detached" });

    await press(page, "Run");
    await shown(page, ".problems", "all in");
    await press(page, "Relax");
    await shown(page, ".note", "The solution breaks this constraint");
    await shown(page, ".panel tbody", "all in");
  }));

test("a vis_ call is drawn while the run goes on, and the page says why it ended", () =>
  withServer(async (page) => {
    await page.locator("select").first().selectOption("Golomb ruler (hard)");
    await page.locator(".cm-content").press("ControlOrMeta+End");
    await page.keyboard.insertText('include "ide/vis.mzn"; output vis_bar(mark);');
    await press(page, "Run");
    await page.locator(".gantt .block").nth(9).waitFor();
    await press(page, "Stop");
    await shown(page, ".verdict", "It ended because it was interrupted");
  }));
