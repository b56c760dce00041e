import { findIndex, requireIndex } from "../src/engine/access.ts";
import type { Analytics, AnalyzedToken, FieldInfo, FollowedTable, IndexInfo, Term } from "../src/engine/index-info.ts";
import type { TermsRequest } from "../src/engine/search-request.ts";
import { DEFAULT_MATCH, type IndexSettings } from "../src/engine/settings.ts";
import type { Context } from "./context.ts";
import { momentOf } from "./moment.ts";
import { type Nullable, withoutNulls } from "./nulls.ts";

export interface IndexField extends FieldInfo {
  indexName: string;
}

export async function index(_: unknown, { name }: { name: string }, context: Context): Promise<IndexInfo | undefined> {
  return findIndex(await context.loaders.indexes(), name, context.caller.scopes);
}

/** The index that a document or a write belongs to. */
export async function indexOf({ indexName }: { indexName: string }, _: unknown, context: Context): Promise<IndexInfo> {
  return requireIndex(await context.loaders.indexes(), indexName, context.caller.scopes);
}

export function settings({ settings }: IndexInfo): IndexSettings {
  return { ...settings, match: settings.match ?? DEFAULT_MATCH };
}

export async function config(info: IndexInfo): Promise<string> {
  // The YAML library is slow to load, and few servers need it.
  const { configOf, printConfig } = await import("../src/engine/config.ts");
  return printConfig(configOf([info]));
}

export function fields(info: IndexInfo): IndexField[] {
  return info.fields.map((field) => ({ ...field, indexName: info.name }));
}

export async function fieldTokens({ indexName, name }: IndexField, _: unknown, { loaders }: Context): Promise<number> {
  const { tokensByField } = await loaders.stats(indexName);
  return Object.hasOwn(tokensByField, name) ? tokensByField[name] : 0;
}

export function terms(
  { name }: IndexInfo,
  args: Nullable<Omit<TermsRequest, "index">>,
  { engine }: Context,
): Promise<Term[]> {
  return engine.terms(withoutNulls<TermsRequest>({ ...args, index: name }));
}

export function analyze(
  { name }: IndexInfo,
  { text, field, language }: Nullable<{ text: string; field?: string; language?: string }>,
  { engine }: Context,
): Promise<AnalyzedToken[]> {
  return engine.analyze({ index: name, text, field: field ?? undefined, language: language ?? undefined });
}

export async function analytics(
  { name }: IndexInfo,
  { since, limit }: Nullable<{ since?: string; limit?: number }>,
  { engine, queryLog }: Context,
): Promise<Analytics> {
  await queryLog.flush();
  return engine.analytics({ index: name, since: since ? momentOf(since) : undefined, limit: limit ?? undefined });
}

export async function following(
  { name, aliases }: IndexInfo,
  _: unknown,
  { followedTables }: Context,
): Promise<FollowedTable | undefined> {
  return (await followedTables()).find(({ index }) => index === name || aliases.includes(index));
}
