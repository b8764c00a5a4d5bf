// The main paths in Firefox, over WebDriver BiDi: Playwright drives only its own build of that browser.
import assert from "node:assert/strict";
import { after, test } from "node:test";

import { launch } from "puppeteer-core";

import { PATIENCE_MILLISECONDS, backend, program, staticHost } from "./support.js";

/** @typedef {import("puppeteer-core").Page} Page */

const options = { executablePath: program("firefox-esr", "FIREFOX"), timeout: PATIENCE_MILLISECONDS };
const [browser, host, server] = await Promise.all([launch({ browser: "firefox", ...options }), staticHost(), backend()]);
after(() => Promise.all([browser.close(), host.close(), server.close()]));

/** @type {(url: string, use: (page: Page) => Promise<void>) => Promise<void>} */
async function visit(url, use) {
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE_MILLISECONDS);
  await page.setViewport({ width: 1280, height: 800 });
  // A reload cuts off what a worker is downloading.
  const isFault = (/** @type {unknown} */ error) => !String(error).includes("NS_BINDING_ABORTED");
  const fault = new Promise((_, reject) => page.on("pageerror", (error) => isFault(error) && reject(error)));
  await Promise.race([page.goto(url).then(() => use(page)), fault]).finally(() => page.close());
}

/** @type {(page: Page, selector: string, text?: string) => Promise<import("puppeteer-core").ElementHandle>} */
async function shown(page, selector, text = "") {
  const find = (/** @type {string} */ selector, /** @type {string} */ text) =>
    [...document.querySelectorAll(selector)].find((one) => one.checkVisibility() && one.textContent.includes(text));
  return (await page.waitForFunction(find, { polling: 100 }, selector, text)).asElement();
}

/** @type {(page: Page, text: string, selector?: string) => Promise<void>} */
const press = async (page, text, selector = "button") => (await shown(page, selector, text)).click();

test("in Firefox, a model is written, previewed, given a search, and kept as a project", () =>
  visit(host.url, async (page) => {
    await shown(page, ".predicted .bar");
    await press(page, "Job shop", ".project");
    await press(page, "New");
    await shown(page, ".predicted", "Write a model");
    await page.type(".cm-content", "var 1..9: x; solve maximize x;");
    await shown(page, ".status", "1 variable");
    await press(page, "Search", "[role=tab]");
    await press(page, "Insert into the model");
    await shown(page, ".cm-content", "int_search");

    await page.select("select", "Nurse roster");
    await page.reload();
    await press(page, "Nurse roster", ".project");
    await press(page, "Untitled", ".entry");
    await shown(page, ".cm-content", "int_search");
    await page.type(".cm-content", "> ");
    await shown(page, ".problems", "syntax error");
  }));

test("in Firefox, a run reaches its optimum and is there after a reload", () =>
  visit(server.url, async (page) => {
    await shown(page, ".predicted .bar");
    await (await shown(page, '[aria-label="Time limit"]')).press("End");
    await press(page, "Run", ".primary");
    await shown(page, ".verdict", "Proven optimal");
    await page.reload();
    assert.match(await (await shown(page, ".output", "makespan")).evaluate((own) => own.textContent), /makespan = 275/);
  }));

test("in Firefox, the page solves and draws with no server", () =>
  visit(host.url, async (page) => {
    await shown(page, ".predicted");
    await page.select("select", "Job shop");
    await (await shown(page, '[aria-label="Time limit"]')).press("End");
    await press(page, "Run", ".primary");
    await shown(page, ".output", "makespan = 275");
    await shown(page, ".gantt", "machine 6");
  }));
