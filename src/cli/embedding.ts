import { findIndex } from "../engine/access.ts";
import type { Engine } from "../engine/engine.ts";
import { pause } from "../engine/lease.ts";
import { counted, tell } from "./output.ts";
import { ProgressBar } from "./progress-bar.ts";

const POLL_MS = 200;
/** An error that an earlier run left is cleared within this time, if the model works now. */
const STALE_ERROR_MS = 2_500;

export const SEMANTIC_FLAG = [
  "--semantic",
  "search the files by meaning too, with a local model or --embedding-url",
] as const;

export async function turnOnEmbeddings(engine: Engine, names: readonly string[]): Promise<void> {
  const indexes = await engine.listIndexes();
  for (const name of names) {
    const index = findIndex(indexes, name, []);
    if (index && !index.settings.embedding.enabled) await engine.updateIndex(name, { embedding: { enabled: true } });
  }
}

/** Searches once with each model, so that no request has to wait for one to load. */
export async function loadModels(engine: Engine): Promise<void> {
  const embedded = (await engine.listIndexes()).filter(({ vectors }) => vectors?.model && vectors.dimensions);
  for (const { name } of new Map(embedded.map((index) => [index.vectors?.model, index])).values()) {
    // A request would meet the same failure, and report it.
    await engine.search({ index: name, query: "search", limit: 0 }).catch(() => {});
  }
}

/** Shows progress until no document of the index waits for its vector. Returns the error that stopped that, if any. */
export async function watchEmbedding(engine: Engine, index: string, signal: AbortSignal): Promise<string | undefined> {
  const bar = new ProgressBar();
  let [workingAt, announced] = [Date.now(), false];
  try {
    do {
      const status = await engine.embeddingStatus(index);
      if (!status || (status.pending === 0 && !announced)) return undefined;
      const { model, embedded, pending, error } = status;
      if (pending === 0) {
        bar.clear();
        tell(`"${index}" can be searched by meaning: ${counted(embedded, "document")} embedded.`);
        return undefined;
      }
      if (!announced)
        tell(
          `Embedding ${counted(pending, "document")} of "${index}"${model ? ` with ${model}` : ""}. Words are searchable meanwhile.`,
        );
      announced = true;
      if (error === undefined) workingAt = Date.now();
      else if (Date.now() - workingAt > STALE_ERROR_MS) return error;
      bar.show({ source: index, share: embedded / (embedded + pending), documents: embedded });
    } while (await pause(POLL_MS, signal));
    return undefined;
  } finally {
    bar.clear();
  }
}
