// What is too large for local storage: the user's knowledge base and runs.
import { createStore, del, getMany, keys, set } from "idb-keyval";

const store = createStore("sunlit", "values");

export const database = {
  set: (key: string, value: unknown): Promise<void> => set(key, value, store),
  del: (key: string): Promise<void> => del(key, store),
  async startingWith(prefix: string): Promise<unknown[]> {
    const wanted = (await keys<string>(store)).filter((key) => key.startsWith(prefix));
    return getMany(wanted, store);
  },
};
