import {
  type DocumentNode,
  type GraphQLError,
  type GraphQLSchema,
  parse,
  Source,
  type ValidationRule,
  validate,
} from "graphql";
import { LRUCache } from "lru-cache";
import type { Limits } from "../../core/limits.ts";
import type { RequestLimits } from "../options.ts";
import { checkTokens } from "./input-limits.ts";
import { checkSelections } from "./selection-limits.ts";

/** In characters of GraphQL, each of which takes some 50 bytes once parsed. */
const CAPACITY = 400_000;
const CHARACTERS_PER_SELECTION = 20;
/** Locating an error rereads the text, so in a longer one many errors could take seconds. */
const LONGEST_LOCATED = 10_000;
const MOST_VALIDATION_ERRORS = 20;

/** Parses each text once, and refuses one that would be costly to parse, validate or run. */
export class Documents {
  readonly #parsed = new LRUCache<string, DocumentNode>({ maxSize: CAPACITY, maxEntrySize: CAPACITY / 4 });
  readonly #limits: RequestLimits;
  readonly #engineLimits: Limits;

  constructor(limits: RequestLimits, engineLimits: Limits) {
    this.#limits = limits;
    this.#engineLimits = engineLimits;
  }

  /** A plugin may bring a `parser` of its own. */
  parse(text: string, parser = parse): DocumentNode {
    const known = this.#parsed.get(text);
    if (known) return known;
    checkTokens(new Source(text), this.#limits.maxTokens, this.#engineLimits);
    const document = parser(text, { noLocation: text.length > LONGEST_LOCATED });
    const selections = checkSelections(document, this.#limits);
    this.#parsed.set(text, document, { size: text.length + CHARACTERS_PER_SELECTION * selections });
    return document;
  }
}

export function validateBriefly(
  schema: GraphQLSchema,
  document: DocumentNode,
  rules?: readonly ValidationRule[],
): readonly GraphQLError[] {
  return validate(schema, document, rules, { maxErrors: MOST_VALIDATION_ERRORS });
}
