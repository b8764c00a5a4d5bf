// MiniZinc's own WebAssembly build, flattening with Sunlit's neutral library.
import { type CompilationProgress, type ErrorMessage, type Location, Model, type WarningMessage, init } from "minizinc";

export interface SourceFile {
  name: string;
  text: string;
}

export interface Problem {
  kind: "error" | "warning";
  message: string;
  location: Location | undefined;
}

export interface Flat {
  flatZinc: string;
  /** MiniZinc's output model, which has the names and shapes of the model's arrays. */
  ozn?: string;
}

export interface Flattened {
  /** Absent if there was an error. */
  flat: Flat | undefined;
  problems: Problem[];
}

const LIBRARY_FOLDER = ".sunlit";
const SOLVER_FILE = ".sunlit.msc";
// A solver file is the only way to put a library before the standard one. Its program is never run.
const SOLVER = { id: "sunlit.neutral", name: "Sunlit", version: "1", mznlib: LIBRARY_FOLDER, executable: "none" };
const LONGEST_COMPILE_SECONDS = 120;

/** MiniZinc's worker stores a file under the URL form of its name, so that is what we must call it. */
const stored = (name: string): string => new URL(`file:///${name}`).href.slice("file:///".length);

/** The problem, at the innermost place that is in one of the user's own files. */
function locate(report: ErrorMessage | WarningMessage, files: SourceFile[]): Problem {
  const places = [report.location, ...(report.stack ?? []).map((frame) => frame.location).reverse()];
  const [location] = places.flatMap((place) => {
    const file = files.find(({ name }) => stored(name) === place?.filename.replace(/^(\/minizinc\/|\.\/)/, ""));
    return place && file ? [{ ...place, filename: file.name }] : [];
  });
  return { kind: report.type, message: report.message, location };
}

export class Compiler {
  readonly #folder: string;
  readonly #library: SourceFile[];
  #loading: Promise<void> | undefined;
  #running: CompilationProgress | undefined;

  /** `folder` has MiniZinc's worker, wasm and data files. Nothing is loaded until it is needed. */
  constructor(folder: string, library: SourceFile[]) {
    this.#folder = folder;
    this.#library = library;
  }

  load(): Promise<void> {
    return (this.#loading ??= init({
      workerURL: `${this.#folder}minizinc-worker.js`,
      wasmURL: `${this.#folder}minizinc.wasm`,
      dataURL: `${this.#folder}minizinc.data`,
      numWorkers: 1,
    }));
  }

  /** Ends any earlier call, whose result is then an error. */
  async flatten(files: SourceFile[]): Promise<Flattened> {
    await this.load();
    const model = new Model();
    model.addFile(SOLVER_FILE, JSON.stringify(SOLVER), false);
    for (const { name, text } of this.#library) model.addFile(`${LIBRARY_FOLDER}/${name}`, text, false);
    for (const { name, text } of files) {
      const renamed = files.reduce((text, { name }) => text.replaceAll(`"${name}"`, () => `"${stored(name)}"`), text);
      model.addFile(stored(name), renamed, !/\.mzc(\.mzn)?$/.test(name));
    }

    this.#running?.cancel();
    const options = { solver: SOLVER_FILE, "output-ozn-to-stdout": true };
    const running = (this.#running = model.compile({ options }));
    const problems: Problem[] = [];
    running.on("error", (report) => problems.push(locate(report, files)));
    running.on("warning", (report) => problems.push(locate(report, files)));
    let ozn = "";
    running.on("stdout", (line) => (ozn += (line as { value: string }).value));
    const deadline = setTimeout(() => running.cancel(), LONGEST_COMPILE_SECONDS * 1000);
    const flatZinc = await Promise.resolve(running).catch(() => undefined);
    clearTimeout(deadline);

    if (flatZinc === undefined && !problems.some(({ kind }) => kind === "error")) {
      const limit = `${LONGEST_COMPILE_SECONDS} s`;
      const message = `the compiler ran out of memory or of its ${limit} in the browser; a server may still run the model`;
      problems.push({ kind: "error", message, location: undefined });
    }
    return { flat: flatZinc === undefined ? undefined : { flatZinc, ozn }, problems };
  }
}
