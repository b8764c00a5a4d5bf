// Projects: nothing that the user does loses their work.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { after, test } from "node:test";

import { strFromU8, unzipSync } from "fflate";

import { ROOT, downloaded, fromMenu, launch, open, press, pressAndName, recordOf, shown } from "./support.js";
import { staticHost, visit, withoutCompiler, write } from "./support.js";

/** @typedef {import("./support.js").Page} Page */

const [browser, host] = await Promise.all([launch(), staticHost()]);
after(() => Promise.all([browser.close(), host.close()]));

const released = (/** @type {string} */ name) => readFile(join(ROOT, "tests/released", name), "utf8");
const RELEASED_LINK = host.url + (await released("link.txt")).trim();
const [LINKED] = JSON.parse(await released("api/submission.json")).files;

/** @type {(name: string, use: (page: Page) => Promise<void>) => unknown} */
const editing = (name, use) => test(name, () => visit(browser, host.url, use, withoutCompiler));

/** @type {(page: Page) => Promise<string[]>} */
async function projects(page) {
  await press(page, "Projects");
  const names = await page.locator(".menu .entry span").allTextContents();
  await page.keyboard.press("Escape");
  return names.sort();
}

editing("a released link opens whole beside the user's work, and both survive a reload", async (page) => {
  await write(page, "% mine");
  await page.goto("about:blank");
  await page.goto(RELEASED_LINK);
  await shown(page, ".cm-content", "solve");
  await page.reload();
  assert.equal(String(await downloaded(page, "Download")), LINKED.text);
  await fromMenu(page, "Job shop");
  await shown(page, ".cm-content", "% mine");
});

editing("what release 0.1 stored opens whole", async (page) => {
  const stored = JSON.parse(await released("local-storage.json"));
  await page.goto(`${host.url}icon.svg`);
  await page.evaluate((stored) => [localStorage.clear(), Object.assign(localStorage, stored)].length, stored);
  for (let visits = 0; visits < 2; visits++) {
    await page.goto(host.url);
    for (const { name, text } of JSON.parse(stored["sunlit.files.1"])) {
      await press(page, name);
      assert.equal(String(await downloaded(page, "Download")), text);
    }
    assert.equal(await page.locator(".file.unused").count(), 0);
    assert.deepEqual(await projects(page), ["tournée"]);
    assert.equal(await page.getByRole("slider", { name: "Cores" }).inputValue(), "3");
    await shown(page, '.switch [aria-pressed="true"]', "SUNNY");
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).colorScheme), "dark");
  }
});

editing("files of the wrong kind change nothing", async (page) => {
  await write(page, "% mine");
  await open(page, { "pom.xml": "<project/>", "photo.png": "x", "broken.zip": "x" });
  await shown(page, ".toast", "photo.png");
  assert.equal(await shown(page, ".cm-content"), "% mine");
});

editing("two examples in a row leave the user's work, and no clutter", async (page) => {
  await write(page, "% mine");
  await page.getByLabel("Examples").selectOption("Nurse roster");
  await page.getByLabel("Examples").selectOption("Magic square");
  await page.reload();
  assert.deepEqual(await projects(page), ["Job shop", "Magic square"]);
  await fromMenu(page, "Job shop");
  await shown(page, ".cm-content", "% mine");
});

editing("two tabs that edit one project each keep their version", async (first) => {
  const second = await first.context().newPage();
  await second.goto(host.url);
  await shown(second, ".cm-content");
  await write(first, "% first");
  await first.waitForFunction(() => Object.values(localStorage).join().includes("% first"));
  await write(second, "% second");
  await second.reload();
  await first.waitForFunction(() => Object.values(localStorage).join().includes("% second"));
  await first.reload();
  assert.deepEqual([await shown(first, ".cm-content"), await shown(second, ".cm-content")], ["% first", "% second"]);
});

editing("undo stays within a file", async (page) => {
  await open(page, { "model.mzn": "% one" });
  await shown(page, ".cm-content", "% one");
  await open(page, { "model.mzn": "% two" });
  await shown(page, ".cm-content", "% two");
  await page.locator(".cm-content").press("ControlOrMeta+z");
  assert.equal(await shown(page, ".cm-content"), "% two");
});

editing("each file keeps its own scroll position", async (page) => {
  const lines = (/** @type {string} */ word) => Array.from({ length: 500 }, (_, line) => `% ${word} ${line};`).join("\n");
  const inView = (/** @type {string} */ text) =>
    page.waitForFunction((text) => {
      const line = [...document.querySelectorAll(".cm-line")].find((line) => line.textContent === text);
      const top = line?.getBoundingClientRect().top ?? -1;
      return top > 0 && top < innerHeight;
    }, text);
  await open(page, { "long.mzn": lines("model"), "long.dzn": lines("data") });
  await inView("% model 0;");
  await page.locator(".cm-content").press("ControlOrMeta+End");
  await inView("% model 499;");
  await press(page, "long.dzn");
  await inView("% data 0;");
  await press(page, "long.mzn");
  await inView("% model 499;");
});

editing("a project is made, renamed, duplicated, downloaded, deleted and brought back", async (page) => {
  await fromMenu(page, "New");
  await write(page, "% mine");
  await pressAndName(page, "New file", "parts/é.mzn");
  await write(page, "% a part");
  await pressAndName(page, "New file", "../out.mzn");
  await shown(page, ".toast", "begins with a dot");
  await press(page, "Projects");
  await pressAndName(page, "Rename project", "<b>Week</b>");
  await fromMenu(page, "Duplicate");
  await write(page, "% changed in the copy");
  assert.deepEqual(await projects(page), ["<b>Week</b>", "<b>Week</b> 2"]);

  await press(page, "Projects");
  await page.getByLabel("Delete <b>Week</b> 2").dblclick();
  await page.keyboard.press("Escape");
  assert.deepEqual(await projects(page), ["<b>Week</b>"]);
  await press(page, "Share");
  await shown(page, ".toast", "Copied");
  await press(page, "Undo");
  await shown(page, ".cm-content", "% changed in the copy");

  await fromMenu(page, "<b>Week</b>");
  await press(page, "Remove model.mzn");
  await press(page, "Undo");
  await press(page, "Projects");
  const archive = await downloaded(page, "Download as zip");
  const files = Object.entries(unzipSync(archive)).map(([path, bytes]) => [path, strFromU8(bytes)]);
  assert.deepEqual(Object.fromEntries(files), { "model.mzn": "% mine", "parts/é.mzn": "% a part" });
  await write(page, "% later");
  await open(page, { "copy.zip": archive });
  await shown(page, ".project", "copy");
  await shown(page, ".cm-content", "% mine");
});

editing("a project that the browser has no room for says so, and comes back after it is left", async (page) => {
  await open(page, { "huge.mzn": `% huge\n${`%${"x".repeat(999)}\n`.repeat(6000)}` });
  await shown(page, ".alerts .note", "no room");
  await page.getByLabel("Examples").selectOption("Magic square");
  await press(page, "Undo");
  await shown(page, ".cm-content", "% huge");
});

editing("a run from a file survives a reload, and a double click deletes one run", async (page) => {
  await open(page, { "a.json": recordOf(3), "b.json": recordOf(4), "c.json": recordOf(5) });
  await shown(page, ".figures", "Solutions5");
  await press(page, "Runs", "tab");
  await page.getByLabel("Delete many.mzn").first().dblclick({ delay: 100 });
  await page.waitForFunction(() => document.querySelectorAll(".runs tbody tr").length < 3);
  assert.equal(await page.locator(".runs tbody tr").count(), 2);
  await page.reload();
  await press(page, "Runs", "tab");
  await page.waitForFunction(() => document.querySelectorAll(".runs tbody tr").length === 2);
});

editing("many files all stay within reach, with no sideways scrolling", async (page) => {
  const data = Array.from({ length: 30 }, (_, week) => [`the data of week ${week}.dzn`, `n = ${week};`]);
  await open(page, { "model.mzn": "int: n;", ...Object.fromEntries(data) });
  await shown(page, ".file", "week 29");
  for (const width of [1280, 360]) {
    await page.setViewportSize({ width, height: 720 });
    const buttons = await page.locator(".editor .tabs button").all();
    const rights = await Promise.all(buttons.map((button) => button.evaluate((own) => own.getBoundingClientRect().right)));
    const editor = await page.locator(".editor").boundingBox();
    assert.ok(editor && editor.width <= width && Math.max(...rights) <= editor.x + editor.width, `${width}`);
  }
});

test("one of several data files is chosen, with those that complete it, also in a link", () =>
  visit(browser, host.url, async (page) => {
    const model = "int: n; int: top; array[1..n] of var 0..top: x;";
    await open(page, { "model.mzn": model, "small.dzn": "n = 2;", "large.json": '{"n": 7}', "top.dzn": "top = 3;" });
    await shown(page, ".status", "2 variables");
    await page.getByLabel("Solve with large.json").check();
    await shown(page, ".status", "7 variables");
    assert.deepEqual(await page.locator(".file.unused .name").allTextContents(), ["small.dzn"]);

    await press(page, "Share");
    await shown(page, ".toast", "Copied");
    const link = await page.evaluate(() => navigator.clipboard.readText());
    await visit(browser, link, async (other) => void (await shown(other, ".file.unused", "small.dzn")), withoutCompiler);
  }));

editing("among several models, the data that is chosen is the chosen model's", async (page) => {
  const model = (/** @type {string} */ name) => `int: ${name}; solve satisfy;`;
  await open(page, { "a.mzn": model("n"), "b.mzn": model("m"), "m.dzn": "m = 1;", "n.dzn": "n = 1;" });
  await shown(page, ".file.unused", "m.dzn");
  await page.getByLabel("Solve with b.mzn").check();
  await shown(page, ".file.unused", "n.dzn");
  assert.deepEqual(await page.locator(".file.unused .name").allTextContents(), ["a.mzn", "n.dzn"]);
});
