/**
 * A document holds its own vectors, so that a scope and a filter apply to them. For each space it has:
 *
 *   embedded     the space's id; or the id and ":none" or ":refused", for a document without a vector
 *   vectors_ID   a binary value for each passage: its hash (16 bytes), its chunk (i32), then its vector (i16 each)
 *   knn_ID       with the k-NN plugin, the same vectors as nested documents
 *
 * `hashes` lists the passages of all spaces. A text that was embedded before is found there, so the index is its own
 * store of vectors, and none outlives its documents.
 */
import { createHash } from "node:crypto";
import type { Recipe } from "../../embedding/spaces.ts";
import { bytesOf, type Vector, vectorFrom } from "../../engine/vector.ts";
import type { RawHit } from "../services/searching.ts";

export const EMBEDDED = "embedded";
export const HASHES = "hashes";
export const HEADER_BYTES = 20;

export const VECTOR_MAPPING = {
  template: { vectors: { match: "vectors_*", mapping: { type: "binary", doc_values: true } } },
  properties: { [EMBEDDED]: { type: "keyword" }, [HASHES]: { type: "keyword", doc_values: false } },
};

export interface StoredPassage {
  hash: string;
  chunk: number;
  vector: Vector;
}

/** Every gateway gives a recipe the same id, without asking the catalog. */
export function spaceId({ signature, model }: Recipe): number {
  return createHash("sha256").update(`${signature}\n${model}`).digest().readUIntBE(0, 6);
}

export function marksOf(space: number): { embedded: string; bare: string; refused: string } {
  return { embedded: `${space}`, bare: `${space}:none`, refused: `${space}:refused` };
}

export function vectorsField(space: number | "*"): string {
  return `vectors_${space}`;
}

export function knnField(space: number): string {
  return `knn_${space}`;
}

export function encodePassage({ hash, chunk, vector }: StoredPassage): string {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write(hash, "hex");
  header.writeInt32LE(chunk, 16);
  return Buffer.concat([header, bytesOf(vector)]).toString("base64");
}

/** Of a hit that was asked for with its `docvalue_fields`. */
export function passagesIn({ fields = {} }: RawHit, space: number | "*"): StoredPassage[] {
  const names =
    space === "*" ? Object.keys(fields).filter((name) => name.startsWith("vectors_")) : [vectorsField(space)];
  return names
    .flatMap((name) => fields[name] ?? [])
    .map((value) => Buffer.from(String(value), "base64"))
    .map((bytes) => ({
      hash: bytes.toString("hex", 0, 16),
      chunk: bytes.readInt32LE(16),
      vector: vectorFrom(bytes.subarray(HEADER_BYTES)),
    }));
}
