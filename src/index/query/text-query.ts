import { Bitmap, bytesFor } from "../bitmap.ts";
import { type Workspace, workspace } from "../kernels/kernels.ts";
import type { Extent } from "../segment/blocks.ts";
import { type Dictionary, type KeyRun, postingsOf } from "../segment/dictionary.ts";
import type { SegmentReader } from "../segment-reader.ts";
import type { Query } from "./query.ts";
import type { Weighting } from "./weighting.ts";

/** How some text counts for the word of the query that it stands for. */
export interface Credit {
  /** The share of the score that it keeps. */
  quality: number;
  /** Forms of one word pool their frequencies. Of other words, only the best in each document counts. */
  pooled: boolean;
  /** Whether the query has only its start. */
  partial: boolean;
}

export interface Postings extends Credit {
  /** Where they lie in the segment's stream, or the bytes themselves. */
  data: Extent | Uint8Array;
}

/** One way in which text can satisfy a word or a phrase of the query. */
export abstract class TextQuery implements Query {
  readonly costly = false;
  readonly weighting: Weighting;
  /** Whether it may satisfy the next word too, as `teapot` does both of `tea pot`. */
  readonly shared: boolean;
  /** By segment. */
  readonly #docs: (Bitmap | undefined)[] = [];

  constructor(weighting: Weighting, shared: boolean) {
    this.weighting = weighting;
    this.shared = shared;
  }

  abstract postings(reader: SegmentReader): readonly Postings[];

  /** Equal for queries that have the same postings and weights in this segment. */
  abstract cacheKey(reader: SegmentReader): string;

  docs(reader: SegmentReader, among: Bitmap): Bitmap {
    return this.allDocs(reader).and(among);
  }

  /** Deleted ones too. */
  allDocs(reader: SegmentReader): Bitmap {
    this.#docs[reader.number] ??= this.#findDocs(reader);
    return this.#docs[reader.number] as Bitmap;
  }

  /** How many live documents match. */
  docFreq(reader: SegmentReader): number {
    const docs = this.allDocs(reader);
    return reader.deleted && docs.count > 0 ? docs.countsIn([reader.live])[0] : docs.count;
  }

  #findDocs(reader: SegmentReader): Bitmap {
    const postings = this.postings(reader);
    if (postings.length === 0) return reader.none;
    if (!isWorthCaching(postings, reader)) return this.#mark(postings, reader);
    return reader.segment.cache.get(`docs ${this.cacheKey(reader)}`, () => {
      const docs = this.#mark(postings, reader);
      return docs.clone().counted(docs.count);
    });
  }

  #mark(postings: readonly Postings[], reader: SegmentReader): Bitmap {
    reader.deadline.check();
    const space = workspace().begin();
    const fields = space.put(this.weighting.tableFor(reader.segment).rows);
    const bits = space.reserve(bytesFor(reader.size));
    space.bytes.fill(0, bits, space.top);
    for (const { data } of postings) {
      const from = load(data, reader, space);
      space.kernels.markDocuments(from, from + lengthOf(data), fields, bits);
    }
    return Bitmap.copiedFrom(space, bits, reader.size);
  }
}

/** Keys of the dictionary that a word of the query may stand for. */
export interface Source extends Omit<Credit, "partial"> {
  text: string;
  /** One spelling; a folded term in every spelling; or the longer terms that start with it. */
  extent: "key" | "word" | "longerThan";
}

export interface CreditedRun extends Postings {
  run: KeyRun;
}

/** Any one of some words: a word's forms, the words with a prefix, or those that a typo may stand for. */
export class TermQuery extends TextQuery {
  readonly #sources: readonly Source[];
  /** By segment. */
  readonly #runs: (CreditedRun[] | undefined)[] = [];

  constructor(sources: readonly Source[], weighting: Weighting, shared = false) {
    super(weighting, shared);
    this.#sources = sources;
  }

  postings({ number, segment }: SegmentReader): readonly CreditedRun[] {
    this.#runs[number] ??= lookUp(this.#sources, segment.dictionary);
    return this.#runs[number];
  }

  /** Their ordinals; or undefined if there are more than `most`. */
  keys(reader: SegmentReader, most: number): number[] | undefined {
    const keys: number[] = [];
    for (const { run } of this.postings(reader)) {
      if (keys.length + run.to - run.from > most) return undefined;
      for (let key = run.from; key < run.to; key++) keys.push(run.block.group.firstOrdinal + key);
    }
    return keys;
  }

  cacheKey(reader: SegmentReader): string {
    let key = this.weighting.signature;
    for (const { run, quality, pooled, partial } of this.postings(reader)) {
      key += ` ${run.block.group.firstOrdinal + run.from}+${run.to - run.from}${pooled ? "p" : partial ? "*" : "q"}${quality}`;
    }
    return key;
  }
}

function lookUp(sources: readonly Source[], dictionary: Dictionary): CreditedRun[] {
  const runs: CreditedRun[] = [];
  for (const { text, extent, quality, pooled } of sources) {
    for (const run of dictionary[extent](text))
      runs.push({ run, data: postingsOf(run), quality, pooled, partial: extent === "longerThan" });
  }
  return runs;
}

/** Fewer bytes of postings than one for so many documents are read again in about the time it takes to clear a bitmap. */
const CACHED_FROM_SHARE = 1 / 32;
const CACHED_FROM_BYTES = 1_024;

/** What is made of short postings is not kept, so that the cache holds only the few lists that are slow to make. */
export function isWorthCaching(postings: readonly Postings[], { size }: SegmentReader): boolean {
  return bytesOf(postings) >= Math.max(CACHED_FROM_BYTES, size * CACHED_FROM_SHARE);
}

export function bytesOf(postings: readonly Postings[]): number {
  return postings.reduce((sum, { data }) => sum + lengthOf(data), 0);
}

export function lengthOf(data: Postings["data"]): number {
  return data instanceof Uint8Array ? data.length : data[1];
}

/** Copies postings to the workspace's first free address, where they stay until the next thing is put there. */
export function load(data: Postings["data"], { segment }: SegmentReader, space: Workspace): number {
  const at = space.reserve(lengthOf(data));
  if (data instanceof Uint8Array) space.bytes.set(data, at);
  else segment.stream.copy(data, space.bytes, at);
  space.top = at;
  return at;
}
