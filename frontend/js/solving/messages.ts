// What the workers of a run and the page tell each other. `News` and `Order` are those of `shared/browser`.
import type { SourceFile } from "../compiler.ts";

export interface Settings {
  cores: number;
  seconds: number;
  leftOut: string[];
}

export type News =
  | { type: "compiled"; flatZinc: string; hasFloats: boolean }
  | { type: "broken"; message: string }
  | { type: "report"; attempt: number; line: string }
  | { type: "failed"; attempt: number; reason: string }
  | { type: "stop" };

export type Order =
  | { type: "start"; attempt: number; assignment: string }
  | { type: "hold"; attempt: number; held: boolean }
  | { type: "share"; attempt: number; line: string }
  | { type: "end"; attempt: number }
  | { type: "present"; values: string }
  | { type: "show"; line: string }
  | { type: "finish"; line: string };

/** The first message of every worker. The module is compiled once, for all of them. */
type Opening<Work> = { type: "open"; module: WebAssembly.Module } & Work;

export type ToConductor = Opening<Settings> | News;

export type ToMember =
  | Opening<{ attempt: number; assignment: string; flatZinc: string }>
  | Extract<Order, { type: "hold" | "share" }>;

export type ToPresenter =
  | Opening<{ files: SourceFile[] }>
  | { type: "present"; values: string; time: number }
  | { type: "flush" };

export type FromPresenter =
  | { type: "loaded" | "flushed" }
  | Extract<News, { type: "compiled" | "broken" }>
  | { type: "output"; text: string }
  | { type: "warning"; message: string }
  | { type: "drawings"; json: string };

/** Where a worker finds MiniZinc's files. */
export const minizincFolder = (): string => new URL("../minizinc/", import.meta.url).href;

export const causeOf = (error: unknown): string => (error as Error | undefined)?.message ?? String(error);
