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

export interface CachedEmbeddings {
  /** Of an OpenAI-compatible endpoint. */
  url: string;
  embed(text: string): Promise<Float32Array>;
  close(): void;
}

/** The default model behind a cache in `folder`, since embedding the films takes many minutes. */
export async function cachedEmbeddings(folder: string): Promise<CachedEmbeddings> {
  mkdirSync(folder, { recursive: true });
  const db = new Database(join(folder, `${DEFAULT_LOCAL_MODEL.replace("/", "--")}.db`));
  db.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF");
  db.exec("CREATE TABLE IF NOT EXISTS vectors (hash TEXT PRIMARY KEY, vector BLOB)");
  const find = db.prepare<[string], Buffer>("SELECT vector FROM vectors WHERE hash = ?").pluck();
  const keep = db.prepare("INSERT OR IGNORE INTO vectors VALUES (?, ?)");
  const model = lazy(() => loadModel(DEFAULT_LOCAL_MODEL));

  // The model marks neither queries nor documents, so one cache serves both.
  async function embed(text: string): Promise<Float32Array> {
    const hash = createHash("sha1").update(text).digest("hex");
    const known = find.get(hash);
    if (known) return new Float32Array(Uint8Array.from(known).buffer);
    const vector = await (await model())(text, "document");
    keep.run(hash, Buffer.from(vector.buffer));
    return vector;
  }

  const server = createServer(async (request, response) => {
    const { input } = (await json(request)) as { input: string[] };
    const data: { embedding: number[] }[] = [];
    for (const text of input) data.push({ embedding: Array.from(await embed(text)) });
    response.end(JSON.stringify({ data }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    embed,
    close() {
      server.close().closeAllConnections();
      db.close();
    },
  };
}
