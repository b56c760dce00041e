import { isDeepStrictEqual } from "node:util";
import { stringify } from "yaml";
import { badInput, SiftqlError } from "../core/errors.ts";
import { mustBe, objectOf, type Reader, readText } from "../core/input.ts";
import { isJsonObject, type Json, type JsonObject } from "../core/json.ts";
import { quote } from "../core/quote.ts";
import { requireIndex } from "./access.ts";
import type { Engine } from "./engine.ts";
import { describeFields } from "./fields/stored-field.ts";
import type { IndexInfo } from "./index-info.ts";
import { byName, checkNewName } from "./names.ts";
import { DEFAULT_SETTINGS, type IndexSettings, type IndexSettingsInput, type RuleInput } from "./settings.ts";
import { applySettings } from "./settings-input.ts";
import { readSettings } from "./settings-readers.ts";

/** The settings of indexes, and their aliases, as a file keeps them. */
export interface Config {
  indexes?: Record<string, IndexSettingsInput>;
  aliases?: Record<string, string>;
}

/** A planned change to an index or an alias: the index that its name refers to, before and after. */
export interface Revision {
  kind: "index" | "alias";
  name: string;
  /** Undefined for a new name. */
  before: IndexInfo | undefined;
  after: IndexInfo;
}

export type ConfigTarget = Pick<Engine, "listIndexes" | "countDocuments">;

export function configOf(indexes: readonly IndexInfo[]): Required<Config> {
  return {
    indexes: Object.fromEntries(indexes.map(({ name, settings }) => [name, withoutDefaults(settings)])),
    aliases: Object.fromEntries(indexes.flatMap(({ name, aliases }) => aliases.map((alias) => [alias, name]))),
  };
}

export function printConfig(config: Config): string {
  // `compat` quotes the text that readers of YAML 1.1 would take for something else, such as `no` and the key `<<`.
  return stringify(config, { aliasDuplicateObjects: false, compat: "yaml-1.1" });
}

/** The least input that gives a new index these settings. */
function withoutDefaults(settings: IndexSettings): IndexSettingsInput {
  const wanted = asJson(settings);
  const defaults = asJson(DEFAULT_SETTINGS);
  // A default must stay where another member implies something else, as a chunk size turns chunking on.
  const implied = asJson(applySettings(DEFAULT_SETTINGS, differingMembers(wanted, [defaults])));
  const input: IndexSettingsInput = differingMembers(wanted, [defaults, implied]);
  return input.rules ? { ...input, rules: input.rules.map(ruleWithoutDefaults) } : input;
}

function ruleWithoutDefaults(rule: RuleInput): RuleInput {
  const pin = rule.pin?.map(({ id, position }) => (position === 1 ? { id } : { id, position }));
  const { contains, ...rest } = { ...rule, ...(pin && { pin }) };
  return contains ? { ...rest, contains } : rest;
}

/** The members of `value` that differ from those of any of the others. Lists are kept whole. */
function differingMembers(value: JsonObject, others: readonly JsonObject[]): JsonObject {
  const members = Object.entries(value).flatMap(([key, member]): [string, Json][] => {
    const counterparts = others.map((other) => other[key]);
    if (counterparts.every((counterpart) => isDeepStrictEqual(counterpart, member))) return [];
    if (!isJsonObject(member) || !counterparts.every(isJsonObject)) return [[key, member]];
    const inner = differingMembers(member, counterparts);
    return Object.keys(inner).length > 0 ? [[key, inner]] : [];
  });
  return Object.fromEntries(members);
}

/** With every default filled in, also of settings that are newer than the index. */
export function asJson(settings: IndexSettings): JsonObject {
  return JSON.parse(JSON.stringify(applySettings(DEFAULT_SETTINGS, settings)));
}

function mapOf<T>(read: Reader<T>): Reader<Record<string, T>> {
  return (value, where) => {
    if (!isJsonObject(value)) throw mustBe(where, "an object", value);
    return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, read(member, `${where}.${key}`)]));
  };
}

export const readConfig: Reader<Config> = objectOf<Config>({
  indexes: mapOf((value, where) => readSettings(value ?? {}, where)),
  aliases: mapOf(readText),
});

/** What applying the config would change, indexes first. It throws for any fault, so that none stops it halfway. */
export async function planConfig(engine: ConfigTarget, { indexes = {}, aliases = {} }: Config): Promise<Revision[]> {
  const existing = await engine.listIndexes();
  const known = byName(existing);
  const taken = [...known.keys()];
  const planned = new Map(existing.map((index) => [index.name, index]));
  const revisions: Revision[] = [];
  const claim = (name: string): IndexInfo | undefined => {
    if (known.has(name)) return known.get(name);
    checkNewName(name, taken);
    taken.push(name);
    return undefined;
  };

  for (const [name, input] of Object.entries(indexes)) {
    const before = claim(name);
    if (before && before.name !== name) {
      throw badInput(`"${name}" is an alias of "${before.name}". Give the settings under the index's own name.`);
    }
    const after = revised(name, before, await settingsFor(engine, name, before, input));
    planned.set(name, after);
    if (before && isDeepStrictEqual(asJson(before.settings), asJson(after.settings))) continue;
    revisions.push({ kind: "index", name, before, after });
  }
  for (const [name, target] of Object.entries(aliases)) {
    if (planned.has(name)) throw badInput(`"${name}" is the name of an index, so it cannot be an alias.`);
    const before = claim(name);
    const after = requireIndex([...planned.values()], target, []);
    if (before?.name !== after.name) revisions.push({ kind: "alias", name, before, after });
  }
  return revisions;
}

export async function applyRevision(engine: Engine, { kind, name, before, after }: Revision): Promise<void> {
  if (kind === "alias") await engine.setAlias(name, after.name);
  else if (before) await engine.updateIndex(name, { ...after.settings, fromDefaults: true });
  else await engine.createIndex(name, after.settings);
}

/** Documents have their ids for good, so an index that has some keeps its id field when the config names none. */
async function settingsFor(
  engine: ConfigTarget,
  name: string,
  before: IndexInfo | undefined,
  input: IndexSettingsInput,
): Promise<IndexSettings> {
  const wanted = input.idField ?? DEFAULT_SETTINGS.idField;
  const own = before?.settings.idField ?? wanted;
  const idField = own !== wanted && (await engine.countDocuments(name)) > 0 ? own : wanted;
  try {
    if (idField === (input.idField ?? idField)) return applySettings(DEFAULT_SETTINGS, { ...input, idField });
    throw badInput(
      `its documents have their ids from ${quote(own)}, so its idField cannot become ${quote(wanted)}. Clear the index, or import with --replace.`,
    );
  } catch (error) {
    throw error instanceof SiftqlError ? badInput(`Index "${name}": ${error.message}`, { index: name }) : error;
  }
}

/** The index with other settings. Fields that only a rebuild would find are not in it. */
function revised(name: string, before: IndexInfo | undefined, settings: IndexSettings): IndexInfo {
  const now = new Date();
  const stored = (before?.fields ?? []).map(({ name, steps, type, empty }) =>
    empty ? { name, steps: [...steps], declared: true } : { name, steps: [...steps], type },
  );
  const blank = { id: "", name, aliases: [], createdAt: now, updatedAt: now };
  return { ...blank, ...before, settings, fields: describeFields(stored, settings) };
}
