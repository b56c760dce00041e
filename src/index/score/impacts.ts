/**
 * A term's impacts say what it can add to the score of each document that has it, and of each block. A kernel makes
 * them from the postings, for the weights and average lengths of the search at hand. A document's cell has 16 bits:
 *
 *   8   BM25F's saturated frequency times the quality of the match, in 255ths, rounded up
 *   4   the level of the heaviest field in which the term opens a value; and WHOLE if it is all of such a value
 *   4   the level of the heaviest field that has it; and WHOLE if it is a whole word somewhere
 */
import { flat, flatMap } from "../../core/lists.ts";
import { K1 } from "../../engine/ranking.ts";
import { scratchCopy } from "../arena.ts";
import { BLOCK_SIZE, blockCount } from "../bitmap.ts";
import { Workspace, workspace } from "../kernels/kernels.ts";
import { bytesOf, isWorthCaching, lengthOf, load, type TextQuery } from "../query/text-query.ts";
import type { SegmentReader } from "../segment-reader.ts";

export const IMPACT_UNIT = 1 / 255;
export const WHOLE = 8;
/** So many bytes of postings are read in the time that it takes to score one document. */
const BYTES_PER_SCORE = 1_000;

/** The best quality with which some postings match a whole word, and the start of one. */
export interface Qualities {
  whole: number;
  partial: number;
}

export interface Impacts {
  /** First, 4 bytes for each block and one more: the index of its first document among the offsets and cells. */
  bytes: Uint8Array;
  /** For each block, a cell that is at least each of its cells in every part. */
  maximaAt: number;
  cellsAt: number;
  /** For each document, a byte: its distance from the start of its block. */
  offsetsAt: number;
  qualities: Qualities;
  byteLength: number;
}

/**
 * `queries`: the term's expansions, of which only the best in a document scores. One with long postings has a list of
 * its own, which is kept whatever it is searched beside. The others share one, where a cell is the greatest of theirs.
 * Undefined when making them would take longer than to score the documents, of which there are `documents`.
 */
export function impactsOf(
  queries: readonly TextQuery[],
  reader: SegmentReader,
  documents = Infinity,
): Impacts[] | undefined {
  const { segment } = reader;
  const isLong = (query: TextQuery): boolean => isWorthCaching(query.postings(reader), reader);
  // In a chunk, all of a term's occurrences add up.
  const together = segment.chunks().maxWeight > 0 && queries.some(isLong);
  const long = together ? [queries] : queries.filter(isLong).map((query) => [query]);
  const short = together ? [] : queries.filter((query) => !isLong(query) && query.postings(reader).length > 0);

  const keys = long.map((some) => `impacts ${some.map((query) => query.cacheKey(reader)).join("\n")}`);
  const unmade = flatMap(flat(long.filter((_, n) => !segment.cache.has(keys[n]))), (query) => query.postings(reader));
  if (!together && bytesOf(unmade) > documents * BYTES_PER_SCORE) return undefined;
  const lists = long.map((some, n) => segment.cache.get(keys[n], () => build(some, reader, (bytes) => bytes.slice())));
  if (short.length > 0) lists.push(build(short, reader, scratchCopy));
  return lists;
}

export function qualitiesOf(queries: readonly TextQuery[], reader: SegmentReader): Qualities {
  const best = { whole: 0, partial: 0 };
  for (const query of queries) {
    for (const { partial, quality } of query.postings(reader)) {
      if (partial) best.partial = Math.max(best.partial, quality);
      else best.whole = Math.max(best.whole, quality);
    }
  }
  return best;
}

function build(queries: readonly TextQuery[], reader: SegmentReader, copy: (bytes: Uint8Array) => Uint8Array): Impacts {
  const { segment, deadline } = reader;
  const { maxWeight } = segment.chunks();
  const tables = queries.map(({ weighting }) => weighting.tableFor(segment).rows);
  // A pool takes the quality of the last list that adds to it, which must be the best.
  const lists = flat(queries.map((query, table) => query.postings(reader).map((postings) => ({ postings, table }))));
  lists.sort((a, b) => a.postings.quality - b.postings.quality);
  const pooling = maxWeight > 0 || lists.some(({ postings }) => postings.pooled);

  const blocks = blockCount(reader.size);
  const room = blocks * BLOCK_SIZE;
  const bits = Workspace.ZEROES;
  const cells = bits + room / 8;
  const pools = pooling ? cells + room * 2 : 0;
  const space = workspace().begin(room / 8 + room * 6);
  const fields = tables.map((rows) => space.put(rows));
  for (const { postings, table } of lists) {
    const { data, quality, pooled, partial } = postings;
    deadline.check();
    const from = load(data, reader, space);
    const pool = pooled || maxWeight > 0 ? pools : 0;
    space.kernels.addImpacts(
      from,
      from + lengthOf(data),
      fields[table],
      K1,
      quality,
      partial,
      maxWeight,
      pool,
      cells,
      bits,
    );
  }

  const count = space.kernels.countBits(bits, room / 8);
  const maximaAt = (blocks + 1) * 4;
  const cellsAt = maximaAt + blocks * 2;
  const offsetsAt = cellsAt + count * 2;
  const byteLength = offsetsAt + count;
  const out = space.reserve(byteLength);
  space.kernels.drainImpacts(blocks, bits, cells, pools, out, out + maximaAt, out + offsetsAt, out + cellsAt);
  space.end();

  const bytes = copy(space.bytes.subarray(out, out + byteLength));
  return { bytes, maximaAt, cellsAt, offsetsAt, qualities: qualitiesOf(queries, reader), byteLength };
}
