/** How many live documents hold the words of the dictionary. */
import type { Term } from "../../engine/index-info.ts";
import { isDerived } from "../../text/token.ts";
import type { Bitmap } from "../bitmap.ts";
import { TopHeap } from "../heap.ts";
import { type Dictionary, type KeyRun, keysOf } from "../segment/dictionary.ts";
import { spellingOf, termOf } from "../segment/term-keys.ts";
import type { SegmentReader } from "../segment-reader.ts";

/** The part of a segment in which words are counted. */
export interface TermScope {
  reader: SegmentReader;
  /** Undefined: every live document. */
  docs?: Bitmap;
  /** Undefined: every field. */
  fields?: readonly string[];
}

export type Lookup = (dictionary: Dictionary) => KeyRun[];

/** Of one term, as far as `commonestTerms` reckons with them. */
const MAX_SPELLINGS = 2;

/** From the dictionary alone. A document counts once for each of the term's spellings that it has. */
export function docFreqOf(term: string, readers: readonly SegmentReader[]): number {
  let docFreq = 0;
  for (const reader of readers) {
    for (const { block, from, to } of reader.segment.dictionary.word(term))
      for (let key = from; key < to; key++) docFreq += reader.docFreq(block, key);
  }
  return docFreq;
}

/** The terms that `lookup` finds, each shown in its most frequent spelling; most frequent first. */
export function countTerms(scopes: readonly TermScope[], lookup: Lookup, { occurrences = false } = {}): Term[] {
  const byKey = new Map<string, { documents: number; occurrences: number }>();
  for (const scope of scopes) {
    const count = keyCounter(scope, occurrences);
    for (const run of lookup(scope.reader.segment.dictionary)) {
      scope.reader.deadline.check();
      const keys = keysOf(run);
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

/** How many terms the segments hold. It merges their sorted keys, and so holds one block of each at a time. */
export function termCount(readers: readonly SegmentReader[]): number {
  let cursors = readers.map(liveTerms).map((terms) => ({ terms, at: terms.next().value }));
  for (let count = 0; ; count++) {
    if (cursors.some(({ at }) => at === undefined)) cursors = cursors.filter(({ at }) => at !== undefined);
    if (cursors.length === 0) return count;
    const least = cursors.reduce((a, b) => ((b.at as string) < (a.at as string) ? b : a)).at;
    for (const cursor of cursors) while (cursor.at === least) cursor.at = cursor.terms.next().value;
  }
}

function* liveTerms(reader: SegmentReader): Generator<string, undefined> {
  const count = keyCounter({ reader }, false);
  for (const run of reader.segment.dictionary.words()) {
    const keys = keysOf(run);
    const terms: string[] = [];
    count(run, (key) => terms.push(termOf(keys[key])));
    yield* terms;
  }
}

/** The first `limit` of `countTerms`, without spelling out the many keys that are too rare to be among them. */
export function commonestTerms(
  scopes: readonly TermScope[],
  lookup: Lookup,
  limit: number,
  options?: { occurrences: boolean },
): Term[] {
  let enough = 0;
  const counted = scopes.flatMap((scope) => {
    const count = keyCounter(scope, false);
    const top = new TopHeap<number>(limit * MAX_SPELLINGS, (a, b) => b - a);
    const runs = lookup(scope.reader.segment.dictionary).map((run) => {
      scope.reader.deadline.check();
      const documents = new Uint32Array(run.to - run.from);
      count(run, (key, docFreq) => {
        documents[key - run.from] = docFreq;
        if (docFreq > (top.last ?? 0) && !isDerived(run.block.key(key))) top.add(docFreq);
      });
      return { run, documents };
    });
    enough = Math.max(enough, top.last ?? 0);
    return runs;
  });

  // A term with `enough` documents has at least this many under one spelling in one scope.
  const least = Math.max(1, enough / (scopes.length * MAX_SPELLINGS));
  const candidates = new Set<string>();
  for (const { run, documents } of counted) {
    for (let n = 0; n < documents.length; n++)
      if (documents[n] >= least) candidates.add(termOf(run.block.key(run.from + n)));
  }
  return countTerms(scopes, (dictionary) => [...candidates].flatMap((term) => dictionary.word(term)), options).slice(
    0,
    limit,
  );
}

export function startingWith(prefix: string): Lookup {
  return (dictionary) => (prefix === "" ? [...dictionary.words()] : dictionary.startingWith(prefix));
}

type Visit = (key: number, documents: number, occurrences: number) => void;

/** Visits the keys of a run that the scope holds. Reads postings only if the dictionary's own counts will not do. */
function keyCounter(scope: TermScope, occurrences: boolean): (run: KeyRun, visit: Visit) => void {
  const { reader, docs = reader.live, fields } = scope;
  const { segment } = reader;
  const counted = segment.directory.fields.map(({ name, tokens }) => tokens === 0 || (fields?.includes(name) ?? true));
  if (!occurrences && docs.count === reader.live.count && !counted.includes(false)) {
    return ({ block, from, to }, visit) => {
      for (let key = from; key < to; key++) {
        const docFreq = reader.docFreq(block, key);
        if (docFreq > 0) visit(key, docFreq, 0);
      }
    };
  }
  return (run, visit) => {
    const entry = segment.dictionary.postings(run);
    for (let key = run.from; key < run.to; key++) {
      let docFreq = 0;
      let frequency = 0;
      for (let previous = -1; entry.next(); ) {
        if (!counted[entry.field] || !docs.has(entry.doc)) continue;
        if (entry.doc !== previous) docFreq++;
        previous = entry.doc;
        frequency += entry.frequency;
      }
      if (docFreq > 0) visit(key, docFreq, frequency);
    }
  };
}
