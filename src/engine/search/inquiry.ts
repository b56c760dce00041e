import type { JsonObject } from "../../core/json.ts";
import { flatMap } from "../../core/lists.ts";
import type { Condition } from "../../query/condition.ts";
import type { QueryNode } from "../../query/tree.ts";
import type { Term } from "../index-info.ts";
import type { SearchTarget } from "../prepared-search.ts";
import type { Hit } from "../search-result.ts";
import type { Vector } from "../vector.ts";
import type { DocumentRef, Expansion, Neighbour, Plan, Requirement } from "./plan.ts";

/**
 * Work that needs facts from an index, written once for both engines: it yields questions and is sent their answers.
 * The embedded engine answers at once, inside one snapshot, and the cluster engine over the network.
 * Every answer counts live documents only.
 */
export type Inquiry<T> = Generator<readonly Question[], T, readonly Answer[]>;

/** With no `target`, it is about the one that the inquiry was started on. */
export type Question = (PlanningQuestion | MeaningQuestion | AssistQuestion) & { target?: SearchTarget };

/** These ignore the request's filter, which must not change what a query means. */
type PlanningQuestion =
  /** How many documents of the whole index have each expansion. The count of its commonest form will do. */
  | { ask: "docFreqs"; expansions: readonly Expansion[] }
  /** The words of the whole index, other than `term`, that the typo algorithm takes it to be a misspelling of. */
  | { ask: "nearTerms"; term: string; edits: number }
  /** The commonest words of the whole index that hold `part` and more. */
  | { ask: "termsHolding"; part: string; limit: number }
  /** How many documents in the scope meet a requirement. The count may stop at `atMost`. */
  | { ask: "matches"; requirement: Requirement; atMost: number }
  /** Those of these documents that exist, in the scope or not. */
  | { ask: "locate"; ids: readonly string[] }
  /** The best documents in the scope, without boosts. The first `read` of them come with their contents. */
  | { ask: "top"; plan: Plan; limit: number; read: number };

/** These are about the vectors that serve the index, and pass over a document that has none yet. */
type MeaningQuestion =
  /** The documents nearest to a vector, best first, of those in the scope that meet the requirement and the filters. */
  | { ask: "nearest"; vector: Vector; requirement: Requirement; filters: readonly Condition[]; limit: number }
  /** The vectors of all the passages of these documents. */
  | { ask: "vectors"; refs: readonly DocumentRef[] };

/** These hold within the target's scope and filters. */
type AssistQuestion =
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
  docFreqs: { documents: number; counts: number[] };
  nearTerms: { term: string; edits: number; docFreq: number }[];
  termsHolding: string[];
  matches: number;
  locate: DocumentRef[];
  top: { ref: DocumentRef; score: number; document?: JsonObject }[];
  nearest: Neighbour[];
  vectors: Vector[];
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
  return (yield [question])[0] as Answers[Q["ask"]];
}

/** Puts an inquiry's questions to one of a search's indexes. */
export function* about<T>(target: SearchTarget, inquiry: Inquiry<T>): Inquiry<T> {
  let step = inquiry.next([]);
  for (; !step.done; step = inquiry.next(yield step.value)) for (const question of step.value) question.target = target;
  return step.value;
}

/** Runs inquiries in step, so that the cluster answers all their questions in one round trip. */
export function* together<T>(inquiries: readonly Inquiry<T>[]): Inquiry<T[]> {
  if (inquiries.length === 1) return [yield* inquiries[0]];
  let steps = inquiries.map((inquiry) => inquiry.next([]));
  while (steps.some(({ done }) => !done)) {
    const answers = yield flatMap(steps, (step) => (step.done ? [] : step.value));
    let taken = 0;
    steps = steps.map((step, n) => {
      if (step.done) return step;
      taken += step.value.length;
      return inquiries[n].next(answers.slice(taken - step.value.length, taken));
    });
  }
  return steps.map(({ value }) => value as T);
}
