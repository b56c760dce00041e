import { GraphQLError, Lexer, Source, type Token, TokenKind } from "graphql";
import { LRUCache } from "lru-cache";
import { prefixOfRootField, prefixOfType } from "./typed/naming.ts";

/** In characters of GraphQL. */
const CAPACITY = 1_000_000;
/** Far more than a request may have, so that a longer one is not read to its end before it is refused. */
const MOST_TOKENS = 500_000;

/** Fields that describe every index. */
const WHOLE_SCHEMA = new Set(["__schema", "_service"]);
/** Fields that are told a type's name in an argument. */
const TYPE_TAKERS = new Set(["node", "_entities", "__type"]);
/** Types whose members come from every index. */
const COMMON_TYPES = new Set(["Query", "Subscription", "Node", "SiftqlNode", "_Entity"]);

interface Reading {
  prefixes: string[];
  /** Of those in WHOLE_SCHEMA and TYPE_TAKERS. */
  fields: Set<string>;
  strings: string[];
}

/** Finds the indexes whose types an operation needs, before there is a schema to validate it with. One too many is harmless. */
export class Mentions {
  readonly #readings = new LRUCache<string, Reading>({ maxSize: CAPACITY, maxEntrySize: CAPACITY / 8 });

  /** The indexes' prefixes, such as `BlogPosts`. */
  of(query: string, variables: unknown): readonly string[] | "all" {
    const { prefixes, fields, strings } = this.#readings.get(query) ?? this.#read(query);
    if (fields.size === 0) return prefixes;
    if ([...fields].some((field) => WHOLE_SCHEMA.has(field))) return "all";
    const given = JSON.stringify([strings, variables]).matchAll(/"([A-Z_]\w*)[":]/g);
    const types = [...new Set(Array.from(given, ([, name]) => name))];
    if (fields.has("__type") && types.some((name) => COMMON_TYPES.has(name))) return "all";
    return [...prefixes, ...types.flatMap((name) => prefixOfType(name) ?? [])];
  }

  #read(query: string): Reading {
    const names = new Set<string>();
    const strings: string[] = [];
    for (const { kind, value } of tokensOf(query)) {
      if (kind === TokenKind.NAME) names.add(value);
      else if (kind === TokenKind.STRING || kind === TokenKind.BLOCK_STRING) strings.push(value);
    }
    const prefixes = [...names].flatMap((name) => prefixOfRootField(name) ?? prefixOfType(name) ?? []);
    const fields = new Set([...WHOLE_SCHEMA, ...TYPE_TAKERS].filter((field) => names.has(field)));
    const reading = { prefixes, fields, strings: fields.size > 0 ? strings : [] };
    this.#readings.set(query, reading, { size: query.length + 1 });
    return reading;
  }
}

/** As far as the first syntax error, which the parser reports. */
function* tokensOf(query: string): Generator<Token> {
  const lexer = new Lexer(new Source(query));
  try {
    for (let count = 0; count < MOST_TOKENS && lexer.advance().kind !== TokenKind.EOF; count++) yield lexer.token;
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw error;
  }
}
