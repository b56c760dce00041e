import { QUALITY } from "../../engine/ranking.ts";
import type { Bitmap } from "../bitmap.ts";
import { leadOf, lengthCode, PostingsWriter } from "../segment/postings.ts";
import { mayFollow } from "../segment/word-pairs.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { type Occurrence, OccurrenceFinder, type Phrase } from "./occurrences.ts";
import type { Query } from "./query.ts";
import { bytesOf, type Postings, type TermQuery, TextQuery } from "./text-query.ts";
import type { Weighting } from "./weighting.ts";

/** About 16 documents, which are read sooner than the other words' documents are found. */
const FEW_BYTES = 64;
/** Of more keys, as a prefix has, some would pass the filter of word pairs by chance. */
const MAX_PAIRED_KEYS = 16;
const DOCS_BETWEEN_CHECKS = 256;

/** Words side by side. It is looked for in the documents that have them all, and then has postings as a word has. */
export class PhraseQuery extends TextQuery implements Phrase {
  readonly words: readonly TermQuery[];
  readonly quality: number;
  readonly atStart: boolean;
  /** By segment. */
  readonly #postings: (readonly Postings[])[] = [];

  constructor(
    words: readonly TermQuery[],
    weighting: Weighting,
    { quality, atStart, shared }: { quality: number; atStart: boolean; shared: boolean },
  ) {
    super(weighting, shared);
    this.words = words;
    this.quality = quality;
    this.atStart = atStart;
  }

  postings(reader: SegmentReader): readonly Postings[] {
    this.#postings[reader.number] ??= this.#mayOccur(reader) ? this.#kept(reader) : [];
    return this.#postings[reader.number];
  }

  cacheKey(reader: SegmentReader): string {
    return `${this.atStart ? "^" : '"'}${this.quality}${this.words.map((word) => `\t${word.cacheKey(reader)}`).join("")}`;
  }

  #mayOccur(reader: SegmentReader): boolean {
    if (this.words.some((word) => word.postings(reader).length === 0)) return false;
    const { stream, directory } = reader.segment;
    const keys = this.words.map((word) => word.keys(reader, MAX_PAIRED_KEYS));
    return keys.every((seconds, n) => {
      const firsts = n > 0 && keys[n - 1];
      if (!firsts || !seconds) return true;
      return firsts.some((first) => seconds.some((second) => mayFollow(stream, directory.pairs, first, second)));
    });
  }

  #kept(reader: SegmentReader): readonly Postings[] {
    return reader.segment.cache.get(this.cacheKey(reader), () => {
      const postings = this.#find(reader);
      return { postings, byteLength: bytesOf(postings) };
    }).postings;
  }

  /** Occurrences that end in a longer word are listed apart, as they count for less. */
  #find(reader: SegmentReader): Postings[] {
    const writers = [new PostingsWriter(), new PostingsWriter()];
    let finder: OccurrenceFinder | undefined;
    let tested = 0;
    this.#eachCandidate(reader, (doc) => {
      if (tested++ % DOCS_BETWEEN_CHECKS === 0) reader.deadline.check();
      finder ??= new OccurrenceFinder([[this]], reader);
      for (const { partial, fieldNumber, edges, fieldLength } of finder.find(doc)[0])
        writers[Number(partial)].add(doc, fieldNumber, 1, leadOf(edges), lengthCode(fieldLength));
    });
    return writers.flatMap((writer, partial) => {
      if (writer.endKey() === 0) return [];
      const quality = this.quality * (partial ? QUALITY.prefix : 1);
      return { data: writer.bytes.take().slice(), quality, pooled: true, partial: partial === 1 };
    });
  }

  #eachCandidate(reader: SegmentReader, visit: (doc: number) => void): void {
    const words = this.words.toSorted((a, b) => bytesOf(a.postings(reader)) - bytesOf(b.postings(reader)));
    const rarest = words[0].postings(reader);
    if (bytesOf(rarest) > FEW_BYTES) {
      words.reduce((docs, word) => word.docs(reader, docs), words[0].allDocs(reader)).each(visit);
      return;
    }
    const docs = new Set<number>();
    for (const { run } of rarest) {
      const entry = reader.segment.dictionary.postings(run);
      for (let key = run.from; key < run.to; key++) while (entry.next()) docs.add(entry.doc);
    }
    for (const doc of [...docs].sort((a, b) => a - b)) visit(doc);
  }
}

/** Phrases in any order within one value, with at most `distance` other words among them. */
export class NearQuery implements Query {
  readonly costly = true;
  readonly #parts: readonly TextQuery[];
  readonly #width: number;

  constructor(parts: readonly TextQuery[], distance: number) {
    this.#parts = parts;
    this.#width = parts.reduce((sum, part) => sum + (part instanceof PhraseQuery ? part.words.length : 1), distance);
  }

  docs(reader: SegmentReader, among: Bitmap): Bitmap {
    const groups = this.#parts.map((part) => [part]);
    const finder = new OccurrenceFinder(groups, reader);
    let tested = 0;
    return this.#parts
      .reduce((docs, part) => part.docs(reader, docs), among)
      .filter((doc) => {
        if (tested++ % DOCS_BETWEEN_CHECKS === 0) reader.deadline.check();
        return fitWithin(finder.find(doc).slice(0, groups.length), this.#width);
      });
  }
}

/** Whether each list has an occurrence of its own in one stretch of `width` positions of one field. */
function fitWithin(lists: readonly (readonly Occurrence[])[], width: number): boolean {
  return lists.flat().some((first) => {
    const taken: number[] = [];
    return lists.every((list) => {
      const chosen = list.find(({ position }) => position >= first.position && !taken.includes(position));
      if (!chosen || chosen.fieldNumber !== first.fieldNumber || chosen.end - first.position > width) return false;
      taken.push(chosen.position);
      return true;
    });
  });
}
