// MiniZinc's own WebAssembly build, flattening with Sunlit's neutral library.
import type { CompilationProgress, ErrorMessage, Location, WarningMessage } from "minizinc";
import { Model, init, shutdown } from "minizinc";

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
  /** What the compiler traced, as lines of JSON. */
  traces?: string[];
}

export interface Flattened {
  /** Absent if there was an error. */
  flat: Flat | undefined;
  problems: Problem[];
}

/** What the output model prints: the model's own output item, or every variable that it declares. */
type OutputMode = "item" | "dzn";

const LIBRARY_FOLDER = ".sunlit";
const SOLVER_FILE = ".sunlit.msc";
// A solver file is the only way to put a library before the standard one. Its program is never run.
const SOLVER = { id: "sunlit.neutral", name: "Sunlit", version: "1", mznlib: LIBRARY_FOLDER, executable: "none" };
const LONGEST_COMPILE_SECONDS = 120;
const LONGEST_START_SECONDS = 60;

/** MiniZinc's worker stores a file under the URL form of its name, so that is what we must call it. */
const stored = (name: string): string => new URL(`file:///${name}`).href.slice("file:///".length);

/** The problem, at the innermost place that is in one of the user's own files. */
function locate(report: ErrorMessage | WarningMessage, files: SourceFile[]): Problem {
  const places = [report.location, ...(report.stack ?? []).map((frame) => frame.location).reverse()];
  const [location] = places.flatMap((place) => {
    const file = files.find(({ name }) => stored(name) === place?.filename?.replace(/^(\/minizinc\/|\.\/)/, ""));
    return place && file ? [{ ...place, filename: file.name }] : [];
  });
  return { kind: report.type, message: report.message, location };
}

export class Compiler {
  readonly #urls: { workerURL: string; wasmURL: string; dataURL: string };
  readonly #library: SourceFile[];
  readonly #download: (url: string) => Promise<string>;
  readonly #running = new Map<OutputMode, CompilationProgress>();
  #loading: Promise<void> | undefined;

  /** `folder` has MiniZinc's worker, wasm and data files. Nothing is loaded until it is needed. */
  constructor(folder: string, library: SourceFile[], download: (url: string) => Promise<string> = async (url) => url) {
    const stem = `${folder}minizinc`;
    this.#urls = { workerURL: `${stem}-worker.js`, wasmURL: `${stem}.wasm`, dataURL: `${stem}.data` };
    this.#library = library;
    this.#download = download;
  }

  /** After a failure, the next call begins again. */
  async load(): Promise<void> {
    // Each compile starts a worker that fetches the files again, so their host must still be there.
    const loading = this.#loading ?? (this.#loading = this.#start());
    try {
      await Promise.all([loading, this.#download(this.#urls.workerURL)]);
    } catch (error) {
      await loading.catch(() => undefined);
      if (this.#loading === loading) {
        this.#loading = undefined;
        shutdown();
      }
      throw error;
    }
  }

  async #start(): Promise<void> {
    const [wasmURL] = await Promise.all([this.#urls.wasmURL, this.#urls.dataURL, this.#urls.workerURL].map(this.#download));
    await new Promise<void>((resolve, reject) => {
      const deadline = setTimeout(() => reject(new Error("MiniZinc did not start")), LONGEST_START_SECONDS * 1000);
      init({ ...this.#urls, wasmURL, numWorkers: 1 })
        .then(resolve, reject)
        .finally(() => clearTimeout(deadline));
    });
  }

  /** Ends any earlier call for the same mode, whose result is then an error. */
  async flatten(files: SourceFile[], mode: OutputMode = "item"): Promise<Flattened> {
    await (this.#loading ?? this.load());
    const model = new Model();
    model.addFile(SOLVER_FILE, JSON.stringify(SOLVER), false);
    for (const { name, text } of this.#library) model.addFile(`${LIBRARY_FOLDER}/${name}`, text, false);
    for (const { name, text } of files) {
      const renamed = files.reduce((text, { name }) => text.replaceAll(`"${name}"`, () => `"${stored(name)}"`), text);
      model.addFile(stored(name), renamed, !/\.mzc(\.mzn)?$/.test(name));
    }

    this.#running.get(mode)?.cancel();
    const running = model.compile({ options: { solver: SOLVER_FILE, "output-ozn-to-stdout": true, "output-mode": mode } });
    this.#running.set(mode, running);
    const problems: Problem[] = [];
    running.on("error", (report) => problems.push(locate(report, files)));
    running.on("warning", (report) => problems.push(locate(report, files)));
    let ozn = "";
    running.on("stdout", (line) => {
      const { value } = line as { value: string };
      // MiniZinc's worker passes a report on as plain text if it has a place in no file.
      if (/^\{"type": "(error|warning)"/.test(value)) problems.push(locate(JSON.parse(value), files));
      else ozn += value;
    });
    const traces: string[] = [];
    running.on("trace", ({ message }) => traces.push(JSON.stringify(message)));
    const deadline = setTimeout(() => running.cancel(), LONGEST_COMPILE_SECONDS * 1000);
    const flatZinc = await Promise.resolve(running).catch(() => undefined);
    clearTimeout(deadline);

    if (flatZinc === undefined && !problems.some(({ kind }) => kind === "error")) {
      const limit = `${LONGEST_COMPILE_SECONDS} s`;
      const message = `the compiler ran out of memory or of its ${limit} in the browser; a server may still run the model`;
      problems.push({ kind: "error", message, location: undefined });
    }
    return { flat: flatZinc === undefined ? undefined : { flatZinc, ozn, traces }, problems };
  }
}
