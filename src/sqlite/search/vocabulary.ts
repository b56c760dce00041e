/** How many live documents hold the words of the dictionary. */
import type { Term } from "../../engine/index-info.ts";
import { isDerived } from "../../text/token.ts";
import { Bitmap } from "../segment/bitmap.ts";
import { type Dictionary, type KeyRun, keysOf } from "../segment/dictionary.ts";
import { spellingOf, termOf } from "../segment/term-keys.ts";
import { UintList } from "../segment/uint-list.ts";
import { TopHeap } from "./heap.ts";
import type { Shard } from "./shard.ts";

/** The part of a shard in which words are counted. */
export interface Corner {
  shard: Shard;
  /** Undefined: every live document. */
  docs?: Uint32Array;
  /** Undefined: every field. */
  fields?: readonly string[];
}

export type Lookup = (dictionary: Dictionary) => KeyRun[];

/** Of one term, as far as `commonestTerms` reckons with them. */
const MAX_SPELLINGS = 2;

export function documentsWith(term: string, shards: readonly Shard[]): number {
  let documents = 0;
  for (const shard of shards) {
    const { dictionary, shelf } = shard.segment;
    const runs = dictionary.word(term);
    if (shard.deleted && runs.length > 0) {
      const key = `holders ${term}`;
      documents += shard.live(
        key,
        shelf.get(key, () => holdersOf(runs, dictionary)),
      ).length;
    } else {
      for (const { block, from, to } of runs) for (let key = from; key < to; key++) documents += block.documents[key];
    }
  }
  return documents;
}

/** A document comes once for each of the keys that it has. */
function holdersOf(runs: readonly KeyRun[], dictionary: Dictionary): Uint32Array {
  const holders = new UintList();
  for (const run of runs) {
    const entries = dictionary.entries(run);
    for (let n = 0; n < entries.count; n++) if (!entries.continues(n)) holders.push(entries.docs[n]);
  }
  return holders.view().slice();
}

/** The terms that `lookup` finds, each shown in its most frequent spelling; most frequent first. */
export function countTerms(corners: readonly Corner[], lookup: Lookup, { occurrences = false } = {}): Term[] {
  const byKey = new Map<string, { documents: number; occurrences: number }>();
  for (const corner of corners) {
    const count = keyCounter(corner, occurrences);
    for (const run of lookup(corner.shard.segment.dictionary)) {
      corner.shard.deadline.check();
      const keys = keysOf([run]);
      count(run, (key, documents, occurrences) => {
        if (isDerived(keys[key - run.from])) return;
        const sum = byKey.get(keys[key - run.from]) ?? { documents: 0, occurrences: 0 };
        byKey.set(keys[key - run.from], {
          documents: sum.documents + documents,
          occurrences: sum.occurrences + occurrences,
        });
      });
    }
  }

  const terms = new Map<string, Term>();
  for (const [key, counts] of [...byKey].sort(
    ([a, ofA], [b, ofB]) => ofB.documents - ofA.documents || (a < b ? -1 : 1),
  )) {
    const term = terms.get(termOf(key)) ?? { term: termOf(key), text: spellingOf(key), documents: 0, occurrences: 0 };
    term.documents += counts.documents;
    term.occurrences += counts.occurrences;
    terms.set(term.term, term);
  }
  return [...terms.values()].sort((a, b) => b.documents - a.documents || (a.term < b.term ? -1 : 1));
}

/** How many terms the shards hold. It merges their sorted keys, and so holds one block of each at a time. */
export function termCount(shards: readonly Shard[]): number {
  let cursors = shards.map(liveTerms).map((terms) => ({ terms, at: terms.next().value }));
  for (let count = 0; ; count++) {
    if (cursors.some(({ at }) => at === undefined)) cursors = cursors.filter(({ at }) => at !== undefined);
    if (cursors.length === 0) return count;
    const least = cursors.reduce((a, b) => ((b.at as string) < (a.at as string) ? b : a)).at;
    for (const cursor of cursors) while (cursor.at === least) cursor.at = cursor.terms.next().value;
  }
}

function* liveTerms(shard: Shard): Generator<string, undefined> {
  const count = keyCounter({ shard }, false);
  for (const block of shard.segment.dictionary.blocks("words")) {
    const keys = block.trie.keys();
    const terms: string[] = [];
    count({ block, from: 0, to: block.size }, (key) => terms.push(termOf(keys[key])));
    yield* terms;
  }
}

/** The first `limit` of `countTerms`, without spelling out the many keys that are too rare to be among them. */
export function commonestTerms(
  corners: readonly Corner[],
  lookup: Lookup,
  limit: number,
  options?: { occurrences: boolean },
): Term[] {
  let enough = 0;
  const counted = corners.flatMap((corner) => {
    const count = keyCounter(corner, false);
    const top = new TopHeap<number>(limit * MAX_SPELLINGS, (a, b) => b - a);
    const runs = lookup(corner.shard.segment.dictionary).map((run) => {
      corner.shard.deadline.check();
      const documents = new Uint32Array(run.to - run.from);
      count(run, (key, holders) => {
        documents[key - run.from] = holders;
        if (holders > (top.last ?? 0) && !isDerived(run.block.key(key))) top.add(holders);
      });
      return { run, documents };
    });
    enough = Math.max(enough, top.last ?? 0);
    return runs;
  });

  // A term with `enough` documents has at least this many under one spelling in one corner.
  const least = Math.max(1, enough / (corners.length * MAX_SPELLINGS));
  const candidates = new Set<string>();
  for (const { run, documents } of counted) {
    for (let n = 0; n < documents.length; n++)
      if (documents[n] >= least) candidates.add(termOf(run.block.key(run.from + n)));
  }
  return countTerms(corners, (dictionary) => [...candidates].flatMap((term) => dictionary.word(term)), options).slice(
    0,
    limit,
  );
}

export function startingWith(prefix: string): Lookup {
  return (dictionary) =>
    prefix === ""
      ? Array.from(dictionary.blocks("words"), (block) => ({ block, from: 0, to: block.size }))
      : dictionary.startingWith(prefix);
}

type Visit = (key: number, documents: number, occurrences: number) => void;

/** Visits the keys of a run that the corner holds. Reads postings only if the dictionary's own counts will not do. */
function keyCounter({ shard, docs, fields }: Corner, occurrences: boolean): (run: KeyRun, visit: Visit) => void {
  const { segment, deleted } = shard;
  const counted = segment.directory.fields.map(({ name, tokens }) => tokens === 0 || (fields?.includes(name) ?? true));
  const allowed = docs && docs.length < segment.size ? Bitmap.of(docs, segment.size) : undefined;
  if (!occurrences && !deleted && !allowed && !counted.includes(false)) {
    return ({ block, from, to }, visit) => {
      for (let key = from; key < to; key++) visit(key, block.documents[key], 0);
    };
  }
  return (run, visit) => {
    const entries = segment.dictionary.entries(run);
    for (let key = run.from; key < run.to; key++) {
      let holders = 0;
      let frequency = 0;
      for (let n = entries.starts[key - run.from], previous = -1; n < entries.starts[key - run.from + 1]; n++) {
        const doc = entries.docs[n];
        if (!counted[entries.field(n)] || (allowed ? !allowed.has(doc) : deleted?.has(doc))) continue;
        if (doc !== previous) holders++;
        previous = doc;
        frequency += entries.frequencies[n];
      }
      if (holders > 0) visit(key, holders, frequency);
    }
  };
}
