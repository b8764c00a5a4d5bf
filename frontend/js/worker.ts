// Runs Sunlit's wasm off the page's thread. It holds the current model and knowledge base.
import type { Flat } from "./compiler.ts";
import init, { FlatModel, KnowledgeBase, convertXcsp, neutralLibrary } from "./sunlit-wasm.js";

const ready = init().then(() => {
  let knowledge = new KnowledgeBase();
  let model: FlatModel | undefined;
  const current = (): FlatModel => {
    if (!model) throw new Error("there is no model yet");
    return model;
  };
  return {
    convertXcsp,
    neutralLibrary,
    useKnowledge(bytes?: Uint8Array): unknown {
      const next = new KnowledgeBase(bytes);
      knowledge.free();
      return (knowledge = next).describe();
    },
    describeKnowledge: (): unknown => knowledge.describe(),
    useModel({ flatZinc, ozn }: Flat): unknown {
      const next = new FlatModel(flatZinc, ozn);
      model?.free();
      return (model = next).describe();
    },
    predict: (options: unknown): unknown => current().predict(knowledge, options),
    features: (): unknown => current().features(),
    structure: (): string[] => current().structure(),
    /** For this version of the current model, if one is given. */
    search(named?: Flat): unknown {
      const own = named && new FlatModel(named.flatZinc, named.ozn);
      try {
        return (own ?? current()).search();
      } finally {
        own?.free();
      }
    },
  };
});

export interface Call {
  method: keyof Awaited<typeof ready>;
  argument: never;
}

export type Reply = { value: unknown } | { error: string };

async function answer({ method, argument }: Call): Promise<Reply> {
  try {
    return { value: (await ready)[method](argument) };
  } catch (error) {
    return { error: error instanceof Error ? error.message : String(error) };
  }
}

// Replies leave in the order that the calls came.
addEventListener("message", ({ data }: MessageEvent<Call>) => void answer(data).then((reply) => postMessage(reply)));
