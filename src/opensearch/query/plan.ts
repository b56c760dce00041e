import type { Clause, NearClause, PhraseClause, WordClause } from "../../engine/clause.ts";
import { interpret } from "../../engine/interpret.ts";
import { inverseFrequency, STOP_WORD_SHARE } from "../../engine/ranking.ts";
import { type Mode, relaxes, required } from "../../engine/search/match-mode.ts";
import type { QueryNode } from "../../query/tree.ts";
import { phraseText, VALUE_START } from "../mapping/text.ts";
import type { Dsl } from "../services/searching.ts";
import { allOf, anyOf, EVERYTHING, not } from "./dsl.ts";
import { type Leaf, readLeaf } from "./leaf.ts";
import type { Terrain } from "./terrain.ts";

interface Matching {
  typos: boolean;
  /** Whether the one field of all words may stand in for the searched fields. */
  merged: boolean;
}

/** As many as OpenSearch allows by default. */
const MAX_NEAR_EXPANSIONS = 1_024;

/** A query's clauses tied to one index's vocabulary. */
export class Plan {
  readonly terrain: Terrain;
  /** The words and phrases that score, by their places in the query. Alternatives share one. */
  readonly slots: readonly (readonly Leaf[])[];
  /** Each one's share of the score, by its rarity. Scores then lie on one scale, whatever the query and the index. */
  readonly weights = new Map<Leaf, number>();
  readonly #clause: Clause;
  readonly #leaves: ReadonlyMap<Clause, Leaf>;

  static async of(terrain: Terrain, tree: QueryNode = terrain.target.tree, forgiving = true): Promise<Plan> {
    const { reader, target, analyzer, languages } = terrain;
    const clause = interpret(
      { ...target, tree, typos: forgiving ? target.typos : { ...target.typos, enabled: false } },
      analyzer,
      languages,
    );
    // A word that comes twice is one leaf.
    const alike = new Map<string, Promise<Leaf>>();
    const read = async (leaf: WordClause | PhraseClause): Promise<[Clause, Leaf]> => {
      const key = JSON.stringify(leaf);
      const reading = alike.get(key) ?? readLeaf(leaf, terrain);
      alike.set(key, reading);
      return [leaf, await reading];
    };
    const clauses = leafClauses(clause);
    const documents = clauses.length > 0 ? reader.count(target.index, EVERYTHING) : 0;
    const [leaves, count] = await Promise.all([Promise.all(clauses.map(read)), documents]);
    return new Plan(terrain, clause, new Map(leaves), count);
  }

  private constructor(terrain: Terrain, clause: Clause, leaves: ReadonlyMap<Clause, Leaf>, documents: number) {
    this.terrain = terrain;
    this.#clause = clause;
    this.#leaves = leaves;
    this.slots = this.#slotsOf(clause);
    const rarity = ({ holders, optional }: Leaf): number =>
      inverseFrequency(holders, documents) * (optional ? STOP_WORD_SHARE : 1);
    const sum = this.slots.flat().reduce((total, leaf) => total + rarity(leaf), 0);
    for (const leaf of this.slots.flat()) this.weights.set(leaf, (this.weights.get(leaf) ?? 0) + rarity(leaf) / sum);
  }

  /** Whether ANY could match more than ALL. */
  get relaxes(): boolean {
    return relaxes(this.#clause);
  }

  /** Which documents match, with no score. */
  filter(mode: Mode, how: Matching): Dsl {
    return this.#filter(required(this.#clause, mode), how);
  }

  #filter(clause: Clause, how: Matching): Dsl {
    switch (clause.type) {
      case "word":
      case "phrase": {
        const { sound, slips } = this.#leaf(clause);
        return this.terrain.matching(how.typos ? [...sound, ...slips] : sound, how.merged);
      }
      case "near":
        return this.#near(clause, how.merged);
      case "not":
        return not(this.#filter(clause.clause, how));
      default:
        return (clause.type === "or" ? anyOf : allOf)(clause.clauses.map((child) => this.#filter(child, how)));
    }
  }

  #near({ phrases, distance }: NearClause, merged: boolean): Dsl {
    const fields = this.terrain
      .fields()
      .filter(({ name }) => phrases.every(({ fields }) => fields?.includes(name) ?? true));
    const filter = { not_containing: { match: { query: VALUE_START } } };
    const all_of = { intervals: phrases.map(intervalOf), max_gaps: distance, mode: "unordered_no_overlap", filter };
    return anyOf(this.terrain.tokenFields(fields, merged).map(({ name }) => ({ intervals: { [name]: { all_of } } })));
  }

  #slotsOf(clause: Clause): Leaf[][] {
    if (clause.type === "not") return [];
    if (!("clauses" in clause)) return leafClauses(clause).map((leaf) => [this.#leaf(leaf)]);
    const slots = clause.clauses.flatMap((child) => this.#slotsOf(child));
    return clause.type === "or" && slots.length > 0 ? [slots.flat()] : slots;
  }

  #leaf(clause: Clause): Leaf {
    return this.#leaves.get(clause) as Leaf;
  }
}

function intervalOf({ terms, prefix }: PhraseClause): Dsl {
  const inARow = { mode: "ordered", max_gaps: 0 };
  if (!prefix) return { match: { query: phraseText(terms), ...inARow } };
  const pattern = `${terms[terms.length - 1].replace(/[*?\\]/g, "\\$&")}*`;
  const whole = terms.slice(0, -1).map((query) => ({ match: { query } }));
  return {
    all_of: {
      intervals: [...whole, { wildcard: { pattern, analyzer: "keyword", max_expansions: MAX_NEAR_EXPANSIONS } }],
      ...inARow,
    },
  };
}

function leafClauses(clause: Clause): (WordClause | PhraseClause)[] {
  if (clause.type === "word" || clause.type === "phrase") return [clause];
  if (clause.type === "not") return leafClauses(clause.clause);
  return clause.type === "near" ? [...clause.phrases] : clause.clauses.flatMap(leafClauses);
}
