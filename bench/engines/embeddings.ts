import { createHash } from "node:crypto";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import Database from "better-sqlite3";
import { loadModel } from "../../src/embedding/onnx-model.ts";
import { DEFAULT_LOCAL_MODEL } from "../../src/engine/models.ts";
import { lazy } from "../../src/text/lazy.ts";
import { waitFor } from "../measure/waiting.ts";
import { CACHE, progress } from "../run.ts";
import type { Siftql } from "./siftql.ts";

const EMBEDDING_PATIENCE_MS = 4 * 60 * 60_000;

export type Embed = (text: string) => Promise<ArrayLike<number>> | ArrayLike<number>;

/** The default model behind a cache on disk, since embedding the films takes many minutes. */
export const cachedModel = lazy(() => {
  const folder = join(CACHE, "embeddings");
  mkdirSync(folder, { recursive: true });
  const db = new Database(join(folder, `${DEFAULT_LOCAL_MODEL.replace("/", "--")}.db`));
  db.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF");
  db.exec("CREATE TABLE IF NOT EXISTS vectors (hash TEXT PRIMARY KEY, vector BLOB)");
  const find = db.prepare<[string], Buffer>("SELECT vector FROM vectors WHERE hash = ?").pluck();
  const keep = db.prepare("INSERT OR IGNORE INTO vectors VALUES (?, ?)");
  const model = lazy(() => loadModel(DEFAULT_LOCAL_MODEL));

  /** Of length 1. The model marks neither queries nor documents, so one cache serves both. */
  return async (text: string): Promise<Float32Array> => {
    const hash = createHash("sha1").update(text).digest("hex");
    const known = find.get(hash);
    const vector = known ? new Float32Array(Uint8Array.from(known).buffer) : await (await model())(text, "document");
    if (!known) keep.run(hash, Buffer.from(vector.buffer));
    const length = Math.hypot(...vector);
    return vector.map((value) => value / length);
  };
});

/** An OpenAI-compatible endpoint. It answers in whole numbers, which are short and as good for a direction. */
export async function serveEmbeddings(embed: Embed): Promise<{ url: string; close(): void }> {
  const server = createServer(async (request, response) => {
    const { input } = (await json(request)) as { input: string[] };
    const vectors: string[] = [];
    for (const text of input) {
      const vector = await embed(text);
      const whole = new Int32Array(vector.length);
      for (let n = 0; n < whole.length; n++) whole[n] = Math.round(vector[n] * 100_000);
      vectors.push(`{"embedding":[${whole.join()}]}`);
    }
    response.end(`{"data":[${vectors.join()}]}`);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, close: () => server.close().closeAllConnections() };
}

/** Turns embeddings on, and waits until every document has its vector. */
export async function embedAll(siftql: Siftql): Promise<void> {
  progress(`${siftql.name} embeds ${siftql.dataset.name}`);
  await siftql.graphql(
    "mutation ($index: String!, $model: String) { updateIndex(name: $index, settings: { embedding: { model: $model } }) { name } }",
    { model: DEFAULT_LOCAL_MODEL },
  );
  type Status = { index: { embeddingStatus: { pending: number } } };
  const query = "query ($index: String!) { index(name: $index) { embeddingStatus { pending } } }";
  const isDone = async (): Promise<boolean> =>
    (await siftql.graphql<Status>(query)).index.embeddingStatus.pending === 0;
  await waitFor("the vectors", isDone, EMBEDDING_PATIENCE_MS);
}
