// The page's end of the worker.
import type { Call, Reply } from "./worker.ts";

export class Engine {
  readonly #worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  readonly #waiting: ((reply: Reply) => void)[] = [];
  readonly #broken = new Promise<Reply>((resolve) => {
    this.#worker.addEventListener("error", () => resolve({ error: "the page's worker could not be loaded" }));
  });

  constructor() {
    this.#worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => this.#waiting.shift()?.(data));
  }

  async call(method: Call["method"], argument?: unknown): Promise<unknown> {
    const answered = new Promise<Reply>((resolve) => this.#waiting.push(resolve));
    this.#worker.postMessage({ method, argument });
    const reply = await Promise.race([answered, this.#broken]);
    if ("error" in reply) throw new Error(reply.error);
    return reply.value;
  }
}
