// Prepares what Trunk copies into the site: the bundled scripts, MiniZinc's wasm and the examples' FlatZinc.
import { cp, mkdir, readFile, readdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { build } from "esbuild";

import { provideWorker } from "./minizinc-in-node.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const MINIZINC = "node_modules/minizinc";

/**
 * @param {string} folder
 * @returns {Promise<{name: string, text: string}[]>}
 */
async function readFolder(folder) {
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isFile()).map(({ name }) => name);
  return Promise.all(names.map(async (name) => ({ name, text: await readFile(join(folder, name), "utf8") })));
}

await rm("build", { recursive: true, force: true });
await build({
  entryPoints: ["js/main.ts", "js/worker.ts", "js/compiler.ts", "js/solving/*.worker.ts"],
  // Trunk makes these, with wasm-bindgen.
  external: ["./playground.js", "./sunlit-wasm.js", "../sunlit-solver.js"],
  outdir: "build",
  bundle: true,
  format: "esm",
  minify: true,
  target: "es2022",
});
for (const file of ["minizinc-worker.js", "minizinc.wasm", "minizinc.data"]) {
  await cp(`${MINIZINC}/dist/${file}`, `build/minizinc/${file}`);
}
await cp(`${MINIZINC}/LICENSE`, "build/minizinc/LICENSE");

// With its FlatZinc at hand, an example shows its preview before the compiler has loaded.
await provideWorker("build/minizinc/minizinc-worker.js");
/** @type {typeof import("../js/compiler.ts")} */
const { Compiler } = await import(new URL("../build/compiler.js", import.meta.url).href);
const library = await Promise.all(["../shared/model/mznlib", "../shared/model/mznlib/both"].map(readFolder));
const compiler = new Compiler("build/minizinc/", library.flat());
const examples = await readFolder("../static/examples");
await mkdir("build/examples");
for (const { name } of examples.filter(({ name }) => name.endsWith(".mzn"))) {
  const stem = name.slice(0, -".mzn".length);
  const { flat, problems } = await compiler.flatten(examples.filter(({ name }) => name.startsWith(`${stem}.`)));
  if (!flat) throw new Error(`${name} does not compile: ${JSON.stringify(problems)}`);
  await writeFile(`build/examples/${stem}.fzn`, flat.flatZinc);
  await writeFile(`build/examples/${stem}.ozn`, flat.ozn ?? "");
}
