// Runs the state machine and the checker.
import { Podium, initSync } from "../sunlit-solver.js";
import type { News, ToConductor } from "./messages.ts";

let podium: Podium | undefined;
let alarm: ReturnType<typeof setTimeout> | undefined;
const waiting: News[] = [];

/** Takes all the news that came while it was busy as one. */
function step(): void {
  if (!podium) return;
  postMessage(JSON.parse(podium.hear(JSON.stringify(waiting.splice(0)))));
  const seconds = podium.patience();
  if (seconds !== undefined) wakeIn(seconds);
}

function wakeIn(seconds: number): void {
  clearTimeout(alarm);
  alarm = setTimeout(step, Math.ceil(seconds * 1000));
}

addEventListener("message", ({ data }: MessageEvent<ToConductor>) => {
  if (data.type === "open") {
    initSync({ module: data.module });
    podium = new Podium(data.cores, data.seconds, data.leftOut);
    step();
  } else if (waiting.push(data) === 1) wakeIn(0);
});
