// Carries out one attempt. MiniZinc's solvers get a worker of their own, which ends with this one.
import { Model, type ParamConfig, init, shutdown } from "minizinc";

import { download } from "../download.ts";
import { attempt, initSync } from "../sunlit-solver.js";
import { startWorkersThroughPage } from "./inner-workers.ts";
import { type News, type ToMember, causeOf, minizincFolder } from "./messages.ts";

/** What the wasm module calls. */
class Surroundings {
  readonly #attempt: number;
  /** A message to oneself lets the others in first, without a timer's delay. */
  readonly #turn = new MessageChannel();
  readonly #said: string[] = [];
  #wake = () => {};
  #offer: string | undefined;
  #isHeld = false;

  constructor(attempt: number) {
    this.#attempt = attempt;
    this.#turn.port1.onmessage = () => this.#isHeld || this.#wake();
  }

  tell(line: string): void {
    postMessage({ type: "report", attempt: this.#attempt, line } satisfies News);
  }

  fail(error: unknown): void {
    postMessage({ type: "failed", attempt: this.#attempt, reason: causeOf(error) } satisfies News);
  }

  offer(line: string): void {
    this.#offer = line;
  }

  takeOffer(): string | undefined {
    const offer = this.#offer;
    this.#offer = undefined;
    return offer;
  }

  hold(isHeld: boolean): void {
    this.#isHeld = isHeld;
    this.#turn.port2.postMessage(null);
  }

  rest(): Promise<void> {
    this.#turn.port2.postMessage(null);
    return new Promise((resolve) => (this.#wake = resolve));
  }

  solve(text: string, options: string): void {
    const file = (name: string) => minizincFolder() + name;
    const files = { workerURL: file("minizinc-worker.js"), dataURL: file("minizinc.data") };
    const start = () => {
      const model = new Model();
      model.addString(text);
      const solving = model.solve({ jsonOutput: false, options: JSON.parse(options) as ParamConfig });
      const pass = (message: unknown) => {
        this.#said.push(JSON.stringify(message));
        this.#wake();
      };
      for (const type of ["solution", "statistics", "status", "error", "exit"]) solving.on(type, pass);
      // This ends only the spare worker that the library has just begun to load.
      shutdown();
    };
    download(file("minizinc.wasm"))
      .then((wasmURL) => init({ ...files, wasmURL, numWorkers: 1 }))
      .then(start)
      .catch(this.fail.bind(this));
  }

  async hear(): Promise<string | undefined> {
    while (this.#said.length === 0) await new Promise<void>((resolve) => (this.#wake = resolve));
    return this.#said.shift();
  }
}

startWorkersThroughPage();
let surroundings: Surroundings | undefined;

addEventListener("message", ({ data }: MessageEvent<ToMember>) => {
  if (data.type === "hold") return surroundings?.hold(data.held);
  if (data.type === "share") return surroundings?.offer(data.line);
  initSync({ module: data.module });
  surroundings = new Surroundings(data.attempt);
  attempt(data.assignment, data.flatZinc, surroundings).catch(surroundings.fail.bind(surroundings));
});
