import { createReadStream, createWriteStream, existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { numeral, sizeOf } from "../../src/cli/output.ts";
import { isJsonObject, type JsonObject } from "../../src/core/json.ts";
import { scratchFolder } from "../run.ts";
import { Random } from "./random.ts";
import { guessShape, type Shape } from "./shape.ts";

/** Enough that no document need give two queries, and few enough to keep the harness's own pauses short. */
const SAMPLE_SIZE = 40_000;
const WRITE_CHUNK_LENGTH = 1 << 20;

export type Documents = AsyncIterable<JsonObject> | Iterable<JsonObject>;

export interface Dataset {
  /** Also the name of its index. */
  name: string;
  /** Plain NDJSON, with an `id` in each document. */
  file: string;
  count: number;
  bytes: number;
  /** In random order. */
  sample: JsonObject[];
  shape: Shape;
}

export async function* documentsIn(path: string, limit = Number.POSITIVE_INFINITY): AsyncGenerator<JsonObject> {
  if (!existsSync(path)) throw new Error(`There is no ${path}. Name an NDJSON file with --data, or set --data-folder.`);
  const bytes = createReadStream(path);
  let [number, count] = [0, 0];
  try {
    for await (const line of createInterface(path.endsWith(".gz") ? bytes.pipe(createGunzip()) : bytes)) {
      number++;
      if (line.trim() === "") continue;
      if (count++ === limit) return;
      yield objectOf(line, `${path}, line ${number}`);
    }
  } finally {
    bytes.destroy();
  }
}

/** Writes the documents to the file that every engine imports, and samples them on the way. */
export async function stage(name: string, documents: Documents, shape?: Shape): Promise<Dataset> {
  const file = join(scratchFolder(), `${name}.ndjson`);
  const random = new Random(1);
  const sample: JsonObject[] = [];
  let count = 0;

  async function* chunks(): AsyncGenerator<string> {
    let chunk = "";
    for await (const document of documents) {
      const slot = count < SAMPLE_SIZE ? count : random.below(count + 1);
      if (slot < SAMPLE_SIZE) sample[slot] = document;
      count++;
      chunk += `${JSON.stringify(document)}\n`;
      if (chunk.length < WRITE_CHUNK_LENGTH) continue;
      yield chunk;
      chunk = "";
    }
    yield chunk;
  }

  await pipeline(chunks, createWriteStream(file));
  const bytes = statSync(file).size;
  return { name, file, count, bytes, sample: random.shuffled(sample), shape: shape ?? guessShape(sample) };
}

export function titleOf({ name, count, bytes }: Dataset): string {
  return `${name}: ${numeral(count)} documents, ${sizeOf(bytes)}`;
}

export async function* changed(
  documents: Documents,
  change: (document: JsonObject, position: number) => JsonObject,
): AsyncGenerator<JsonObject> {
  let position = 0;
  for await (const document of documents) yield change(document, position++);
}

function objectOf(line: string, place: string): JsonObject {
  try {
    const value: unknown = JSON.parse(line.trim());
    if (isJsonObject(value)) return value;
    throw new Error("not an object");
  } catch (cause) {
    throw new Error(`${place}: expected a JSON object on each line.`, { cause });
  }
}
