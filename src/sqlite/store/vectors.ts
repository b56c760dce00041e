import type { Space } from "../../embedding/spaces.ts";
import { type Vector, vectorFrom } from "../../engine/vector.ts";
import { DamagedIndex } from "../../index/segment/blocks.ts";
import { Quantizer } from "../../index/vector/codes.ts";
import type { VectorRows, VectorStore } from "../../index/vector/slabs.ts";
import type { Connection } from "./connection.ts";

/*
 * `vectors` holds each vector once, under the hash of its model and text. `passages` ties a version of a document to
 * its vectors in one space, with their quantised codes. Triggers delete a version's passages with it, and a vector with
 * its last passage.
 */

export interface StoredSpace extends Space {
  /** What the codes are quantised around: the mean of the first vectors. */
  axis: Uint8Array | null;
}

/** Oldest first. They go by name, since an import fills them before its index exists. */
export function spacesOf(db: Connection, indexName: string): StoredSpace[] {
  const sql = `SELECT id, signature, model, length(axis) / 2 AS dimensions, axis, revision, error
    FROM spaces WHERE index_name = ? ORDER BY id`;
  return db.rows<StoredSpace>(sql, indexName);
}

/** The ids of those that an index's passages name, and that are missing or of the wrong length. */
export function damagedVectors(db: Connection, indexName: string): number[] {
  return db.values(
    `SELECT DISTINCT passages.vector FROM spaces CROSS JOIN passages ON space = spaces.id
     LEFT JOIN vectors ON vectors.id = passages.vector
     WHERE index_name = ? AND passages.vector IS NOT NULL AND length(vectors.vector) IS NOT length(axis)`,
    indexName,
  );
}

/** Their documents are then pending again. */
export function dropDamagedVectors(db: Connection, indexName: string): void {
  const ours = "space IN (SELECT id FROM spaces WHERE index_name = ?)";
  for (const id of damagedVectors(db, indexName)) {
    db.run(
      `DELETE FROM passages WHERE version IN (SELECT version FROM passages WHERE vector = ?) AND ${ours}`,
      id,
      indexName,
    );
    db.run("DELETE FROM vectors WHERE id = ?", id);
  }
  db.run("UPDATE spaces SET revision = revision + 1 WHERE index_name = ?", indexName);
}

export class StoredVectors implements VectorStore {
  readonly id: number;
  readonly revision: number;
  readonly quantizer: Quantizer | undefined;
  readonly #db: Connection;
  readonly #vectorBytes: number;

  constructor(db: Connection, { id, revision, axis }: Pick<StoredSpace, "id" | "revision" | "axis">) {
    this.id = id;
    this.revision = revision;
    this.quantizer = axis ? new Quantizer(vectorFrom(axis)) : undefined;
    this.#db = db;
    this.#vectorBytes = axis?.length ?? 0;
  }

  /** Of its codes and vectors, each vector counted once. */
  get bytes(): number {
    const sql = "SELECT sum(length(code)) + count(DISTINCT vector) * ? FROM passages WHERE space = ?";
    return this.#db.number(sql, this.#vectorBytes, this.id);
  }

  /** Joined by SQLite, since making an object for each row would take many times as long. */
  rows(firstVersion: number, lastVersion: number): VectorRows {
    const [versions, chunks, vectors, codes] = this.#db.tuple(
      `SELECT json_group_array(version), json_group_array(chunk), json_group_array(vector), CAST(group_concat(code, '') AS BLOB)
       FROM passages WHERE version BETWEEN ? AND ? AND space = ?`,
      firstVersion,
      lastVersion,
      this.id,
    ) as [string, string, string, Uint8Array];
    return { versions: JSON.parse(versions), chunks: JSON.parse(chunks), vectors: JSON.parse(vectors), codes };
  }

  hasRows(firstVersion: number, lastVersion: number): boolean {
    const sql = "SELECT 1 FROM passages WHERE version BETWEEN ? AND ? AND space = ? LIMIT 1";
    return this.#db.number(sql, firstVersion, lastVersion, this.id) === 1;
  }

  vectors(ids: readonly number[]): Uint8Array {
    const sql =
      "SELECT CAST(group_concat(vector, '') AS BLOB) FROM json_each(?) CROSS JOIN vectors ON vectors.id = value";
    const joined = this.#db.value<Uint8Array | null>(sql, JSON.stringify(ids));
    if (joined?.length !== ids.length * this.#vectorBytes) throw new DamagedIndex("a vector is missing");
    return joined;
  }

  passages(version: number): { chunk: number; vector: Vector }[] {
    const sql = `SELECT chunk, vectors.vector FROM passages JOIN vectors ON id = passages.vector
      WHERE version = ? AND space = ?`;
    const rows = this.#db.rows<{ chunk: number; vector: Uint8Array }>(sql, version, this.id);
    return rows.map(({ chunk, vector }) => ({ chunk, vector: vectorFrom(vector) }));
  }
}
