import { SiftqlError } from "../../core/errors.ts";
import type { Json, JsonObject, Scalar } from "../../core/json.ts";
import { checkDocument } from "../../engine/documents/check.ts";
import type { Engine } from "../../engine/engine.ts";
import type { IndexInfo } from "../../engine/index-info.ts";
import { hidesFields } from "../../engine/stored-document.ts";
import type { Write } from "../../engine/writes.ts";
import { idsMatching } from "./change-mapper.ts";
import { leftOut } from "./copy.ts";
import type { Documents, DocumentsById } from "./documents.ts";
import type { Notices } from "./notices.ts";

/** Each write is a commit and a segment, so many changed rows go in few writes, of about this much JSON. */
const CHARACTERS_PER_WRITE = 1_000_000;

/** What is yet to be written: by id, the document, or undefined to delete it. */
interface Pending {
  documents: DocumentsById;
  characters: number;
}

/** Makes documents equal to the current state of their rows, so applying a change twice, or late, does no harm. */
export class Mirror {
  index: IndexInfo;
  /** How many rows the last comparison found that cannot be stored. */
  leftOut = 0;
  readonly #engine: Engine;
  readonly #documents: Documents;
  readonly #notices: Notices;

  constructor(engine: Engine, documents: Documents, index: IndexInfo, notices: Notices) {
    this.index = index;
    this.#engine = engine;
    this.#documents = documents;
    this.#notices = notices;
  }

  /** Updates the documents of these rows, and of any rows that they displaced from a unique index. */
  async apply(ids: readonly string[]): Promise<void> {
    const pending: Pending = { documents: new Map(), characters: 0 };
    for await (const rows of this.#documents.find(ids)) {
      await this.#gather(rows, pending);
      for await (const others of this.#documents.find(await this.#displacedBy(rows)))
        await this.#gather(others, pending);
    }
    await this.#write(pending);
  }

  /** Compares the whole table with the index and writes each difference. Yields after each batch. */
  async *compare(): AsyncGenerator<void> {
    let leftOut = 0;
    for await (const rows of this.#documents.table.scan()) {
      const ids = rows.map(({ id }) => id).filter((id) => id !== undefined);
      const stored = await this.#engine.getDocuments(this.index.name, ids);
      const indexed = new Set(stored.map((document) => document?.id));
      const missing = await this.#documents.of(rows.filter(({ id }) => id === undefined || !indexed.has(id)));
      leftOut += rows.length - ids.length + (await this.#store(new Map(missing.map(({ id, data }) => [id, data]))));
      yield;
    }
    this.leftOut = leftOut;
    for await (const batch of this.#engine.exportDocuments(this.index.name, { whole: true })) {
      const stored = new Map(batch.map((document) => [document.id, document.json]));
      for await (const rows of this.#documents.find([...stored.keys()])) {
        await this.#store(new Map([...rows].filter(([id, data]) => !data || textOf(data) !== stored.get(id))));
        yield;
      }
    }
  }

  /**
   * The ids of other documents that have the same unique values as `rows`. SQLite's OR REPLACE deletes such rows
   * without firing a trigger, and a trigger that looked for them would keep the column from being dropped. Any that
   * this search misses are found by the next comparison.
   */
  async #displacedBy(rows: DocumentsById): Promise<string[]> {
    const displaced = new Set<string>();
    for (const columns of this.#documents.table.displacing?.uniques ?? []) {
      const tests = columns.map((field) => ({
        field,
        in: [...rows.values()].map((row) => row?.[field]).filter(isScalar),
      }));
      if (tests.length === 0 || tests.some((test) => test.in.length === 0)) continue;
      for (const id of (await idsMatching(this.#engine, this.index.name, { and: tests })) ?? []) displaced.add(id);
    }
    return [...displaced].filter((id) => !rows.has(id));
  }

  /** Returns how many rows cannot be stored. */
  async #store(rows: DocumentsById): Promise<number> {
    const pending: Pending = { documents: new Map(), characters: 0 };
    const refused = await this.#gather(rows, pending);
    await this.#write(pending);
    return refused;
  }

  /**
   * Queues the rows that differ from their documents. An invalid row deletes its document. Returns how many are
   * invalid.
   */
  async #gather(rows: DocumentsById, pending: Pending): Promise<number> {
    if (rows.size === 0) return 0;
    const { name, settings } = this.index;
    const stored = await this.#engine.getDocuments(name, [...rows.keys()]);
    let refused = 0;
    for (const [n, [id, data]] of [...rows].entries()) {
      const body = data && this.#checkedBody(id, data);
      if (data && !body) refused++;
      const differs = body !== stored[n]?.json || (body !== undefined && hidesFields(settings));
      if (!differs && !pending.documents.has(id)) continue;
      pending.documents.set(id, body ? data : undefined);
      pending.characters += body?.length ?? id.length;
      if (pending.characters >= CHARACTERS_PER_WRITE) await this.#write(pending);
    }
    return refused;
  }

  async #write(pending: Pending): Promise<void> {
    const { name: index } = this.index;
    const gone = [...pending.documents].flatMap(([id, data]) => (data ? [] : id));
    const upsert = [...pending.documents.values()].filter((data) => data !== undefined);
    pending.documents.clear();
    pending.characters = 0;
    const writes: Write[] = [];
    if (gone.length > 0) writes.push({ index, delete: gone });
    if (upsert.length > 0) writes.push({ index, upsert });
    const results = writes.length > 0 ? await this.#engine.write(writes) : [];
    for (const warning of results.flatMap(({ warnings }) => warnings)) this.#notices.warn(warning);
  }

  #checkedBody(id: string, data: JsonObject): string | undefined {
    try {
      return checkDocument(data, this.index.settings, this.#engine.limits, { source: this.#documents.label, id }).body;
    } catch (error) {
      if (!(error instanceof SiftqlError)) throw error;
      this.#notices.warn(leftOut(error.message));
      return undefined;
    }
  }
}

/** Undefined for a JSON column that is nested too deeply to print. */
function textOf(data: JsonObject): string | undefined {
  try {
    return JSON.stringify(data);
  } catch {
    return undefined;
  }
}

function isScalar(value: Json | undefined): value is Scalar {
  return value !== undefined && typeof value !== "object";
}
