import type { Filter } from "../query/filter.ts";
import type { GeoPoint } from "../query/geo/shapes.ts";

export type FieldType = "STRING" | "NUMBER" | "BOOLEAN" | "DATE" | "GEO" | "JSON" | "VECTOR";
export const MATCHES = ["AUTO", "ALL", "ANY", "BEST"] as const;
export type Match = (typeof MATCHES)[number];
export const DEFAULT_MATCH: Match = "AUTO";
export type FuzzyAlgorithm = "LEVENSHTEIN" | "TRIGRAM" | "JARO_WINKLER" | "BASIC";

/** What was declared about a field and the paths under it. What is left out follows from its name and values. */
export interface FieldSettings {
  name: string;
  type?: FieldType;
  /** Whether this very path holds a list. */
  list?: boolean;
  /** False: stored and returned, and nothing more. */
  indexed?: boolean;
  /** Neither indexed nor in the typed schema. */
  dropped?: boolean;
  weight?: number;
  searchable?: boolean;
  returned?: boolean;
  keys?: boolean;
  html?: boolean;
  infix?: boolean;
  phonetic?: boolean;
  typos?: boolean;
  /** Values that differ only in case are one facet value, and equal in filters. */
  caseless?: boolean;
}

export interface Synonym {
  words: readonly string[];
  to?: readonly string[];
}

export interface TypoSettings {
  enabled: boolean;
  /** Whether a word that the index holds takes typos too. */
  always: boolean;
  algorithm: FuzzyAlgorithm;
  oneFrom: number;
  twoFrom: number;
  /** Undefined: three edits are never forgiven. */
  threeFrom?: number;
  /** Undefined: the algorithm's own. */
  threshold?: number;
  penalty: number;
  maxVariants: number;
  minFrequency: number;
  except: readonly string[];
}

export interface AnalyzerSettings {
  stemming: boolean;
  foldCase: boolean;
  foldAccents: boolean;
  expandContractions: boolean;
  removeNumbers: boolean;
  minWordLength: number;
  maxWordLength: number;
  keepPatterns: readonly string[];
}

export interface ChunkingSettings {
  enabled: boolean;
  /** In characters. */
  size: number;
  overlap: number;
  field?: string;
}

export interface EmbeddingSettings {
  enabled: boolean;
  /** Undefined: the default one, unless documents bring their vectors. */
  model?: string;
  /** Undefined: the searched text fields. */
  fields?: readonly string[];
  vectorField?: string;
  /** What a document needs to be found by its meaning alone. Undefined: it follows from the model. */
  minSimilarity?: number;
  /** How many of the nearest documents a search adds. Undefined: 100. */
  maxHits?: number;
}

export interface BoostInput {
  filter?: Filter;
  field?: string;
  near?: GeoPoint;
  halfAt?: number;
  weight?: number;
}

/** `field` holds the id, or the ids, of documents of `index`, which go by `name`. */
export interface Relation {
  name: string;
  field: string;
  index: string;
}

export interface Pin {
  id: string;
  /** Counted from 1. */
  position: number;
}

/** What happens to the searches for one query. */
export interface Rule {
  name: string;
  /** Compared after folding and stemming. Without it, the rule holds for every search. */
  query?: string;
  /** Whether a longer query that has these words in a row will do. */
  contains: boolean;
  /** In ISO 8601. `from` is included, and `until` is not. */
  from?: string;
  until?: string;
  pin?: readonly Pin[];
  hide?: readonly string[];
  filter?: Filter;
  boosts?: readonly BoostInput[];
  data?: unknown;
}

export interface RuleInput extends Omit<Rule, "contains" | "pin"> {
  contains?: boolean;
  pin?: readonly { id: string; position?: number }[];
}

/** The most pins of one search in one index, and the highest position of a pin. All hits down to there are read. */
export const MAX_PINS = 300;

export interface IndexSettings {
  idField: string;
  /** An ISO 639-1 code, `auto` or `none`. */
  language: string;
  languageField?: string;
  fields: readonly FieldSettings[];
  /** Undefined: the language's own list. */
  stopWords?: readonly string[];
  extraStopWords: readonly string[];
  synonyms: readonly Synonym[];
  /** For searches that name none. Undefined: `DEFAULT_MATCH`, though the console then uses BEST. */
  match?: Match;
  typos: TypoSettings;
  analyzer: AnalyzerSettings;
  chunking: ChunkingSettings;
  embedding: EmbeddingSettings;
  geoField?: string;
  boosts: readonly BoostInput[];
  /** Whether, with no boosts, a number named like popularity breaks near ties. */
  popularityBoost: boolean;
  rules: readonly Rule[];
  relations: readonly Relation[];
  analytics: boolean;
  /** Whether only declared fields are indexed, and a write with another is refused. */
  strict: boolean;
  /** The type of another subgraph that each hit's `entity` refers to. */
  entity?: string;
}

export interface IndexSettingsInput
  extends Partial<Omit<IndexSettings, "typos" | "analyzer" | "chunking" | "embedding" | "rules">> {
  typos?: Partial<TypoSettings>;
  analyzer?: Partial<AnalyzerSettings>;
  chunking?: Partial<ChunkingSettings>;
  embedding?: Partial<EmbeddingSettings>;
  rules?: readonly RuleInput[];
  /** Adds these rules or replaces those of their names, and keeps the others. */
  setRules?: readonly RuleInput[];
  /** The names of rules to remove. */
  deleteRules?: readonly string[];
  /** What is left out returns to its default, in place of keeping its value. */
  fromDefaults?: boolean;
}

export const DEFAULT_SETTINGS: Readonly<IndexSettings> = {
  idField: "id",
  language: "en",
  fields: [],
  extraStopWords: [],
  synonyms: [],
  typos: {
    enabled: true,
    always: false,
    algorithm: "LEVENSHTEIN",
    oneFrom: 4,
    twoFrom: 8,
    penalty: 0.3,
    maxVariants: 50,
    minFrequency: 1,
    except: [],
  },
  analyzer: {
    stemming: true,
    foldCase: true,
    foldAccents: true,
    expandContractions: false,
    removeNumbers: false,
    minWordLength: 1,
    maxWordLength: 255,
    keepPatterns: [],
  },
  chunking: { enabled: false, size: 1_000, overlap: 100 },
  embedding: { enabled: false },
  boosts: [],
  popularityBoost: true,
  rules: [],
  relations: [],
  analytics: false,
  strict: false,
};

/** Stored settings lack whatever has been added since they were written. */
export function withDefaults(stored: IndexSettings): IndexSettings {
  return { ...DEFAULT_SETTINGS, ...stored, typos: { ...DEFAULT_SETTINGS.typos, ...stored.typos } };
}
