// The page on a static host, under a sub-path, with no backend.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";

import { ROOT, downloaded, fromMenu, launch, open, predicted, press, recordOf, shown } from "./support.js";
import { staticHost, visit, withoutCompiler, write } from "./support.js";

const [browser, host] = await Promise.all([launch(), staticHost()]);
after(() => Promise.all([browser.close(), host.close()]));

const QUEENS = `include "globals.mzn";
array[1..5] of var 1..5: q;
constraint all_different(q);
% solve this
solve :: int_search(q, input_order, indomain_max) satisfy;`;
const XCSP = `<instance format="XCSP3" type="CSP"><variables><array id="x" size="[3]">1..3</array></variables>
<constraints><allDifferent>x[]</allDifferent></constraints></instance>`;

test("the first example's preview follows the controls before the compiler has loaded", () =>
  visit(
    browser,
    host.url,
    async (page) => {
      assert.equal((await predicted(page)).length, 4);
      await shown(page, ".neighbours tbody tr");
      await shown(page, ".workers small", /On similar instances it .*\d%/);
      await shown(page, ".confidence", /\d% confidence/);

      await page.getByRole("slider", { name: "Cores" }).fill("1");
      await page.getByRole("slider", { name: "Time limit" }).press("ArrowRight");
      await shown(page, ".predicted .axis", "60 s");
      const [lane, ...others] = await predicted(page);
      assert.deepEqual(others, []);

      const solver = lane[0].split(" ")[0];
      await press(page, solver);
      assert.ok(!(await predicted(page)).flat().some((bar) => bar.startsWith(`${solver} `)));

      await press(page, "SUNNY");
      await page.getByRole("slider", { name: "Neighbours" }).fill("3");
      await predicted(page);
      assert.equal(await page.locator(".neighbours tbody tr").count(), 3);

      await press(page, "Features", "tab");
      await shown(page, ".group", "49 in all");
      await shown(page, ".structure li", "tasks");
      await press(page, "Result", "tab");
      await shown(page, ".panel", "sunlit serve");
    },
    withoutCompiler,
  ));

test("an edit leads to a preview, an error to its line, and the search is inserted on a click", () =>
  visit(browser, host.url, async (page) => {
    await write(page, QUEENS);
    await shown(page, ".status", "5 variables · 1 constraint");
    assert.equal((await predicted(page)).length, 4);

    await press(page, "Search", "tab");
    const [suggestion] = (await shown(page, ".panel pre", "int_search")).split("\n");
    await press(page, "Insert into the model");
    const text = await shown(page, ".cm-content", suggestion);
    assert.ok(text.includes("% solve this") && text.includes("input_order, indomain_max"), text);
    await predicted(page);

    await write(page, "var 1..3: x;\nconstraint x > > 1;\nsolve satisfy;");
    assert.match(await shown(page, ".problems", "syntax error"), /jobshop\.mzn:2/);
    await shown(page, ".cm-line:has(.mark-error)", "constraint x");
  }));

test("work survives a reload, travels in a link, and is still there after an example is opened", () =>
  visit(
    browser,
    host.url,
    async (page) => {
      await write(page, "% Zoë’s own work");
      await page.reload();
      await shown(page, ".cm-content", "Zoë’s own work");

      await press(page, "Share");
      await shown(page, ".toast", "Copied");
      const link = await page.evaluate(() => navigator.clipboard.readText());
      await visit(browser, link, async (other) => void (await shown(other, ".cm-content", "Zoë’s")), withoutCompiler);
      await page.goto(link.slice(0, -9));
      await shown(page, ".toast", "cut short");

      await page.getByLabel("Examples").selectOption("Nurse roster");
      await press(page, "roster.dzn");
      await shown(page, ".cm-content", "days = 14");
      await fromMenu(page, "Job shop");
      assert.equal(String(await downloaded(page, "Download")), "% Zoë’s own work");
    },
    withoutCompiler,
  ));

test("models, data, FlatZinc and XCSP open as people save them", () =>
  visit(browser, host.url, async (page) => {
    const model = "\ufeffinclude \"pièce 2.mzn\";\r\narray[1..n] of var 1..9: x;\r\nsolve satisfy;\r\n";
    await open(page, { "données 1.DZN": Buffer.from("\ufeffn = 6;", "utf16le"), "modèle.mzn": model, "pièce 2.mzn": "int: n;" });
    await shown(page, ".status", "6 variables");

    await open(page, { "flat.fzn": "var 1..3: x;\nvar 1..3: y;\nconstraint int_lt(x, y);\nsolve minimize y;" });
    await shown(page, ".status", "2 variables · 1 constraint · minimising");
    await write(page, "var 1..3: x;\nconstraint int_lt(x, nobody);");
    await shown(page, ".cm-line:has(.mark-error)", "nobody");

    await open(page, { "packed.xml.gz": gzipSync(XCSP.replace("[3]", "[2]")) });
    await shown(page, ".status", "2 variables · 1 constraint · any solution");
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "dropped.xml"));
      return transfer;
    }, XCSP);
    await page.locator(".cm-content").dispatchEvent("drop", { dataTransfer });
    await shown(page, ".status", "3 variables");

    await open(page, { "photo.png": "x" });
    await shown(page, ".toast", "must end in");
  }));

test("a knowledge base of the user's own takes the place of the built-in one, also after a reload", () =>
  visit(
    browser,
    host.url,
    async (page) => {
      const shipped = await readFile(join(ROOT, "kb/default.jsonl"), "utf8");
      const firstTwo = shipped.split(/^(?=\{"instance")/m).slice(0, 3).join("");
      await open(page, { "mine.jsonl": firstTwo.replaceAll('"gecode"', '"<b>mine</b>"') });
      await shown(page, ".footnote", "mine.jsonl has 2 instances");
      await shown(page, ".chip", "<b>mine</b>");
      await open(page, { "broken.jsonl": "{}" });
      await shown(page, ".toast", "not a Sunlit knowledge base");

      await page.reload();
      await shown(page, ".footnote", "mine.jsonl has 2 instances");
      await press(page, "Use the built-in one");
      await shown(page, ".footnote", "The built-in knowledge base has");
      await page.reload();
      await shown(page, ".footnote", /The built-in knowledge base has [1-9]/);
    },
    withoutCompiler,
  ));

test("a saved run opens with no server, says why an attempt failed, and 10,000 solutions make a small chart", () =>
  visit(
    browser,
    host.url,
    async (page) => {
      await open(page, { "run.json": recordOf(10_000) });
      await shown(page, ".figures", "Solutions10000");
      await shown(page, ".failures", "huub failed at 3 s: it ran out of memory");
      await page.getByRole("img", { name: "gecode restarted" }).waitFor();
      const dots = (await page.locator(".plot svg").innerHTML()).split("h0").length;
      assert.ok(dots > 100 && dots < 1100, `${dots}`);
    },
    withoutCompiler,
  ));

test("the example of the JavaScript API predicts a schedule", () =>
  visit(browser, `${host.url}api-example.html`, async (page) => {
    const { variables, cores } = JSON.parse(await shown(page, "pre", "cores"));
    assert.deepEqual([variables, cores.length], [49, 4]);
  }));

test("the search of two enums, optional values and records is inserted, and compiles with less data", () =>
  visit(browser, host.url, async (page) => {
    const model = `int: n; enum A = {A1, A2}; enum B = {B1, B2};
      array[1..n] of var A: a; array[1..n] of var B: b; array[1..n] of var opt 1..3: maybe;
      array[1..n] of record(var 1..9: start): job;
      constraint forall(i in 2..n)(job[i - 1].start < job[i].start);
      solve :: warm_start([a[1]], [A2]) satisfy; output ["nothing"];`;
    await open(page, { "model.mzn": model, "data.dzn": "n = 5;" });
    const before = await shown(page, ".status", "any solution");
    await press(page, "Search", "tab");
    await shown(page, ".panel pre", "job");
    await press(page, "Insert into the model");
    const text = await shown(page, ".cm-content", "int_search");
    for (const part of ["array1d(a)", "array1d(b)", "array1d(maybe)", "warm_start"]) assert.ok(text.includes(part), text);

    await press(page, "data.dzn");
    await write(page, "n = 2;");
    await page.locator(".status").filter({ hasText: "any solution", hasNotText: before }).waitFor();
    assert.equal(await page.locator(".problems li").count(), 0);
  }));

test("a failed assert is shown as itself, at its line", () =>
  visit(browser, host.url, async (page) => {
    await write(page, 'var 1..2: x;\nconstraint assert(false, "too few nurses");');
    assert.match(await shown(page, ".problems li"), /jobshop\.mzn:2.*too few nurses/);
  }));

test("a failed download of the compiler is reported, and can be tried again", () =>
  visit(
    browser,
    host.url,
    async (page) => {
      await write(page, "var 1..2: x;");
      await shown(page, ".status", "could not be downloaded");
      await page.context().unroute("**/minizinc.wasm");
      await press(page, "Try again");
      await shown(page, ".status", "1 variable");
    },
    (page) => page.context().route("**/minizinc.wasm", (route) => route.abort()),
  ));

test("a chosen theme stays when the system's changes", () =>
  visit(
    browser,
    host.url,
    async (page) => {
      await press(page, "Switch between light and dark");
      const dark = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      await page.emulateMedia({ colorScheme: "dark" });
      await page.reload();
      await shown(page, ".cm-content");
      assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), dark);
    },
    withoutCompiler,
  ));
