import { QUALITY } from "../../../engine/ranking.ts";
import { documentsReadFor } from "../../segment/dictionary.ts";
import { EDGES, Entries, leadOf } from "../../segment/postings.ts";
import { intersect } from "../doc-sets.ts";
import type { Shard } from "../shard.ts";
import { Among } from "./among.ts";
import { fieldOf, flagsOf, type Occurrences, PARTIAL, readOccurrences } from "./occurrences.ts";
import { findPhrase } from "./phrases.ts";
import { type PhraseReading, type Reading, runsIn, type TermReading } from "./reading.ts";
import { type Stretch, tally, type WordList } from "./tally.ts";
import { FieldTable } from "./weighting.ts";

/** Unless reading for a few documents alone is this many times cheaper, the whole is read, since that can be cached. */
const WORTHWHILE_SAVING = 4;

export function wordList(reading: Reading, shard: Shard): WordList {
  return shard.segment.shelf.get(reading.key, () =>
    "words" in reading ? tallyPhrase(reading, shard) : tallyTerms(reading, shard),
  );
}

/** A word list that is right for these documents, and may lack any other. */
export function wordListFor(reading: Reading, shard: Shard, among: Among): WordList {
  return "words" in reading || !isWorthNarrowing(reading, reading.key, shard, among.docs)
    ? wordList(reading, shard)
    : tallyTerms(reading, shard, among);
}

/** Right for `docs`, or without them for every document. */
export function occurrencesOf(reading: Reading, shard: Shard, docs?: Uint32Array): Occurrences {
  if ("words" in reading) return phraseMatches(reading, shard);
  const key = `at ${reading.key}`;
  const holders = wordList(reading, shard).docs;
  if (docs && isWorthNarrowing(reading, key, shard, docs))
    return occurrencesAmong(reading, shard, new Among(intersect(holders, docs), shard.segment));
  return shard.segment.shelf.get(key, () => {
    shard.deadline.check();
    return readOccurrences(reading, holders, shard.segment);
  });
}

export function liveDocs(reading: Reading, shard: Shard): Uint32Array {
  return shard.live(reading.key, wordList(reading, shard).docs);
}

/** At least as many as the reading's documents, from the dictionary alone. No key counts for more than `most`. */
export function estimate(reading: Reading, { segment }: Shard, most = segment.size): number {
  if ("words" in reading) return segment.size;
  let documents = 0;
  for (const { run } of runsIn(reading, segment))
    for (let key = run.from; key < run.to; key++) documents += Math.min(run.block.documents[key], most);
  return documents;
}

function isWorthNarrowing(reading: TermReading, key: string, shard: Shard, docs: Uint32Array): boolean {
  if (shard.segment.shelf.has(key)) return false;
  return estimate(reading, shard, documentsReadFor(docs.length)) * WORTHWHILE_SAVING < estimate(reading, shard);
}

function occurrencesAmong(reading: TermReading, { segment, deadline }: Shard, among: Among): Occurrences {
  deadline.check();
  return readOccurrences(reading, among.docs, segment, among);
}

const entries = new Entries();

function tallyTerms(reading: TermReading, { segment, deadline }: Shard, among?: Among): WordList {
  deadline.check();
  const { dictionary } = segment;
  const table = FieldTable.of(reading.weighting, segment);
  entries.clear();
  const stretches = runsIn(reading, segment).map(({ run, source }): Stretch => {
    const from = entries.count;
    for (const part of dictionary.narrowed(run, among?.docs)) dictionary.entries(part, entries);
    if (among || !table.whole) entries.keep(from, table.weights, among?.bitmap);
    return { source, end: entries.count };
  });
  return tally(entries, stretches, table, segment.size);
}

/** Each occurrence of the phrase is an entry. Those that end in a longer word count as a prefix does. */
function tallyPhrase(reading: PhraseReading, shard: Shard): WordList {
  const { docs, starts, packed } = phraseMatches(reading, shard);
  const { quality } = reading;
  const stretchOf = (partial: number, source: Stretch["source"]): Stretch => {
    for (let n = 0; n < docs.length; n++) {
      for (let at = starts[n]; at < starts[n + 1]; at++) {
        const flags = flagsOf(packed[at]);
        if ((flags & PARTIAL) === partial) entries.push(docs[n], fieldOf(packed[at]), leadOf(flags & EDGES));
      }
    }
    return { source, end: entries.count };
  };
  entries.clear();
  const stretches = [
    stretchOf(0, { extent: "word", quality, pooled: true }),
    stretchOf(PARTIAL, { extent: "longer", quality: quality * QUALITY.prefix, pooled: true }),
  ];
  return tally(entries, stretches, FieldTable.of(reading.weighting, shard.segment), shard.segment.size);
}

function phraseMatches(reading: PhraseReading, shard: Shard): Occurrences {
  return shard.segment.shelf.get(`at ${reading.key}`, () => {
    const candidates = holdersOfAll(reading.words, shard);
    if (candidates.length === 0) return findPhrase(reading, candidates, []);
    const among = new Among(candidates, shard.segment);
    const occurrences = reading.words.map((word) => occurrencesAmong(word, shard, among));
    return findPhrase(reading, candidates, occurrences);
  });
}

/** Only the rarest word is read whole: the other half of a split word is often among the commonest. */
function holdersOfAll(words: readonly TermReading[], shard: Shard): Uint32Array {
  const [rarest, ...others] = words.toSorted((a, b) => estimate(a, shard) - estimate(b, shard));
  let { docs } = wordList(rarest, shard);
  for (const word of others) {
    if (docs.length === 0) break;
    docs = shard.segment.shelf.has(word.key)
      ? intersect(docs, wordList(word, shard).docs)
      : tallyTerms(word, shard, new Among(docs, shard.segment)).docs;
  }
  return docs;
}
