import { openEngine } from "../../../src/sqlite/open.ts";
import { perFile } from "../../support/per-file.ts";

const sharedEngine = perFile(() => openEngine(":memory:"));
let made = 0;

/** A new index that holds these documents. A string stands for a document with that title. */
export async function shelve(documents, settings = {}) {
  const engine = await sharedEngine();
  const index = `shelf-${++made}`;
  await engine.createIndex(index, settings);
  const upsert = documents.map((each, n) => ({
    id: `${n + 1}`,
    ...(typeof each === "string" ? { title: each } : each),
  }));
  await engine.write([{ index, upsert }]);
  return { engine, index };
}

export const times = (count, document) => Array(count).fill(document);
