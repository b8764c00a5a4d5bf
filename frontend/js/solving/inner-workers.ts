// MiniZinc starts workers of its own, and in Firefox a worker that starts another sometimes hangs. So the page starts
// them for it, and passes the messages on.

const START = "start inner worker";
/** MiniZinc itself sends only objects. */
const END = null;

/** As much of a worker as MiniZinc uses. */
class InnerWorker extends EventTarget {
  onmessage: ((event: MessageEvent) => void) | undefined;
  readonly #port: MessagePort;

  constructor(url: string) {
    super();
    const { port1, port2 } = new MessageChannel();
    postMessage({ type: START, url }, { transfer: [port2] });
    this.#port = port1;
    port1.onmessage = ({ data }) => {
      const event = new MessageEvent("message", { data });
      this.onmessage?.(event);
      this.dispatchEvent(event);
    };
  }

  postMessage(message: object): void {
    this.#port.postMessage(message);
  }

  terminate(): void {
    this.#port.onmessage = null;
    this.#port.postMessage(END);
  }
}

/** For a worker, before it uses MiniZinc. */
export function startWorkersThroughPage(): void {
  Object.assign(globalThis, { Worker: InnerWorker });
}

/** The page's side: the workers that it has started for one other. */
export class InnerWorkers {
  readonly #ends = new Set<() => void>();
  readonly #onCrash: (event: ErrorEvent) => void;

  constructor(onCrash: (event: ErrorEvent) => void) {
    this.#onCrash = onCrash;
  }

  /** Returns whether the message was meant for it. */
  take({ data, ports: [port] }: MessageEvent<{ type?: string; url: string }>): boolean {
    if (data.type !== START || !port) return false;
    const worker = new Worker(data.url);
    const end = () => {
      worker.onmessage = worker.onerror = null;
      worker.terminate();
      port.close();
      this.#ends.delete(end);
    };
    this.#ends.add(end);
    worker.onmessage = ({ data }) => port.postMessage(data);
    // An error with no message is that of a spare worker, whose script MiniZinc has withdrawn.
    worker.onerror = (event) => event.message && this.#onCrash(event);
    port.onmessage = ({ data }) => (data === END ? end() : worker.postMessage(data));
    return true;
  }

  end(): void {
    this.#ends.forEach((end) => end());
  }
}
