import { flat, flatMap } from "../../core/lists.ts";
import type { Clause } from "../clause.ts";
import { interpret } from "../interpret.ts";
import { inverseFrequency, STOP_WORD_SHARE } from "../ranking.ts";
import { withCompoundsSplit } from "./compounds.ts";
import type { QueryContext } from "./expansions.ts";
import { ask, type Inquiry, together } from "./inquiry.ts";
import { type Mode, relaxes, required } from "./match-mode.ts";
import type { Plan, QueryTerm, Requirement } from "./plan.ts";
import { stopPhrases } from "./stop-phrases.ts";
import { readTerm, type TermClause, withNearMisses, withRespacing, withStart } from "./terms.ts";

/** A query whose words and phrases are tied to one index's vocabulary. */
export class BoundQuery {
  readonly context: QueryContext;
  readonly #clause: Clause;
  readonly #slots: readonly (readonly TermClause[])[];
  readonly #terms: ReadonlyMap<TermClause, QueryTerm>;
  readonly #documents: number;
  #allWords: Requirement | undefined;

  static *read(context: QueryContext): Inquiry<BoundQuery> {
    const clause = yield* withCompoundsSplit(interpret(context.target, context.analyzer, context.languages), context);
    const slots = slotsOf(clause);
    const clauses = termClauses(clause);
    const read = yield* together(clauses.map((one) => readTerm(one, isEarlier(one, slots), context)));
    const terms = new Map(clauses.map((one, n) => [one, read[n]]));
    if (slots.every((slot) => slot.length === 1)) {
      for (const [one, term] of yield* stopPhrases(flat(slots), terms, context)) terms.set(one, term);
    }
    const documents = slots.length > 0 ? (yield* ask({ ask: "docFreqs", expansions: [] })).documents : 0;
    return new BoundQuery(context, clause, slots, terms, documents);
  }

  private constructor(
    context: QueryContext,
    clause: Clause,
    slots: readonly (readonly TermClause[])[],
    terms: ReadonlyMap<TermClause, QueryTerm>,
    documents: number,
  ) {
    this.context = context;
    this.#clause = clause;
    this.#slots = slots;
    this.#terms = terms;
    this.#documents = documents;
  }

  /** Whether ANY could match more than ALL. */
  get relaxes(): boolean {
    return relaxes(this.#clause);
  }

  /** Those that score. */
  get terms(): QueryTerm[] {
    return flat(this.#slots).map((clause) => this.#term(clause));
  }

  /** The same object each time, by which an engine may remember what it matched. */
  get allWords(): Requirement {
    this.#allWords ??= this.requirement("ALL");
    return this.#allWords;
  }

  requirement(mode: Mode, typos = true): Requirement {
    return this.#bind(required(this.#clause, mode), typos);
  }

  /** With words that may lack their spaces. The same query when there are none. */
  withRespacings(): Inquiry<BoundQuery> {
    return this.#widened((term, clause) => withRespacing(term, clause, this.context));
  }

  /** With words that may be cut short. The same query when there are none. */
  withStarts(): Inquiry<BoundQuery> {
    return this.#widened((term, clause) => withStart(term, clause, isEarlier(clause, this.#slots), this.context));
  }

  /** With typos for every word. The same query when that adds none. */
  withNearMisses(): Inquiry<BoundQuery> {
    return this.#widened((term, clause) => withNearMisses(term, clause, this.context));
  }

  /** Terms share the score by their rarity, so that scores lie on one scale whatever the query and the index. */
  plan(requirement: Requirement): Plan {
    const slots = this.#slots.map((slot) => slot.map((clause) => this.#term(clause)));
    const terms = flat(slots);
    const rarities = terms.map(
      ({ docFreq, stopWord }) => inverseFrequency(docFreq, this.#documents) * (stopWord ? STOP_WORD_SHARE : 1),
    );
    const sum = rarities.reduce((a, b) => a + b, 0);
    const weights = new Map(terms.map((term, n) => [term, rarities[n] / sum]));
    return { requirement, slots, weights, wordOrder: true, tiers: [], feedback: undefined, complete: undefined };
  }

  *#widened(widen: (term: QueryTerm, clause: TermClause) => Inquiry<QueryTerm>): Inquiry<BoundQuery> {
    const clauses = flat(this.#slots);
    const wider = yield* together(clauses.map((clause) => widen(this.#term(clause), clause)));
    if (wider.every((term, n) => term === this.#term(clauses[n]))) return this;
    const terms = new Map([...this.#terms, ...clauses.map((clause, n) => [clause, wider[n]] as const)]);
    return new BoundQuery(this.context, this.#clause, this.#slots, terms, this.#documents);
  }

  #bind(clause: Clause, typos: boolean): Requirement {
    switch (clause.type) {
      case "word":
      case "phrase": {
        const term = this.#term(clause);
        return { type: "term", term, typos: typos && term.typos.length > 0 };
      }
      case "near":
        return { type: "near", terms: clause.phrases.map((phrase) => this.#term(phrase)), distance: clause.distance };
      case "not":
        return { type: "not", requirement: this.#bind(clause.clause, false) };
      default: {
        const requirements = clause.clauses.map((child) => this.#bind(child, typos));
        return { type: clause.type === "or" ? "or" : "and", requirements };
      }
    }
  }

  #term(clause: TermClause): QueryTerm {
    return this.#terms.get(clause) as QueryTerm;
  }
}

function termClauses(clause: Clause): TermClause[] {
  if (clause.type === "word" || clause.type === "phrase") return [clause];
  if (clause.type === "not") return termClauses(clause.clause);
  return clause.type === "near" ? [...clause.phrases] : flatMap(clause.clauses, termClauses);
}

function slotsOf(clause: Clause): TermClause[][] {
  if (clause.type === "not") return [];
  if (!("clauses" in clause)) return termClauses(clause).map((one) => [one]);
  const slots = flatMap(clause.clauses, slotsOf);
  return clause.type === "or" && slots.length > 0 ? [flat(slots)] : slots;
}

function isEarlier(clause: TermClause, slots: readonly (readonly TermClause[])[]): boolean {
  return !slots.at(-1)?.includes(clause);
}
