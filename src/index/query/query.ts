import type { DocumentRef } from "../../engine/search/plan.ts";
import { Bitmap } from "../bitmap.ts";
import type { SegmentReader } from "../segment-reader.ts";

/** Decides which documents match, exactly, and computes no score. */
export interface Query {
  /** Whether it tests documents one by one, so that a conjunction should ask it last. */
  readonly costly: boolean;
  /** Those of `among` that match. */
  docs(reader: SegmentReader, among: Bitmap): Bitmap;
}

/** With no clauses, it matches everything. */
export function allOf(clauses: readonly Query[]): Query {
  if (clauses.length === 1) return clauses[0];
  const ordered = clauses.filter(({ costly }) => !costly).concat(clauses.filter(({ costly }) => costly));
  return {
    costly: clauses.some(({ costly }) => costly),
    docs: (reader, among) => ordered.reduce((rest, clause) => clause.docs(reader, rest), among),
  };
}

/** With no clauses, it matches nothing. */
export function anyOf(clauses: readonly Query[]): Query {
  if (clauses.length === 1) return clauses[0];
  const costly = clauses.some((clause) => clause.costly);
  return {
    costly,
    docs(reader, among) {
      reader.deadline.check();
      // Whole sets are joined first and narrowed once.
      return reader.none.or(clauses.map((clause) => clause.docs(reader, costly ? among : reader.all))).and(among);
    },
  };
}

export function not(clause: Query): Query {
  return { costly: clause.costly, docs: (reader, among) => among.andNot(clause.docs(reader, among)) };
}

const DOCS_PER_SEGMENT = 2 ** 32;

/** A document's name for the length of one search. */
export function refOf(reader: SegmentReader, doc: number): DocumentRef {
  return reader.number * DOCS_PER_SEGMENT + doc;
}

export function referredTo(refs: readonly DocumentRef[]): Query {
  return {
    costly: false,
    docs(reader, among) {
      const docs = refs.map((ref) => Number(ref) - reader.number * DOCS_PER_SEGMENT);
      const own = docs.filter((doc) => doc >= 0 && doc < reader.size && among.has(doc));
      return own.length > 0 ? Bitmap.of(own, reader.size) : reader.none;
    },
  };
}
