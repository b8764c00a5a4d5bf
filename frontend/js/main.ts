// Starts the page, and hands it the parts that are written in JavaScript.
import { Compiler, type SourceFile } from "./compiler.ts";
import { database } from "./database.ts";
import { gather, zip } from "./disk.ts";
import { download } from "./download.ts";
import { Editor } from "./editor.ts";
import { Engine } from "./engine.ts";
import init from "./playground.js";
import { restoreTheme, switchTheme } from "./theme.ts";
import { PageRun } from "./solving/run.ts";

// The worker loads while the page's own wasm does.
const engine = new Engine();
const compiler = engine
  .call("neutralLibrary")
  .then((library) => new Compiler(new URL("minizinc/", import.meta.url).href, library as SourceFile[], download));

const host = {
  Editor,
  database,
  gather,
  zip,
  switchTheme,
  PageRun,
  callEngine: engine.call.bind(engine),
  loadCompiler: async () => (await compiler).load(),
  flatten: async (files: SourceFile[]) => (await compiler).flatten(files),
  flattenWithNames: async (files: SourceFile[]) => (await compiler).flatten(files, "dzn"),
};
Object.assign(globalThis, { sunlitHost: host });

try {
  restoreTheme();
  await init();
} catch (error) {
  document.querySelector("#splash p")?.replaceChildren(`The playground could not start: ${String(error)}`);
}
