import type { FieldType, IndexSettings } from "./settings.ts";

/** An index as the catalog knows it. `settings` and `fields` keep their identity until they change. */
export interface IndexInfo {
  /** Never reused. */
  id: string;
  name: string;
  aliases: readonly string[];
  createdAt: Date;
  updatedAt: Date;
  settings: IndexSettings;
  /** In the order they got a type. Unless the settings change, only an `untyped` one can move or leave. */
  fields: readonly FieldInfo[];
  /** Set once an index with embeddings has begun to get them. */
  vectors?: VectorSpace;
}

/** The vectors that searches of an index use. */
export interface VectorSpace {
  id: number;
  /** What embeds a query. Undefined when documents bring their vectors and the settings name no model. */
  model: string | undefined;
  /** Undefined until there is a vector. */
  dimensions: number | undefined;
  /** Rises when vectors arrive, which the change log does not show. */
  revision: number;
  /** Whether the last attempt to embed documents failed. */
  failing: boolean;
}

/** During a change of model, it describes the new one. A document with nothing to embed is in neither count. */
export interface EmbeddingStatus {
  model: string | undefined;
  dimensions: number | undefined;
  embedded: number;
  pending: number;
  error: string | undefined;
}

/** A path that holds values, with its settings and defaults applied. */
export interface FieldInfo {
  /** The dotted path. */
  name: string;
  steps: readonly PathStep[];
  type: FieldType;
  /** Whether any step of the path is a list. */
  list: boolean;
  searchable: boolean;
  returned: boolean;
  weight: number;
  html: boolean;
  infix: boolean;
  phonetic: boolean;
  typos: boolean;
  /** Its values are text, and equal if they differ only in case. */
  caseless?: boolean;
  /** The length of a VECTOR field's vectors, once it has one. */
  dimensions?: number;
  /** Declared, or seen only as null or an empty list. Its first value settles whether it is a list. */
  empty?: boolean;
  /** Empty and with no declared type. STRING stands in until its first value, and objects may yet take its place. */
  untyped?: boolean;
  /** Declared `indexed: false`: a typed document has it, and no search can name it. */
  storedOnly?: boolean;
  /** Some value did not fit the type, or came as a list where the field is none. */
  mixed?: boolean;
}

export interface PathStep {
  key: string;
  /** The key as a name in code: letters, digits and `_`, unique among its siblings, and never changed. */
  identifier: string;
  list: boolean;
}

export interface IndexStats {
  bytes: number;
  terms: number;
  tokens: number;
  chunks: number;
  /** Bytes by part (documents, dictionary, postings...) and by field. */
  storage: { parts: Record<string, number>; fields: Record<string, number> };
  tokensByField: Record<string, number>;
}

export interface Term {
  term: string;
  /** With its accents. */
  text: string;
  documents: number;
  occurrences: number;
}

export interface AnalyzedToken {
  text: string;
  terms: string[];
  position: number;
  start: number;
  end: number;
}

export interface QueryCount {
  query: string;
  count: number;
}

export interface Analytics {
  searches: number;
  top: QueryCount[];
  withoutResults: QueryCount[];
}

/** A followed table, as any process can read it from the engine. */
export interface FollowedTable {
  /** A file, or a URL without credentials. */
  source: string;
  table: string;
  index: string;
  include: readonly string[];
  mode: "TRIGGERS" | "REPLICATION" | "COMPARISON";
  /** The index has everything that was committed longer ago than this. It grows while no follower runs. */
  lagSeconds: number;
  /** The WAL that Postgres kept for the index, when it was last asked. */
  retainedWalBytes: number;
  /** Why following stands still, if it does. */
  error: string | null;
}
