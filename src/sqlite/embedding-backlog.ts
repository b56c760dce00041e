import type { Backlog } from "../embedding/background.ts";
import { wantedRecipe } from "../embedding/spaces.ts";
import type { Runtime } from "./runtime.ts";

/** Documents go by their versions. */
export function backlogOf(runtime: Runtime): Backlog<number> {
  const { store, records } = runtime;
  return {
    records,
    listIndexes: async () => runtime.look(() => store.infos),
    pending: ({ id }, limit) => runtime.read("pendingVersions", { indexId: id, limit }, { scopes: [] }),
    attach(index, versions, vectors, last) {
      const recipe = wantedRecipe(index, store.config.defaultModel);
      return runtime.write("attachVectors", { indexId: index.id, recipe, versions, vectors, last });
    },
    recordError: ({ id }, message) => runtime.write("recordEmbeddingError", id, message),
  };
}
