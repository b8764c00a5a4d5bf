// Predicts a schedule with Sunlit's wasm alone: no playground, no server and no solver.
import init, { FlatModel, KnowledgeBase } from "./sunlit-wasm.js";

await init();
const model = new FlatModel(await (await fetch("examples/jobshop.fzn")).text());
const { cores, reason } = model.predict(new KnowledgeBase(), { cores: 4, seconds: 60 });

document.querySelector("pre")?.append(JSON.stringify({ ...model.describe(), reason, cores }, null, 2));
