// Lets the browser's build of MiniZinc run in Node, so that the site's build needs no native MiniZinc
// and flattens exactly as the page does.
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";

/**
 * Defines the global `Worker` as one that runs MiniZinc's worker script on this thread.
 * @param {string} script
 * @returns {Promise<void>}
 */
export async function provideWorker(script) {
  const parameters = ["require", "__dirname", "process", "addEventListener", "postMessage"];
  const start = compileFunction(await readFile(script, "utf8"), parameters);
  // The script sets its exit code on `process`, which must not become ours.
  const ownProcess = { versions: process.versions, argv: [] };

  class Worker extends EventTarget {
    /** @type {((event: MessageEvent) => void) | undefined} */
    onmessage;
    #inside = new EventTarget();

    constructor() {
      super();
      const reply = (/** @type {unknown} */ data) => {
        this.onmessage?.(new MessageEvent("message", { data }));
        this.dispatchEvent(new MessageEvent("message", { data }));
      };
      start(createRequire(import.meta.url), ".", ownProcess, this.#inside.addEventListener.bind(this.#inside), reply);
    }

    /** @param {unknown} data */
    postMessage(data) {
      setImmediate(() => this.#inside.dispatchEvent(new MessageEvent("message", { data })));
    }

    terminate() {
      this.onmessage = undefined;
    }
  }
  Object.assign(globalThis, { Worker });
}
