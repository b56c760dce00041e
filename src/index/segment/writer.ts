import { type BlockSink, BlockWriter, type Extent } from "./blocks.ts";
import { ByteWriter } from "./bytes.ts";
import { type ChunkMap, writeChunks } from "./chunk-table.ts";
import type { ColumnWriter } from "./column.ts";
import { DictionaryWriter } from "./dictionary-writer.ts";
import type { Directory, FieldTotals, SegmentSummary } from "./format.ts";
import { ForwardIndexWriter } from "./forward-index.ts";
import type { Tokens } from "./tokens.ts";
import { WordPairsWriter } from "./word-pairs.ts";

/** A segment's contents, as a build or a merge supplies them. The lists are taken an item at a time, in this order. */
export interface SegmentParts {
  writeKeys(dictionary: DictionaryWriter): void;
  tokens: Iterable<Tokens>;
  /** In the order of their numbers. */
  fields: Iterable<FieldParts>;
  versions: readonly number[];
  places: readonly number[];
  chunks: ChunkMap;
  languages: Iterable<string>;
}

export interface FieldParts {
  name: string;
  column: ColumnWriter;
}

/** Lays out the stream that format.ts describes. */
export function writeSegment(parts: SegmentParts, sink: BlockSink): SegmentSummary {
  const stream = new BlockWriter(sink);
  const dictionary = new DictionaryWriter(stream);
  parts.writeKeys(dictionary);
  const groups = dictionary.finish();

  const forward = new ForwardIndexWriter(stream, dictionary.docFreqs.view());
  const pairs = new WordPairsWriter(dictionary.docFreqs.view());
  const totals: FieldTotals[] = [];
  for (const tokens of parts.tokens) {
    for (let n = 0; n < tokens.fields.length; n++) {
      const field = tokens.fields.items[n];
      totals[field] ??= { documents: 0, tokens: 0 };
      totals[field].documents++;
      totals[field].tokens += tokens.lengths.items[n];
    }
    pairs.add(tokens);
    forward.add(tokens);
  }

  const out = new ByteWriter();
  const series = (numbers: readonly number[]): Extent => {
    out.series(numbers);
    return stream.append(out.take());
  };
  const directory: Directory = {
    groups,
    keys: dictionary.docFreqs.length,
    forward: forward.finish(),
    pairs: stream.append(pairs.finish()),
    fields: Array.from(parts.fields, ({ name, column }, field) => ({
      name,
      ...(totals[field] ?? { documents: 0, tokens: 0 }),
      column: stream.append(column.finish()),
    })),
    versions: series(parts.versions),
    places: series(parts.places),
    chunks: stream.append(writeChunks(parts.chunks)),
    languages: [...parts.languages].sort(),
  };
  out.json(directory);
  const [directoryAt] = stream.append(out.take());
  stream.flush();
  return {
    documents: parts.versions.length,
    bytes: stream.length,
    blocks: stream.blocks,
    firstVersion: parts.versions.reduce((a, b) => Math.min(a, b), Number.MAX_SAFE_INTEGER),
    lastVersion: parts.versions.reduce((a, b) => Math.max(a, b), 0),
    directoryAt,
  };
}
