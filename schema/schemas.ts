import { createHash } from "node:crypto";
import { getHeapStatistics } from "node:v8";
import type { GraphQLSchema } from "graphql";
import { LRUCache } from "lru-cache";
import { declaredGeoFields } from "../resolvers/typed/field-tree.ts";
import { SiftqlError } from "../src/core/errors.ts";
import type { FieldInfo, IndexInfo } from "../src/engine/index-info.ts";
import { namesOf, typedName } from "../src/engine/names.ts";
import { relatedIndexes } from "../src/engine/relations.ts";
import { buildSchema, prepareExtension } from "./build.ts";
import type { Extend, Extension } from "./extension.ts";
import { Mentions } from "./mentions.ts";

const KILOBYTE = 1024;
/** What a schema takes on the heap, as measured: for the generic API, for an index or alias, and for each field. */
const BYTES = { generic: 900 * KILOBYTE, name: 200 * KILOBYTE, field: 17 * KILOBYTE };
/** Up to this size, about five small indexes, one schema is rebuilt quickly enough to serve every operation. */
const MOST_BYTES_SHARED = 2560 * KILOBYTE;
/** The share of the heap's limit that schemas may take, and thus the size of the largest. */
const HEAP_SHARE = 0.45;
const MOST_SCHEMAS = 512;

export interface SchemaRequest {
  /** The text of the GraphQL document. Left out, the schema holds every index. */
  query?: string;
  variables?: unknown;
  subgraph?: boolean;
}

export interface SchemasOptions {
  extend?: Extend;
  /** For all the schemas that are kept. */
  maxBytes?: number;
}

/** The indexes of one schema. */
interface Selection {
  indexes: readonly IndexInfo[];
  names: string;
  bytes: number;
  /** Changes whenever their types do. */
  digest?: string;
}

/**
 * Gives each operation its schema. With many indexes, a schema holds only those that the operation names, so a change
 * to one index rebuilds only its own types and does not slow operations on the others.
 */
export class Schemas {
  readonly #extension: Extension | undefined;
  readonly #built: LRUCache<string, { digest: string; schema?: GraphQLSchema }>;
  readonly #mentions = new Mentions();
  readonly #catalogs = new WeakMap<readonly IndexInfo[], Catalog>();

  constructor({ extend, maxBytes = getHeapStatistics().heap_size_limit * HEAP_SHARE }: SchemasOptions = {}) {
    this.#extension = extend && prepareExtension(extend);
    this.#built = new LRUCache({ max: MOST_SCHEMAS, maxSize: Math.ceil(maxBytes) });
  }

  /** @param indexes Those that the caller may see. */
  for(indexes: readonly IndexInfo[], request: SchemaRequest = {}): GraphQLSchema {
    const { subgraph = false } = request;
    const selection = this.#select(indexes, request);
    if (selection.bytes > this.#built.maxSize) throw tooLarge(selection, this.#built.maxSize);
    selection.digest ??= selection.indexes.map(digestOf).join();
    const key = subgraph ? `/subgraph ${selection.names}` : selection.names;
    let entry = this.#built.get(key);
    if (entry?.digest !== selection.digest) {
      // Entered before it is built, so that the outdated schema is freed and there is room for this one.
      entry = { digest: selection.digest };
      this.#built.set(key, entry, { size: selection.bytes });
    }
    entry.schema ??= buildSchema(selection.indexes, { subgraph, extension: this.#extension });
    return entry.schema;
  }

  #select(indexes: readonly IndexInfo[], { query, variables }: SchemaRequest): Selection {
    const catalog = remembered(this.#catalogs, indexes, () => new Catalog(indexes));
    if (catalog.isSmall || query === undefined) return catalog.whole;
    const prefixes = this.#mentions.of(query, variables);
    return prefixes === "all" ? catalog.whole : catalog.part([...prefixes, ...(this.#extension?.prefixes ?? [])]);
  }
}

class Catalog {
  readonly isSmall: boolean;
  readonly #indexes: readonly IndexInfo[];
  #whole: Selection | undefined;
  #byPrefix: Map<string, IndexInfo> | undefined;

  constructor(indexes: readonly IndexInfo[]) {
    this.#indexes = indexes;
    this.isSmall = bytesOf(indexes) <= MOST_BYTES_SHARED;
  }

  get whole(): Selection {
    this.#whole ??= selectionOf(this.#indexes);
    return this.#whole;
  }

  part(prefixes: readonly string[]): Selection {
    const named = new Set(prefixes.flatMap((prefix) => this.#find(prefix) ?? []));
    for (const index of [...named]) {
      for (const related of relatedIndexes(index, (name) => this.#find(typedName(name)))) named.add(related);
    }
    return selectionOf([...named].sort((a, b) => (a.name < b.name ? -1 : 1)));
  }

  #find(prefix: string): IndexInfo | undefined {
    if (!this.#byPrefix) {
      this.#byPrefix = new Map();
      for (const index of this.#indexes) for (const each of prefixesOf(index)) this.#byPrefix.set(each, index);
    }
    return this.#byPrefix.get(prefix);
  }
}

function selectionOf(indexes: readonly IndexInfo[]): Selection {
  return { indexes, names: indexes.map(({ name }) => name).join(), bytes: bytesOf(indexes) };
}

function bytesOf(indexes: readonly IndexInfo[]): number {
  let bytes = BYTES.generic;
  for (const { aliases, fields } of indexes) bytes += (1 + aliases.length) * (BYTES.name + fields.length * BYTES.field);
  return bytes;
}

const knownPrefixes = new WeakMap<IndexInfo, string[]>();
const indexDigests = new WeakMap<IndexInfo, string>();
const fieldDigests = new WeakMap<readonly FieldInfo[], string>();

function prefixesOf(index: IndexInfo): string[] {
  return remembered(knownPrefixes, index, () => namesOf(index).map(typedName));
}

/**
 * A hash of everything that an index's types depend on. Every write makes a new `IndexInfo`, but few make new fields.
 */
function digestOf(index: IndexInfo): string {
  return remembered(indexDigests, index, () => {
    const { aliases, fields, settings } = index;
    const ofFields = remembered(fieldDigests, fields, () =>
      hash(
        fields.map(({ steps, type, returned, untyped, storedOnly }) => [steps, type, returned, untyped, storedOnly]),
      ),
    );
    return hash([aliases, ofFields, declaredGeoFields(index), settings.idField, settings.entity, settings.relations]);
  });
}

function hash(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("base64");
}

function tooLarge({ indexes, bytes }: Selection, maxBytes: number): SiftqlError {
  const megabytes = (size: number): number => Math.ceil(size / KILOBYTE ** 2);
  return new SiftqlError(
    "LIMIT_EXCEEDED",
    `A schema of ${indexes.length} indexes takes about ${megabytes(bytes)} MB, and this server has ${megabytes(maxBytes)} MB for schemas. Use a key that is confined to fewer indexes, or raise Node's --max-old-space-size.`,
  );
}

function remembered<Key extends object, Value>(store: WeakMap<Key, Value>, key: Key, make: () => Value): Value {
  let value = store.get(key);
  if (value === undefined) {
    value = make();
    store.set(key, value);
  }
  return value;
}
