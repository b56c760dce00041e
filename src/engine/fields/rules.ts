import type { FieldSettings, FieldType, IndexSettings } from "../settings.ts";

/** How a path is treated. It follows from the settings and the name alone, never from the values. */
export interface FieldRule {
  /** Its values are indexed: it is not `undeclared`, nor in a field that is dropped or declared `indexed: false`. */
  indexed: boolean;
  /** In a strict index, no declaration covers it, or it was dropped. */
  undeclared: boolean;
  /** A declared field lies under it, so it may be null or an empty list even where it is `undeclared`. */
  holdsDeclared: boolean;
  /** Declared `indexed: false` at this very path. It is then still a field, which is only returned. */
  storedOnly: boolean;
  /** Declared `indexed: true`: a long list of numbers here is indexed like any other. */
  longLists: boolean;
  /** The declared `list` of this very path. */
  list: boolean | undefined;
  /** Its strings, numbers and keys are tokenized. */
  text: boolean;
  html: boolean;
  phonetic: boolean;
  infix: boolean;
  typos: boolean;
  caseless: boolean;
  returned: boolean;
  /** The declared type of this very path. The geo field is GEO. */
  type: FieldType | undefined;
  /** The declared weight, of this path or of the nearest one above it. */
  weight: number | undefined;
  /** Declared searchable, or given a weight of its own: then it is searched whatever its type. */
  demanded: boolean;
  /** Declared JSON, here or above: nothing in it is taken for a point unless declared one. */
  opaque: boolean;
  /** The path whose words the keys of an object here become, when they are searched. */
  keysOf: string | undefined;
}

/** Documents that use their keys as data would otherwise grow a cache of paths without end. */
export const MAX_CACHED_PATHS = 20_000;

const PLAIN_ID = /^(?:_?id|objectid)$/i;
const CHUNK_ANNOTATIONS = ["metadata", "weight", "anchor"];

const rulesBySettings = new WeakMap<IndexSettings, (path: string) => FieldRule>();

export function fieldRules(settings: IndexSettings): (path: string) => FieldRule {
  let rules = rulesBySettings.get(settings);
  if (!rules) {
    rules = cachedRules(settings);
    rulesBySettings.set(settings, rules);
  }
  return rules;
}

/** Whether `path` is `ancestor` or lies beneath it. */
export function isUnder(path: string, ancestor: string): boolean {
  return path.startsWith(ancestor) && (path.length === ancestor.length || path[ancestor.length] === ".");
}

/** The fields that settings such as `idField` name, each with that setting's name. They count as declared. */
export function roleFields({
  idField,
  geoField,
  languageField,
  chunking,
  embedding,
}: IndexSettings): [role: string, name: string][] {
  const roles = Object.entries({
    idField,
    geoField,
    languageField,
    "chunking.field": chunking.field,
    "embedding.vectorField": embedding.vectorField,
  });
  return roles.filter((role): role is [string, string] => role[1] !== undefined);
}

function cachedRules(settings: IndexSettings): (path: string) => FieldRule {
  const cache = new Map<string, FieldRule>();
  return (path) => {
    let rule = cache.get(path);
    if (!rule) {
      if (cache.size >= MAX_CACHED_PATHS) cache.clear();
      rule = ruleOf(path, settings);
      cache.set(path, rule);
    }
    return rule;
  };
}

function ruleOf(path: string, settings: IndexSettings): FieldRule {
  const nearestFirst = settings.fields
    .filter(({ name }) => isUnder(path, name))
    .sort((a, b) => b.name.length - a.name.length);
  const declaring = (key: keyof FieldSettings): FieldSettings | undefined =>
    nearestFirst.find((field) => field[key] !== undefined);
  const own = nearestFirst.find(({ name }) => name === path);
  const searchable = declaring("searchable")?.searchable;
  const keys = declaring("keys");
  const wanted = own?.searchable ?? own?.weight !== undefined;
  const opaque = nearestFirst.some(({ type }) => type === "JSON");
  const indexing = nearestFirst.find(({ indexed, dropped }) => dropped || indexed !== undefined);
  const covered = own !== undefined || opaque || indexing?.indexed === false || hasRole(path, settings);
  const dropped = indexing?.dropped === true && (own === undefined || own === indexing);
  const undeclared = settings.strict === true && (dropped || !covered);
  const indexed = !undeclared && !dropped && indexing?.indexed !== false;
  const ownType = path === settings.embedding.vectorField ? "VECTOR" : own?.type;
  const text =
    indexed && ownType !== "VECTOR" && searchable !== false && (wanted || !isBookkeeping(path, settings, nearestFirst));
  return {
    indexed,
    undeclared,
    holdsDeclared: settings.fields.some(({ name, dropped }) => !dropped && isUnder(name, path)),
    storedOnly: own?.indexed === false,
    longLists: indexing?.indexed === true,
    list: own?.list,
    text,
    html: declaring("html")?.html ?? false,
    phonetic: declaring("phonetic")?.phonetic ?? false,
    infix: declaring("infix")?.infix ?? false,
    typos: declaring("typos")?.typos ?? true,
    caseless: declaring("caseless")?.caseless ?? false,
    returned: declaring("returned")?.returned ?? true,
    type: path === settings.geoField ? "GEO" : ownType,
    weight: declaring("weight")?.weight,
    demanded: text && wanted,
    opaque,
    keysOf: keys?.keys ? keys.name : undefined,
  };
}

function hasRole(path: string, settings: IndexSettings): boolean {
  const chunks = settings.chunking.field;
  return (chunks !== undefined && isUnder(path, chunks)) || roleFields(settings).some(([, name]) => name === path);
}

/** A bare id, or what a chunk says about itself, unless the settings ask for it to be searched. */
function isBookkeeping(path: string, { idField, chunking }: IndexSettings, declared: FieldSettings[]): boolean {
  if (path === idField) return PLAIN_ID.test(path);
  if (chunking.field === undefined) return false;
  const annotation = CHUNK_ANNOTATIONS.map((key) => `${chunking.field}.${key}`).find((name) => isUnder(path, name));
  return annotation !== undefined && !declared.some(({ name, searchable }) => searchable && isUnder(name, annotation));
}
