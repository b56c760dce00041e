/** The chunks of a segment's long documents: JSON of `[document, chunks]` for each. Empty with none. */
import { ByteReader, ByteWriter } from "./bytes.ts";

/** The positions that a chunk covers, `to` not included. */
export type Chunk = readonly [from: number, to: number, weight: number];

export type ChunkMap = Map<number, readonly Chunk[]>;

/** A decoded chunk takes about this many times the bytes of its text. */
const DECODED_RATIO = 6;

export function writeChunks(chunks: ChunkMap): Uint8Array {
  const out = new ByteWriter();
  if (chunks.size > 0) out.json([...chunks]);
  return out.take();
}

export interface ChunkTable {
  byDocument: ChunkMap;
  /** The weight of the heaviest chunk, but at least 1; 0 when there are no chunks. */
  maxWeight: number;
  byteLength: number;
}

export function readChunks(bytes: Uint8Array): ChunkTable {
  const entries = bytes.length === 0 ? [] : new ByteReader(bytes).json<[number, Chunk[]][]>();
  let maxWeight = 0;
  for (const [, chunks] of entries) for (const [, , weight] of chunks) maxWeight = Math.max(maxWeight, weight, 1);
  return { byDocument: new Map(entries), maxWeight, byteLength: bytes.length * DECODED_RATIO };
}
