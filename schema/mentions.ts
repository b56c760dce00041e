import { GraphQLError, Lexer, Source, type Token, TokenKind } from "graphql";
import { LRUCache } from "lru-cache";
import { prefixOfRootField, prefixOfType } from "./typed/naming.ts";

/** The size of the cache, in characters of the operations' text. */
const CAPACITY = 1_000_000;
/** Far more than a request may have, so that a longer one is not read to its end before it is refused. */
const MOST_TOKENS = 500_000;

/** Fields that describe every index. */
const WHOLE_SCHEMA = new Set(["__schema", "_service"]);
/** Fields that take a type's name in an argument. */
const TAKES_TYPE_NAME = new Set(["node", "_entities", "__type"]);
/** Types whose members come from every index. */
const COMMON_TYPES = new Set(["Query", "Subscription", "Node", "SiftqlNode", "_Entity"]);

interface Scan {
  prefixes: string[];
  /** The fields of WHOLE_SCHEMA and TAKES_TYPE_NAME that the operation names. */
  fields: Set<string>;
  strings: string[];
}

/**
 * Finds the indexes whose types an operation needs, from its tokens alone, since there is no schema yet to validate it
 * with. It may name too many, which only makes the schema larger.
 */
export class Mentions {
  readonly #scans = new LRUCache<string, Scan>({ maxSize: CAPACITY, maxEntrySize: CAPACITY / 8 });

  /** The indexes' prefixes, such as `BlogPosts`. */
  of(query: string, variables: unknown): readonly string[] | "all" {
    const { prefixes, fields, strings } = this.#scans.get(query) ?? this.#scan(query);
    if (fields.size === 0) return prefixes;
    if ([...fields].some((field) => WHOLE_SCHEMA.has(field))) return "all";
    const given = JSON.stringify([strings, variables]).matchAll(/"([A-Z_]\w*)[":]/g);
    const types = [...new Set(Array.from(given, ([, name]) => name))];
    if (fields.has("__type") && types.some((name) => COMMON_TYPES.has(name))) return "all";
    return [...prefixes, ...types.flatMap((name) => prefixOfType(name) ?? [])];
  }

  #scan(query: string): Scan {
    const names = new Set<string>();
    const strings: string[] = [];
    for (const { kind, value } of tokensOf(query)) {
      if (kind === TokenKind.NAME) names.add(value);
      else if (kind === TokenKind.STRING || kind === TokenKind.BLOCK_STRING) strings.push(value);
    }
    const prefixes = [...names].flatMap((name) => prefixOfRootField(name) ?? prefixOfType(name) ?? []);
    const fields = new Set([...WHOLE_SCHEMA, ...TAKES_TYPE_NAME].filter((field) => names.has(field)));
    const scan = { prefixes, fields, strings: fields.size > 0 ? strings : [] };
    this.#scans.set(query, scan, { size: query.length + 1 });
    return scan;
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
