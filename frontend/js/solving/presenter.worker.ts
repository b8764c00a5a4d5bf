// Compiles the model, and then draws and prints its solutions. It skips those that a better one overtakes.
import { Compiler, type Flat, type SourceFile } from "../compiler.ts";
import { download } from "../download.ts";
import { Presenter, hasFloats, initSync, neutralLibrary } from "../sunlit-solver.js";
import { startWorkersThroughPage } from "./inner-workers.ts";
import { type FromPresenter, type ToPresenter, causeOf, minizincFolder } from "./messages.ts";
import { print, withShow } from "./printing.ts";

type Solution = Extract<ToPresenter, { type: "present" }>;

/** After drawing or printing it rests this many times as long, so that the solvers keep their cores. */
const REST = 6;
const LEAST_REST_MILLISECONDS = 100;
/** The first print also waits for MiniZinc to load, which on a busy machine takes seconds. */
const MOST_REST_MILLISECONDS = 3000;

const tell = (message: FromPresenter) => postMessage(message);

/** Does some work for the latest solution, with rests between. */
class Follower {
  readonly #work: (solution: Solution) => unknown;
  #latest: Solution | undefined;
  #working: Promise<void> | undefined;
  #endRest = () => {};
  #isHurried = false;

  constructor(work: (solution: Solution) => unknown) {
    this.#work = work;
  }

  take(solution: Solution): void {
    this.#latest = solution;
    this.#working ??= this.#follow();
  }

  /** Resolves once the work is done for the last solution. */
  async flush(): Promise<void> {
    this.#isHurried = true;
    this.#endRest();
    await this.#working;
  }

  async #follow(): Promise<void> {
    while (this.#latest) {
      const [solution, began] = [this.#latest, performance.now()];
      this.#latest = undefined;
      await this.#work(solution);
      const earned = Math.min(REST * (performance.now() - began), MOST_REST_MILLISECONDS);
      const rest = this.#isHurried ? 0 : Math.max(earned, LEAST_REST_MILLISECONDS);
      await new Promise<void>((resolve) => setTimeout((this.#endRest = resolve), rest));
    }
    this.#working = undefined;
  }
}

async function compile(files: SourceFile[]): Promise<Flat> {
  const [first] = files;
  if (files.length === 1 && first && /\.fzn(\.json)?$/i.test(first.name)) {
    tell({ type: "loaded" });
    return { flatZinc: first.text };
  }
  const compiler = new Compiler(minizincFolder(), JSON.parse(neutralLibrary()) as SourceFile[], download);
  await compiler.load();
  tell({ type: "loaded" });
  const prepared = files.map(({ name, text }) => ({ name, text: /\.mzn$/i.test(name) ? withShow(text) : text }));
  const { flat, problems } = await compiler.flatten(prepared);
  if (flat) return flat;
  const errors = problems.filter(({ kind }) => kind === "error");
  const described = errors.map(({ message, location: at }) => (at ? `${at.filename}:${at.firstLine}: ${message}` : message));
  throw new Error(described.join("\n"));
}

async function open(files: SourceFile[]): Promise<Follower[]> {
  const { flatZinc, ozn = "", traces = [] } = await compile(files);
  const sources = files.map(({ text }) => text);
  tell({ type: "compiled", flatZinc, hasFloats: sources.some((text) => hasFloats(text)) });
  const presenter = new Presenter(flatZinc, ozn, sources, traces);
  let [found, requested]: [unknown[], unknown[]] = [[], []];
  const tellDrawings = () => tell({ type: "drawings", json: JSON.stringify([...requested, ...found]) });
  let canPrint = ozn !== "";

  const drawer = new Follower(({ values }) => {
    found = JSON.parse(presenter.draw(values)) as unknown[];
    tellDrawings();
  });
  const printer = new Follower(async ({ values, time }) => {
    let text = presenter.assignments(values);
    try {
      if (canPrint) text = await print(ozn, text);
    } catch (error) {
      canPrint = false;
      tell({ type: "warning", message: `The model's output could not be evaluated, so its values are shown: ${causeOf(error)}` });
    }
    tell({ type: "output", text });
    requested = JSON.parse(presenter.drawRequested(text, time)) as unknown[];
    if (requested.length > 0) tellDrawings();
  });
  return [drawer, printer];
}

startWorkersThroughPage();
let followers: Follower[] = [];
const breakOff = (error: unknown) => tell({ type: "broken", message: causeOf(error) });

addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  breakOff(event.reason);
});
addEventListener("message", async ({ data }: MessageEvent<ToPresenter>) => {
  if (data.type === "open") {
    initSync({ module: data.module });
    followers = await open(data.files);
  } else if (data.type === "present") {
    followers.forEach((follower) => follower.take(data));
  } else {
    await Promise.all(followers.map((follower) => follower.flush()));
    tell({ type: "flushed" });
  }
});
