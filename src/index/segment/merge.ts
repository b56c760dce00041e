import type { BlockSink } from "./blocks.ts";
import type { ChunkMap } from "./chunk-table.ts";
import { ColumnWriter } from "./column.ts";
import type { DictionaryWriter } from "./dictionary-writer.ts";
import type { SegmentSummary } from "./format.ts";
import type { PostingsReader, PostingsWriter } from "./postings.ts";
import type { LiveSegment, Segment } from "./segment.ts";
import { isPointer, targetOf } from "./term-keys.ts";
import { Tokens } from "./tokens.ts";
import { type FieldParts, writeSegment } from "./writer.ts";

/** A segment, and the new number for each of its old ones. */
interface Source {
  segment: Segment;
  /** -1 for a deleted document. */
  docs: Int32Array;
  fields: number[];
  /** Filled in as the keys are merged. */
  keys: Uint32Array;
}

/** Writes the live documents of the segments, one segment after another, as a new one. */
export function mergeSegments(
  segments: readonly LiveSegment[],
  sink: BlockSink,
): { summary: SegmentSummary; renumbered: Int32Array[] } {
  const names = [...new Set(segments.flatMap(({ segment }) => segment.directory.fields.map(({ name }) => name)))];
  const numbers = new Map(names.map((name, number) => [name, number]));
  const versions: number[] = [];
  const places: number[] = [];
  const chunks: ChunkMap = new Map();

  const sources = segments.map(({ segment, deleted }): Source => {
    const docs = new Int32Array(segment.size).fill(-1);
    const [oldVersions, oldPlaces] = [segment.versions(), segment.places()];
    for (let doc = 0; doc < segment.size; doc++) {
      if (deleted?.has(doc)) continue;
      docs[doc] = versions.push(oldVersions[doc]) - 1;
      places.push(oldPlaces[doc]);
    }
    for (const [doc, ofDocument] of segment.chunks().byDocument) if (docs[doc] >= 0) chunks.set(docs[doc], ofDocument);
    const fields = segment.directory.fields.map(({ name }) => numbers.get(name) as number);
    return { segment, docs, fields, keys: new Uint32Array(segment.directory.keys) };
  });

  const summary = writeSegment(
    {
      writeKeys: (dictionary) => mergeKeys(sources, dictionary),
      tokens: mergeTokens(sources),
      fields: mergeFields(sources, names),
      versions,
      places,
      chunks,
      languages: new Set(segments.flatMap(({ segment }) => segment.directory.languages)),
    },
    sink,
  );
  return { summary, renumbered: sources.map(({ docs }) => docs) };
}

function mergeKeys(sources: readonly Source[], dictionary: DictionaryWriter): void {
  const streams = sources.map((source) => copyKeys(source, dictionary));
  const heads = streams.map((stream) => stream.next().value);
  const dropped = new Set<string>();
  for (;;) {
    let least: string | undefined;
    for (const head of heads) if (head !== undefined && (least === undefined || head < least)) least = head;
    if (least === undefined) return;
    for (let n = 0; n < heads.length; n++) if (heads[n] === least) heads[n] = streams[n].next().value;

    if (!isPointer(least)) {
      if (dictionary.endKey(least) < 0) dropped.add(least);
    } else if (!dropped.has(targetOf(least))) {
      dictionary.addPointer(least);
    }
  }
}

/** Yields each key, and copies its live entries when it is resumed. */
function* copyKeys(source: Source, out: DictionaryWriter): Generator<string, undefined> {
  const { dictionary } = source.segment;
  let ordinal = 0;
  for (const run of dictionary.words()) {
    const postings = dictionary.postings(run);
    for (const key of run.block.trie.keys()) {
      yield key;
      source.keys[ordinal++] = out.docFreqs.length;
      copyEntries(postings, source, out.postings);
    }
  }
  yield* dictionary.pointers();
}

function copyEntries(entry: PostingsReader, { docs, fields }: Source, out: PostingsWriter): void {
  while (entry.next()) {
    if (docs[entry.doc] >= 0) out.add(docs[entry.doc], fields[entry.field], entry.frequency, entry.lead, entry.length);
  }
}

function* mergeTokens(sources: readonly Source[]): Generator<Tokens> {
  const tokens = new Tokens();
  for (const { segment, docs, fields, keys } of sources) {
    const forward = segment.forwardIndex();
    for (let doc = 0; doc < segment.size; doc++) {
      if (docs[doc] < 0) continue;
      forward.read(doc, tokens);
      for (let n = 0; n < tokens.keys.length; n++) tokens.keys.items[n] = keys[tokens.keys.items[n]];
      for (let n = 0; n < tokens.fields.length; n++) tokens.fields.items[n] = fields[tokens.fields.items[n]];
      yield tokens;
    }
  }
}

function* mergeFields(sources: readonly Source[], names: readonly string[]): Generator<FieldParts> {
  for (const name of names) {
    const merged = { name, column: new ColumnWriter() };
    for (const source of sources) copyColumn(source, merged);
    yield merged;
  }
}

function copyColumn({ segment, docs }: Source, { name, column }: FieldParts): void {
  const field = segment.fieldNumber(name);
  if (field === undefined) return;
  const { keys, starts, ordinals } = segment.column(field);
  for (let doc = 0; doc < segment.size; doc++) {
    if (docs[doc] < 0) continue;
    for (let at = starts[doc]; at < starts[doc + 1]; at++) column.add(docs[doc], keys[ordinals[at]]);
  }
}
