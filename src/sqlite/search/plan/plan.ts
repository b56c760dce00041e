import type { Clause } from "../../../engine/clause.ts";
import { inverseFrequency, STOP_WORD_SHARE } from "../../../engine/ranking.ts";
import { type Mode, relaxes, required } from "../../../engine/search/match-mode.ts";
import type { Pattern } from "../../../text/token.ts";
import type { Leaf } from "./leaf.ts";
import { readPhrase, readWord, type WordSources } from "./word-reader.ts";

/** What a document must satisfy. An empty `and` holds, and an empty `or` does not. */
export type Requirement =
  | { type: "leaf"; leaf: Leaf }
  | { type: "near"; leaves: readonly Leaf[]; distance: number }
  | { type: "not"; requirement: Requirement }
  | { type: "and" | "or"; requirements: readonly Requirement[] };

/** A query's clauses tied to one index's vocabulary. */
export class Plan {
  /** The words and phrases that score, in the order they were typed. */
  readonly leaves: readonly Leaf[];
  /** The same by their places in the query, where alternatives share one. */
  readonly slots: readonly (readonly Leaf[])[];
  readonly #clause: Clause;
  readonly #from: WordSources;
  readonly #requirements: Partial<Record<Mode, Requirement>> = {};
  readonly #leafOf = new Map<Clause, Leaf>();

  constructor(clause: Clause, from: WordSources) {
    this.#clause = clause;
    this.#from = from;
    this.slots = this.#slotsOf(clause);
    this.leaves = this.slots.flat();
  }

  /** Whether ANY could match more than ALL. */
  get relaxes(): boolean {
    return relaxes(this.#clause);
  }

  requirement(mode: Mode): Requirement {
    this.#requirements[mode] ??= this.#bind(required(this.#clause, mode));
    return this.#requirements[mode];
  }

  /** Shares the score among the leaves by their rarity. Scores then lie on one scale, whatever the query and index. */
  weigh(documents: number): void {
    const rarities = this.leaves.map(
      (leaf) => inverseFrequency(leaf.holders, documents) * (leaf.optional ? STOP_WORD_SHARE : 1),
    );
    const sum = rarities.reduce((a, b) => a + b, 0);
    for (const [n, leaf] of this.leaves.entries()) leaf.weight = rarities[n] / sum;
  }

  patterns(): Pattern[] {
    return this.leaves.flatMap(({ sound, typosSoFar, optional, weight }, word) =>
      [...sound.forms, ...typosSoFar.forms].map(({ terms, kind, extent, fields, atStart = false }) => {
        return {
          word,
          terms,
          kind,
          extent,
          fields,
          atStart,
          weight: optional ? 0 : Math.max(weight, MIN_SHOWN_WEIGHT),
        };
      }),
    );
  }

  #bind(clause: Clause): Requirement {
    switch (clause.type) {
      case "word":
      case "phrase":
        return { type: "leaf", leaf: this.#leaf(clause) };
      case "near":
        return { type: "near", leaves: clause.phrases.map((phrase) => this.#leaf(phrase)), distance: clause.distance };
      case "not":
        return { type: "not", requirement: this.#bind(clause.clause) };
      default:
        return {
          type: clause.type === "or" ? "or" : "and",
          requirements: clause.clauses.map((child) => this.#bind(child)),
        };
    }
  }

  #slotsOf(clause: Clause): Leaf[][] {
    switch (clause.type) {
      case "word":
      case "phrase":
        return [[this.#leaf(clause)]];
      case "near":
        return clause.phrases.map((phrase) => [this.#leaf(phrase)]);
      case "not":
        return [];
      case "or": {
        const alternatives = clause.clauses.flatMap((child) => this.#slotsOf(child).flat());
        return alternatives.length > 0 ? [alternatives] : [];
      }
      default:
        return clause.clauses.flatMap((child) => this.#slotsOf(child));
    }
  }

  #leaf(clause: Clause & { type: "word" | "phrase" }): Leaf {
    const leaf =
      this.#leafOf.get(clause) ??
      (clause.type === "word" ? readWord(clause, this.#from) : readPhrase(clause, this.#from));
    this.#leafOf.set(clause, leaf);
    return leaf;
  }
}

/** However common a word is, it is no stop word to the highlighter. */
const MIN_SHOWN_WEIGHT = 0.05;
