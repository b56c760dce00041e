import type { QueryNode } from "../../query/tree.ts";
import type { Term } from "../index-info.ts";
import type { Hit } from "../search-result.ts";

/**
 * Work that needs facts from an index, written once for both engines: it yields questions and is sent their answers.
 * The embedded engine answers at once, inside one snapshot, and the cluster engine over the network.
 * Every answer counts live documents only, within the target's scope and filters.
 */
export type Inquiry<T> = Generator<readonly Question[], T, readonly Answer[]>;

export type Question =
  /** How many documents match all the words, with stems but no typos; with `typos`, the total of a search. */
  | { ask: "count"; tree: QueryNode; typos?: boolean }
  /** The best documents that match all the words, as a search finds them. */
  | { ask: "hits"; tree: QueryNode; limit: number }
  /** The words of the searched fields within `edits` of `term`, itself included. */
  | { ask: "neighbours"; term: string; edits: number }
  /** The words that start with `prefix` in the most documents that match `among`. */
  | { ask: "completions"; prefix: string; among: QueryNode; limit: number }
  /** How many documents of the whole index hold each term. This alone ignores scope and filters. */
  | { ask: "frequencies"; terms: readonly string[] };

export interface Answers {
  count: number;
  hits: Hit[];
  neighbours: Pick<Term, "term" | "text" | "documents">[];
  completions: Pick<Term, "term" | "text" | "documents">[];
  frequencies: { documents: number; counts: number[] };
}

export type Answer = Answers[keyof Answers];

export function* askAll<Q extends Question>(questions: readonly Q[]): Inquiry<Answers[Q["ask"]][]> {
  return (yield questions) as Answers[Q["ask"]][];
}

export function* ask<Q extends Question>(question: Q): Inquiry<Answers[Q["ask"]]> {
  const [answer] = yield* askAll([question]);
  return answer;
}
