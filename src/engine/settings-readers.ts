import { badInput } from "../core/errors.ts";
import {
  integerIn,
  listOf,
  mustBe,
  numberIn,
  objectOf,
  oneOf,
  type Reader,
  readFlag,
  readText,
} from "../core/input.ts";
import { DEFAULT_LIMITS } from "../core/limits.ts";
import { quote } from "../core/quote.ts";
import type { Filter } from "../query/filter.ts";
import { cleanFilter } from "../query/filter-input.ts";
import { readPoint } from "../query/geo/input.ts";
import { dateOf } from "../query/scales.ts";
import { checkKeepPattern } from "../text/keep-patterns.ts";
import { languageCode } from "../text/languages.ts";
import { MAX_PATH_LENGTH } from "./fields/path-node.ts";
import { FIELD_TYPES } from "./fields/types.ts";
import { MAX_WEIGHT } from "./prepare/numbers.ts";
import type {
  AnalyzerSettings,
  BoostInput,
  ChunkingSettings,
  EmbeddingSettings,
  FieldSettings,
  FieldType,
  IndexSettingsInput,
  Synonym,
  TypoSettings,
} from "./settings.ts";
import { MATCHES, MAX_PINS, type Pin, type Relation, type Rule } from "./settings.ts";

/** Each variant is a list of documents to read, for every word of every query. */
const MAX_VARIANTS = 10_000;

const readWord: Reader<string> = (value, where) => {
  const word = readText(value, where);
  if (word.trim() === "") throw mustBe(where, "a word", value);
  return word;
};

const readPath: Reader<string> = (value, where) => {
  const path = readText(value, where);
  if (path.length > MAX_PATH_LENGTH) throw mustBe(where, `a path of at most ${MAX_PATH_LENGTH} characters`, value);
  return path;
};

const readFieldName: Reader<string> = (value, where) => {
  if (value === "") throw mustBe(where, "the name of a field", value);
  return readPath(value, where);
};

const readLanguage: Reader<string> = (value, where) => {
  const name = readText(value, where).toLowerCase();
  const code = name === "auto" || name === "none" ? name : languageCode(name);
  if (!code) throw mustBe(where, 'an ISO 639-1 code such as "en", a language\'s English name, "auto" or "none"', value);
  return code;
};

const readKeepPattern: Reader<string> = (value, where) => {
  const source = readText(value, where);
  checkKeepPattern(source);
  return source;
};

/** The names that a subgraph has whatever its indexes are. */
const RESERVED_TYPE = /^(?:Siftql.*|Query|Mutation|Subscription|String|Int|Float|Boolean|ID)$/;

const readEntity: Reader<string> = (value, where) => {
  const name = readText(value, where);
  if (name === "" || (/^[A-Za-z]\w*$/.test(name) && !RESERVED_TYPE.test(name))) return name;
  throw mustBe(where, 'the name of another subgraph\'s type, such as "Product"', value);
};

const readField = objectOf<FieldSettings, "name">(
  {
    name: readFieldName,
    type: oneOf(Object.keys(FIELD_TYPES) as FieldType[]),
    list: readFlag,
    indexed: readFlag,
    dropped: readFlag,
    weight: numberIn(0, MAX_WEIGHT),
    searchable: readFlag,
    returned: readFlag,
    keys: readFlag,
    html: readFlag,
    infix: readFlag,
    phonetic: readFlag,
    typos: readFlag,
    caseless: readFlag,
  },
  ["name"],
);

const readSynonymParts = objectOf<Synonym, "words">({ words: listOf(readWord), to: listOf(readWord) }, ["words"]);

const readSynonym: Reader<Synonym> = (value, where) => {
  const { words, to = [] } = readSynonymParts(value, where);
  if (words.length < (to.length > 0 ? 1 : 2)) {
    throw badInput(`${where} needs two "words" that mean the same, or one and what it expands "to".`, { path: where });
  }
  return to.length > 0 ? { words, to } : { words };
};

export const readTypos: Reader<Partial<TypoSettings>> = objectOf<TypoSettings>({
  enabled: readFlag,
  always: readFlag,
  algorithm: oneOf(["LEVENSHTEIN", "TRIGRAM", "JARO_WINKLER", "BASIC"]),
  oneFrom: integerIn(0),
  twoFrom: integerIn(0),
  threeFrom: integerIn(0),
  threshold: numberIn(0, 1),
  penalty: numberIn(0, 1),
  maxVariants: integerIn(0, MAX_VARIANTS),
  minFrequency: integerIn(0),
  except: listOf(readWord),
});

const readFilter: Reader<Filter> = (value, where) => cleanFilter(value, DEFAULT_LIMITS, false, where) ?? {};

const readBoostParts = objectOf<BoostInput>({
  filter: readFilter,
  field: readFieldName,
  near: readPoint,
  halfAt: numberIn(0),
  weight: numberIn(-1, MAX_WEIGHT),
});

const readBoost: Reader<BoostInput> = (value, where) => {
  const boost = readBoostParts(value, where);
  if ((boost.filter === undefined) === (boost.field === undefined && boost.near === undefined)) {
    throw badInput(`${where} needs either a "filter", or a "field" or "near".`, { path: where });
  }
  if (boost.halfAt === 0) throw mustBe(`${where}.halfAt`, "above 0", 0);
  return boost;
};

const readId: Reader<string> = (value, where) => (Number.isSafeInteger(value) ? String(value) : readText(value, where));

const readMoment: Reader<string> = (value, where) => {
  const text = value instanceof Date ? value.toJSON() : value;
  if (typeof text !== "string" || Number.isNaN(dateOf(text))) throw mustBe(where, "an ISO 8601 date or time", value);
  return text;
};

const readPinParts = objectOf<Pin, "id">({ id: readId, position: integerIn(1, MAX_PINS) }, ["id"]);

const readRuleParts = objectOf<Rule, "name">(
  {
    name: readWord,
    query: readText,
    contains: readFlag,
    from: readMoment,
    until: readMoment,
    pin: listOf((value, where) => ({ position: 1, ...readPinParts(value, where) })),
    hide: listOf(readId),
    filter: readFilter,
    boosts: listOf(readBoost),
    data: (value) => JSON.parse(JSON.stringify(value)),
  },
  ["name"],
);

const readRule: Reader<Rule> = (value, where) => {
  const rule = readRuleParts(value, where);
  if (rule.from !== undefined && rule.until !== undefined && dateOf(rule.from) >= dateOf(rule.until)) {
    throw badInput(`${where} ends at ${rule.until}, which is not after its start.`, { path: where });
  }
  if (rule.pin && rule.pin.length > MAX_PINS)
    throw mustBe(`The number of ${where}.pin`, `at most ${MAX_PINS}`, rule.pin.length);
  return { ...rule, contains: rule.contains ?? false };
};

function namedListOf<Item extends { name: string }>(read: Reader<Item>, what: string): Reader<Item[]> {
  return (value, where) => {
    const items = listOf(read)(value, where);
    const names = new Set<string>();
    for (const { name } of items) {
      if (names.has(name)) throw badInput(`${where} has two ${what} named ${quote(name)}.`, { path: where });
      names.add(name);
    }
    return items;
  };
}

const readRelationName: Reader<string> = (value, where) => {
  const name = readText(value, where);
  if (/^[A-Za-z][A-Za-z0-9_]*$/.test(name) && !["id", "and", "or", "not"].includes(name)) return name;
  throw mustBe(
    where,
    "a name of letters, digits and _ that starts with a letter, other than id, and, or and not",
    value,
  );
};

const readRelation = objectOf<Relation, keyof Relation>(
  { name: readRelationName, field: readFieldName, index: readWord },
  ["name", "field", "index"],
);

type CheckedSettings = Omit<IndexSettingsInput, "rules" | "setRules"> & {
  rules?: readonly Rule[];
  setRules?: readonly Rule[];
};

export const readSettings: Reader<CheckedSettings> = objectOf<CheckedSettings>({
  idField: readFieldName,
  language: readLanguage,
  languageField: readPath,
  fields: listOf(readField),
  stopWords: listOf(readWord),
  extraStopWords: listOf(readWord),
  synonyms: listOf(readSynonym),
  match: oneOf(MATCHES),
  typos: readTypos,
  analyzer: objectOf<AnalyzerSettings>({
    stemming: readFlag,
    foldCase: readFlag,
    foldAccents: readFlag,
    expandContractions: readFlag,
    removeNumbers: readFlag,
    minWordLength: integerIn(1),
    maxWordLength: integerIn(1),
    keepPatterns: listOf(readKeepPattern),
  }),
  chunking: objectOf<ChunkingSettings>({
    enabled: readFlag,
    size: integerIn(1),
    overlap: integerIn(0),
    field: readPath,
  }),
  embedding: objectOf<EmbeddingSettings>({
    enabled: readFlag,
    model: readPath,
    fields: listOf(readFieldName),
    vectorField: readPath,
    minSimilarity: numberIn(-1, 1),
    maxHits: integerIn(1, DEFAULT_LIMITS.maxLimit),
  }),
  geoField: readPath,
  boosts: listOf(readBoost),
  popularityBoost: readFlag,
  rules: namedListOf(readRule, "rules"),
  setRules: namedListOf(readRule, "rules"),
  relations: namedListOf(readRelation, "relations"),
  deleteRules: listOf(readText),
  analytics: readFlag,
  strict: readFlag,
  entity: readEntity,
  fromDefaults: readFlag,
});
