// A run in the page. It only starts, ends and connects workers: one conducts, one compiles and presents, and each
// attempt has its own.
import type { SourceFile } from "../compiler.ts";
import { InnerWorkers } from "./inner-workers.ts";
import { type FromPresenter, type News, type Order, type Settings, type ToConductor, type ToMember, type ToPresenter, causeOf } from "./messages.ts";

/** Hears of an event as its line of JSON, or of all the drawings as a JSON list. */
type Listener = (kind: "event" | "drawings", json: string) => void;

interface Handle<Message> {
  postMessage(message: Message): void;
  terminate(): void;
}

let compiled: Promise<WebAssembly.Module> | undefined;

async function fetchModule(): Promise<WebAssembly.Module> {
  const response = await fetch(new URL("sunlit-solver_bg.wasm", import.meta.url));
  if (!response.ok) throw new Error(`the host answered ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer());
}

/** Once it is ended, nothing more is heard of it. */
function spawn<Message>(role: string, hear: (said: never) => void, crashed: (reason: string) => void): Handle<Message> {
  const worker = new Worker(new URL(`solving/${role}.worker.js`, import.meta.url), { type: "module" });
  const onCrash = (event: ErrorEvent) => {
    event.preventDefault();
    crashed(event.message ? `it crashed or ran out of memory: ${event.message}` : "its script could not be loaded");
  };
  const inner = new InnerWorkers(onCrash);
  worker.onmessage = (event) => inner.take(event) || hear(event.data as never);
  worker.onerror = onCrash;
  const terminate = () => {
    inner.end();
    worker.onmessage = worker.onerror = null;
    worker.terminate();
  };
  return { postMessage: (message) => worker.postMessage(message), terminate };
}

export class PageRun {
  readonly #listener: Listener;
  readonly #members = new Map<number, Handle<ToMember>>();
  #conductor: Handle<ToConductor> | undefined;
  #presenter: Handle<ToPresenter> | undefined;
  #flatZinc = "";
  /** That of the latest event. */
  #time = 0;
  #hasSolution = false;
  /** The final event, while it waits for the last output. */
  #verdict: string | undefined;
  #isStopped = false;
  #isOver = false;

  constructor(files: SourceFile[], settings: Settings, listener: Listener) {
    this.#listener = listener;
    (compiled ??= fetchModule()).then(
      (module) => this.#isOver || this.#begin(module, files, settings),
      (error: unknown) => {
        compiled = undefined;
        this.#abandon(`The solvers could not be loaded: ${causeOf(error)}. Run tries again.`);
      },
    );
  }

  /** Ends the search at once. The verdict follows the best solution's output, unless this is called again. */
  stop(): void {
    this.#endMembers();
    // The search may have ended by itself just before the first press.
    const isRepeated = this.#isStopped;
    this.#isStopped = true;
    if (this.#verdict && !isRepeated) return;
    if (this.#verdict) {
      const message = "Printing was stopped, so the output may be that of an earlier solution.";
      this.#listener("event", this.#line({ type: "warning", message }));
      this.#close(this.#verdict);
    } else if (this.#hasSolution) this.#conductor?.postMessage({ type: "stop" });
    else this.#close(this.#line({ type: "finished", outcome: "unknown", account: { stop: "interrupted" } }));
  }

  #begin(module: WebAssembly.Module, files: SourceFile[], settings: Settings): void {
    const obey = (orders: Order[]) => orders.forEach((order) => this.#obey(order, module));
    const conductor = spawn<ToConductor>("conductor", obey, (why) => this.#abandon(`The run's supervisor failed: ${why}`));
    const cores = Math.min(settings.cores, navigator.hardwareConcurrency);
    // The run's time begins once all is downloaded.
    const open = () => conductor.postMessage({ type: "open", module, ...settings, cores });
    const hear = (said: FromPresenter) => (said.type === "loaded" ? open() : this.#hearPresenter(said));
    this.#conductor = conductor;
    this.#presenter = spawn("presenter", hear, (why) => this.#abandon(`The model could not be compiled or printed: ${why}`));
    this.#presenter.postMessage({ type: "open", module, files });
  }

  #hearPresenter(said: FromPresenter): void {
    if (said.type === "compiled") {
      this.#flatZinc = said.flatZinc;
      this.#conductor?.postMessage(said);
    } else if (said.type === "broken") this.#abandon(said.message);
    else if (said.type === "drawings") this.#listener("drawings", said.json);
    else if (said.type === "output" || said.type === "warning") this.#listener("event", this.#line(said));
    else if (this.#verdict) this.#close(this.#verdict);
  }

  #obey(order: Order, module: WebAssembly.Module): void {
    switch (order.type) {
      case "start": {
        const tell = (news: News) => this.#conductor?.postMessage(news);
        const member = spawn<ToMember>("member", tell, (reason) => tell({ type: "failed", attempt: order.attempt, reason }));
        this.#members.set(order.attempt, member);
        return member.postMessage({ ...order, type: "open", module, flatZinc: this.#flatZinc });
      }
      case "hold":
      case "share":
        return this.#members.get(order.attempt)?.postMessage(order);
      case "end":
        this.#members.get(order.attempt)?.terminate();
        return void this.#members.delete(order.attempt);
      case "present":
        this.#hasSolution = true;
        return this.#presenter?.postMessage({ ...order, time: this.#time });
      case "show":
        this.#time = (JSON.parse(order.line) as { time: number }).time;
        return this.#listener("event", order.line);
      case "finish":
        this.#verdict = order.line;
        return this.#hasSolution ? this.#presenter?.postMessage({ type: "flush" }) : this.#close(order.line);
    }
  }

  #line(event: object): string {
    return JSON.stringify({ time: this.#time, ...event });
  }

  #abandon(message: string): void {
    this.#close(this.#line({ type: "finished", outcome: "error", message }));
  }

  #endMembers(): void {
    this.#members.forEach((member) => member.terminate());
    this.#members.clear();
  }

  #close(verdict: string): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#endMembers();
    this.#conductor?.terminate();
    this.#presenter?.terminate();
    this.#listener("event", verdict);
  }
}
