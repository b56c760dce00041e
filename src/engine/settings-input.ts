import { isDeepStrictEqual } from "node:util";
import { badInput } from "../core/errors.ts";
import { quote } from "../core/quote.ts";
import { filterPaths } from "../query/filter.ts";
import { relationAt } from "./fields/lookup.ts";
import { fieldRules, isUnder, roleFields } from "./fields/rules.ts";
import { checkCount } from "./prepare/numbers.ts";
import {
  type ChunkingSettings,
  DEFAULT_SETTINGS,
  type EmbeddingSettings,
  type FieldSettings,
  type IndexSettings,
  type Rule,
} from "./settings.ts";
import { readSettings } from "./settings-readers.ts";

/** The overlap, as a share of the size, when only a size is given and the current overlap is too large for it. */
const OVERLAP_SHARE = 0.1;
/** Every process reads them all again after any change of settings. */
const MAX_RULES = 20_000;

/**
 * The settings after an update. What `input` leaves out keeps its value: `fields` are merged by name, `typos`,
 * `analyzer`, `chunking` and `embedding` member by member, and other lists are replaced. An empty string unsets a
 * field's role.
 */
export function applySettings(before: IndexSettings, input: unknown): IndexSettings {
  const {
    fields = [],
    typos,
    analyzer,
    chunking,
    embedding,
    fromDefaults,
    setRules,
    deleteRules,
    ...plain
  } = readSettings(input ?? {}, "settings");
  const current = fromDefaults ? DEFAULT_SETTINGS : before;
  const settings: IndexSettings = {
    ...current,
    // To ask for no boosts is to ask for none by popularity either.
    ...(plain.boosts?.length === 0 && { popularityBoost: false }),
    ...plain,
    fields: mergeFields(current.fields, fields),
    typos: { ...current.typos, ...typos },
    analyzer: { ...current.analyzer, ...analyzer },
    chunking: mergeChunking(current.chunking, chunking ?? {}),
    embedding: mergeEmbedding(current.embedding, embedding ?? {}),
  };
  if (setRules || deleteRules) settings.rules = mergeRules(settings.rules, setRules ?? [], deleteRules ?? []);
  if (settings.geoField === "") delete settings.geoField;
  if (settings.languageField === "") delete settings.languageField;
  if (settings.entity === "") delete settings.entity;
  checkAgreement(settings);
  return settings;
}

/** Whether the same documents would be indexed differently. All other settings are applied at query time. */
export function needsRebuild(before: IndexSettings, after: IndexSettings): boolean {
  const paths = [before, after].flatMap(({ fields, embedding }) =>
    fields.map(({ name }) => name).concat(embedding.vectorField ?? []),
  );
  return !isDeepStrictEqual(indexingOf(before, paths), indexingOf(after, paths));
}

function indexingOf(settings: IndexSettings, paths: readonly string[]): unknown[] {
  const { idField, language, languageField, analyzer, chunking, geoField, strict } = settings;
  const fields = paths
    .map(fieldRules(settings))
    .map((rule) => [
      rule.indexed,
      rule.longLists,
      rule.text,
      rule.html,
      rule.phonetic,
      rule.type === "GEO",
      rule.type === "VECTOR",
      rule.opaque,
      rule.keysOf,
    ]);
  const chunks = chunking.enabled ? chunking : chunking.field;
  return [idField, language, languageField, analyzer, chunks, geoField, strict === true, fields];
}

function mergeFields(current: readonly FieldSettings[], changes: readonly FieldSettings[]): FieldSettings[] {
  const merged = new Map(current.map((field) => [field.name, field]));
  for (const { dropped, ...field } of changes) {
    const kept = merged.get(field.name)?.dropped ? undefined : merged.get(field.name);
    // To drop a field is to forget all that was declared of it, and any later declaration brings it back.
    if (dropped) for (const name of merged.keys()) if (isUnder(name, field.name)) merged.delete(name);
    merged.set(field.name, dropped ? { name: field.name, dropped } : { ...kept, ...field });
  }
  return [...merged.values()];
}

/** A replaced rule keeps its position in the list. */
function mergeRules(current: readonly Rule[], set: readonly Rule[], deleted: readonly string[]): Rule[] {
  const merged = new Map([...current, ...set].map((rule) => [rule.name, rule]));
  for (const name of deleted) merged.delete(name);
  return [...merged.values()];
}

/** To give a size, an overlap or a field is to ask for chunks, unless `enabled` says otherwise. */
function mergeChunking(current: ChunkingSettings, changes: Partial<ChunkingSettings>): ChunkingSettings {
  const asked = Boolean(changes.size ?? changes.overlap ?? changes.field);
  const chunking = { ...current, enabled: current.enabled || asked, ...changes };
  if (chunking.field === "") delete chunking.field;
  if (changes.size !== undefined && changes.overlap === undefined && chunking.overlap * 2 > chunking.size) {
    chunking.overlap = Math.floor(chunking.size * OVERLAP_SHARE);
  }
  return chunking;
}

/** To name a model or what to embed is to ask for embeddings, unless `enabled` says otherwise. Empty unsets a member. */
function mergeEmbedding(current: EmbeddingSettings, changes: Partial<EmbeddingSettings>): EmbeddingSettings {
  const asked = Boolean(changes.model || changes.fields?.length || changes.vectorField);
  const embedding = { ...current, enabled: current.enabled || asked, ...changes };
  for (const key of ["model", "fields", "vectorField"] as const)
    if (embedding[key]?.length === 0) delete embedding[key];
  return embedding;
}

function checkAgreement(settings: IndexSettings): void {
  const { analyzer, chunking, fields, geoField } = settings;
  for (const [role, name] of roleFields(settings)) {
    if (!fieldRules(settings)(name).indexed) {
      throw badInput(`Field ${quote(name)} is the index's ${role}, so it must stay indexed.`, { field: name });
    }
  }
  checkCount(settings.rules.length, "The number of rules", MAX_RULES);
  for (const { name, filter } of settings.relations.length > 0 ? settings.rules : []) {
    const related =
      filter && filterPaths(filter).find((path) => relationAt({ settings, fields: [] }, path) && path.includes("."));
    if (related)
      throw badInput(`Rule ${quote(name)} filters by ${quote(related)}, but a rule cannot reach through a relation.`);
  }
  if (analyzer.minWordLength > analyzer.maxWordLength) {
    throw badInput(
      `settings.analyzer.minWordLength (${analyzer.minWordLength}) must not exceed maxWordLength (${analyzer.maxWordLength}).`,
    );
  }
  if (chunking.overlap >= chunking.size) {
    throw badInput(`settings.chunking.overlap (${chunking.overlap}) must be less than its size (${chunking.size}).`);
  }
  const { vectorField } = settings.embedding;
  const declared = fields.find(({ name }) => name === vectorField)?.type ?? "VECTOR";
  if (declared !== "VECTOR") {
    throw badInput(`settings.embedding.vectorField is ${quote(vectorField)}, but that field is declared ${declared}.`);
  }
  const type = fields.find(({ name }) => name === geoField)?.type ?? "GEO";
  if (type !== "GEO") throw badInput(`settings.geoField is ${quote(geoField)}, but that field is declared ${type}.`);
}
