// Starts the page, and hands it the parts that are written in JavaScript.
import { Compiler, type SourceFile } from "./compiler.ts";
import { Editor } from "./editor.ts";
import { Engine } from "./engine.ts";
import { withSearch } from "./language.ts";
import init from "./playground.js";

// The worker loads while the page's own wasm does.
const engine = new Engine();
const compiler = engine
  .call("neutralLibrary")
  .then((library) => new Compiler(new URL("minizinc/", import.meta.url).href, library as SourceFile[]));

const host = {
  Editor,
  withSearch,
  callEngine: engine.call.bind(engine),
  loadCompiler: async () => (await compiler).load(),
  flatten: async (files: SourceFile[]) => (await compiler).flatten(files),
};
Object.assign(globalThis, { sunlitHost: host });

init().catch((error: unknown) => {
  document.querySelector("#splash p")?.replaceChildren(`The playground could not start: ${String(error)}`);
});
