// The module that wasm-bindgen makes from `src/bin/sunlit_solver`.
export function initSync(options: { module: WebAssembly.Module }): unknown;
export function attempt(assignment: string, flatZinc: string, surroundings: unknown): Promise<void>;
export function neutralLibrary(): string;

export class Podium {
  constructor(cores: number, seconds: number, leftOut: string[]);
  hear(news: string): string;
  patience(): number | undefined;
}

export class Presenter {
  constructor(flatZinc: string, ozn: string, sources: string[], traces: string[]);
  assignments(values: string): string;
  draw(values: string): string;
  drawRequested(output: string, seconds: number): string;
}
export function hasFloats(text: string): boolean;
