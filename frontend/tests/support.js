// A real Chromium, the built site on a static host, and a real `sunlit serve`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, extname, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {{url: string, close: () => Promise<void>}} Host */

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const SITE = process.env.SITE ?? join(ROOT, "dist");
export const SUNLIT = process.env.SUNLIT ?? join(ROOT, "target/debug/sunlit");
/** Keeps the developer's own settings out. */
export const ENVIRONMENT = { ...process.env, SUNLIT_SETTINGS: "/dev/null" };
/** Long enough for a loaded machine. Nothing waits for it when all is well. */
export const PATIENCE_MILLISECONDS = Number(process.env.PATIENCE ?? 180) * 1000;
/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".svg": "image/svg+xml", ".wasm": "application/wasm" };

/**
 * The path of a program on PATH, or of the one that the variable names.
 * @param {string} name
 * @param {string} variable
 * @returns {string}
 */
export function program(name, variable) {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  const path = process.env[variable] ?? onPath.find((path) => existsSync(path));
  if (!path) throw new Error(`put ${name} on PATH, or name it in ${variable}`);
  return path;
}

/** @returns {Promise<import("playwright-core").Browser>} */
export function launch() {
  return chromium.launch({ executablePath: program("chromium", "CHROMIUM"), args: ["--disable-gpu", "--disable-quic"] });
}

/**
 * Serves the site as a plain file host would, under a sub-path.
 * @returns {Promise<Host>}
 */
export async function staticHost() {
  const prefix = "/some/folder/";
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "", "http://localhost");
    const name = pathname.startsWith(prefix) ? pathname.slice(prefix.length) || "index.html" : "";
    const contents = await readFile(join(SITE, name)).catch(() => undefined);
    const headers = { "Content-Type": TYPES[extname(name)] ?? "text/plain", "Cache-Control": "max-age=600" };
    response.writeHead(contents ? 200 : 404, contents && headers).end(contents);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { url: `http://127.0.0.1:${port}${prefix}`, close: async () => server.close().closeAllConnections() };
}

/**
 * Starts `sunlit serve` with two cores and no saved runs.
 * @param {string[]} args
 * @returns {Promise<Host & {signal: (name: NodeJS.Signals) => void}>}
 */
export async function backend(...args) {
  const runs = await mkdtemp(join(tmpdir(), "sunlit-runs-"));
  const all = ["serve", "--port", "0", "--cores", "2", "--runs", runs, "--page", SITE, ...args];
  const server = spawn(SUNLIT, all, { env: ENVIRONMENT, stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(server, "exit");
  const close = async () => {
    server.kill("SIGCONT");
    server.kill();
    await ended;
    await rm(runs, { recursive: true, force: true });
  };
  const signal = (/** @type {NodeJS.Signals} */ name) => void server.kill(name);
  for await (const line of createInterface(server.stdout)) return { url: line.slice(line.indexOf("http")), close, signal };
  throw new Error("sunlit serve did not start");
}

/**
 * Runs `use` on a page in a new profile. It fails if the page throws or asks another origin for anything.
 * @param {import("playwright-core").Browser} browser
 * @param {string} url
 * @param {(page: Page) => Promise<void>} use
 * @param {(page: Page) => Promise<unknown>} [prepare] what to do before the page loads
 * @returns {Promise<void>}
 */
export async function visit(browser, url, use, prepare) {
  const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"] });
  context.setDefaultTimeout(PATIENCE_MILLISECONDS);
  /** @type {Promise<never>} */
  const fault = new Promise((_, reject) => {
    context.on("weberror", (thrown) => reject(thrown.error()));
    context.on("request", (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) reject(new Error(`a request to ${request.url()}`));
    });
  });
  const page = await context.newPage();
  const script = async () => {
    await prepare?.(page);
    await page.goto(url);
    await use(page);
  };
  await Promise.race([script(), fault]).finally(() => context.close());
}

/**
 * Spares a test that compiles nothing the loading of the compiler.
 * @param {Page} page
 * @returns {Promise<unknown>}
 */
export function withoutCompiler(page) {
  return page.context().route("**/minizinc/*", () => undefined);
}

/**
 * Waits until an element that matches has the text, and returns all of its text.
 * @param {Page} page
 * @param {string} selector
 * @param {string | RegExp} [text]
 * @returns {Promise<string>}
 */
export async function shown(page, selector, text = "") {
  const element = page.locator(selector).filter({ hasText: text, visible: true }).first();
  return (await element.textContent()) ?? "";
}

/**
 * Waits until the schedule on show is for the files and controls as they are, and returns its lanes.
 * @param {Page} page
 * @returns {Promise<string[][]>}
 */
export async function predicted(page) {
  await page.locator('.predicted[aria-busy="false"] .bar').first().waitFor();
  const lanes = page.locator(".predicted .track");
  return lanes.evaluateAll((tracks) => tracks.map((track) => [...track.children].map((bar) => bar.ariaLabel ?? "")));
}

/**
 * Replaces the text of the file on show, from the keyboard.
 * @param {Page} page
 * @param {string} text
 * @returns {Promise<void>}
 */
export async function write(page, text) {
  await page.locator(".cm-content").focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

/**
 * Opens files through the page's file picker.
 * @param {Page} page
 * @param {Record<string, string | Buffer>} files
 * @returns {Promise<void>}
 */
export function open(page, files) {
  const chosen = Object.entries(files).map(([name, contents]) => ({ name, mimeType: "", buffer: Buffer.from(contents) }));
  return page.locator("input[type=file]").setInputFiles(chosen);
}

/**
 * @param {Page} page
 * @param {string} name
 * @param {"button" | "tab"} [role]
 * @returns {Promise<void>}
 */
export function press(page, name, role = "button") {
  return page.getByRole(role, { name, exact: true }).click();
}

/**
 * Presses a button that asks for a name, and gives one.
 * @param {Page} page
 * @param {string} button
 * @param {string} name
 * @returns {Promise<void>}
 */
export function pressAndName(page, button, name) {
  page.once("dialog", (dialog) => dialog.accept(name));
  return press(page, button);
}

/**
 * Presses a button that saves a file, and returns its contents.
 * @param {Page} page
 * @param {string} button
 * @returns {Promise<Buffer>}
 */
export async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  return readFile(await download.path());
}

/**
 * Chooses a project, or a command, from the menu of projects.
 * @param {Page} page
 * @param {string} name
 * @returns {Promise<void>}
 */
export async function fromMenu(page, name) {
  await press(page, "Projects");
  await press(page, name);
}

/**
 * A saved run of three seconds with this many improving solutions, in which one attempt is restarted and one fails.
 * @param {number} solutions
 * @returns {string}
 */
export function recordOf(solutions) {
  const found = Array.from({ length: solutions }, (_, count) => ({
    time: (3 * count) / solutions,
    type: "solution",
    solver: count % 3 ? "gecode" : "huub",
    objective: solutions - count,
    checked: true,
  }));
  const events = [
    { time: 0, type: "started", format: 1, cores: 2, time_limit: 3, portfolio: ["gecode", "huub"] },
    { time: 0, type: "compiled", sense: "minimize" },
    { time: 0, type: "attempt", attempt: 0, solver: "gecode", cores: [0], state: "running" },
    { time: 0, type: "attempt", attempt: 1, solver: "huub", cores: [1], state: "running" },
    ...found,
    { time: 3, type: "attempt", attempt: 0, solver: "gecode", cores: [0], state: "restarted" },
    { time: 3, type: "attempt", attempt: 1, solver: "huub", cores: [1], state: "failed", reason: "it ran out of memory" },
    { time: 3, type: "finished", outcome: "satisfied", objective: 1, bound: null, solver: "huub", message: null },
  ];
  return JSON.stringify({ format: 1, name: "many.mzn", events });
}

/**
 * What sets the controls before a page loads.
 * @param {{cores: number, seconds: number, left_out?: string[]}} choices
 * @returns {(page: Page) => Promise<unknown>}
 */
export function choose(choices) {
  const stored = JSON.stringify({ k: null, selector: "default", left_out: [], ...choices });
  return (page) => page.addInitScript((stored) => localStorage.setItem("sunlit.controls.1", stored), stored);
}
