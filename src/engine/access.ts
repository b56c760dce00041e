import { SiftqlError } from "../core/errors.ts";
import type { Limits } from "../core/limits.ts";
import { didYouMeanHint } from "../core/nearest-name.ts";
import { quote } from "../core/quote.ts";
import type { Condition } from "../query/condition.ts";
import { compileFilter, conditionTest } from "./compile-filter.ts";
import { FieldCatalog } from "./fields/catalog.ts";
import { findField } from "./fields/lookup.ts";
import { describeFields } from "./fields/stored-field.ts";
import type { FieldValue } from "./fields/values.ts";
import type { IndexInfo } from "./index-info.ts";
import { matchesPattern, namesOf } from "./names.ts";
import type { Scope } from "./scope.ts";

type Named = Pick<IndexInfo, "name" | "aliases">;
type FilteredIndex = Pick<IndexInfo, "name" | "settings" | "fields">;
type DocumentTest = (values: readonly FieldValue[]) => boolean;

/** A scope is written once for many indexes, so it must hold on each whatever fields that has. */
const SCOPE_MODE = { strict: true, unknownFields: "absent", unsuitedTests: "absent" } as const;

export function visibleIndexes<T extends Named>(all: readonly T[], scopes: readonly Scope[]): readonly T[] {
  return scopes.some(({ indexes }) => indexes) ? all.filter((index) => allowsIndex(index, scopes)) : all;
}

/** By name or alias. A name outside the scopes is FORBIDDEN whether or not it exists. */
export function findIndex<T extends Named>(all: readonly T[], name: string, scopes: readonly Scope[]): T | undefined {
  const index = all.find((candidate) => candidate.name === name || candidate.aliases.includes(name));
  if (!(index ? allowsIndex(index, scopes) : allowsName(name, scopes))) throw forbiddenIndex(name);
  return index;
}

export function requireIndex<T extends Named>(all: readonly T[], name: string, scopes: readonly Scope[]): T {
  const index = findIndex(all, name, scopes);
  if (index) return index;
  const names = visibleIndexes(all, scopes).flatMap(namesOf);
  const hint = didYouMeanHint(String(name), names);
  throw new SiftqlError("INDEX_NOT_FOUND", `There is no index ${quote(name)}.${hint}`, { index: name });
}

/** Throws unless a write may create the index that it names, which is not among `all`. */
export function requireAutoCreate(all: readonly Named[], name: string, scopes: readonly Scope[]): void {
  if (scopes.some(({ autoCreate }) => autoCreate === false)) requireIndex(all, name, scopes);
  requireUnfiltered(scopes, "createIndex");
}

export function requireName(name: string, scopes: readonly Scope[]): void {
  if (!allowsName(name, scopes)) throw forbiddenIndex(name);
}

export function allowsName(name: string, scopes: readonly Scope[]): boolean {
  return scopes.every((scope) => covers(scope, name));
}

export function isFiltered(scopes: readonly Scope[]): boolean {
  return scopes.some(({ filter }) => filter);
}

export function requireUnfiltered(scopes: readonly Scope[], what: string): void {
  if (isFiltered(scopes)) {
    throw new SiftqlError(
      "FORBIDDEN",
      `A key or token with a filter may not use ${what}, which spans the whole index.`,
    );
  }
}

export function enforcedCondition(
  index: FilteredIndex,
  scopes: readonly Scope[],
  limits: Limits,
): Condition | undefined {
  const conditions = scopes.flatMap(({ filter }) => (filter ? [compileFilter(filter, index, limits, SCOPE_MODE)] : []));
  return conditions.length > 1 ? { type: "and", conditions } : conditions[0];
}

/** Whether a document lies within the scopes. A field that is new to the index has the type that its values give it. */
export function scopeTest(index: FilteredIndex, scopes: readonly Scope[], limits: Limits): DocumentTest | undefined {
  const enforced = enforcedCondition(index, scopes, limits);
  if (!enforced) return undefined;
  const holds = conditionTest(enforced);
  return (values) => {
    const novel = values.filter(({ path }) => findField(index, path)?.empty ?? true);
    if (novel.length === 0) return holds(values);
    const condition = enforcedCondition(withFieldsOf(novel, index), scopes, limits) ?? enforced;
    return conditionTest(condition)(values);
  };
}

function withFieldsOf(values: FieldValue[], index: FilteredIndex): FilteredIndex {
  const catalog = new FieldCatalog([], index.settings, { maxFields: Infinity });
  catalog.observe(values, "");
  const added = describeFields(catalog.finish().fields, index.settings).filter(({ empty }) => !empty);
  const kept = index.fields.filter(({ name }) => !findField({ fields: added }, name));
  return { ...index, fields: [...kept, ...added] };
}

/** A scope that names an alias holds the index behind it, for as long as the alias points there. */
function allowsIndex({ name, aliases }: Named, scopes: readonly Scope[]): boolean {
  return scopes.every((scope) => covers(scope, name) || aliases.some((alias) => covers(scope, alias)));
}

function covers({ indexes }: Scope, name: string): boolean {
  return !indexes || indexes.some((pattern) => matchesPattern(pattern, name));
}

function forbiddenIndex(name: string): SiftqlError {
  return new SiftqlError("FORBIDDEN", `This key or token may not use index ${quote(name)}.`, { index: name });
}
