import { badInput } from "../src/core/errors.ts";
import { requireIndex } from "../src/engine/access.ts";
import { droppingFields } from "../src/engine/fields/drop.ts";
import type { IndexInfo } from "../src/engine/index-info.ts";
import { reachingThrough } from "../src/engine/relations.ts";
import type { IndexSettingsInput, RuleInput } from "../src/engine/settings.ts";
import type { Write, WriteResult } from "../src/engine/writes.ts";
import type { Filter } from "../src/query/filter.ts";
import type { Context } from "./context.ts";
import { type Nullable, withoutNulls } from "./nulls.ts";
import { roundingWarnings } from "./rounded-integers.ts";

export interface WriteInput {
  index: string;
  upsert?: readonly unknown[] | null;
  patch?: readonly unknown[] | null;
  delete?: readonly string[] | null;
}

interface DocumentsArgs {
  index: string;
  documents: readonly unknown[];
}

type SettingsArgs = Nullable<{ name: string; settings?: IndexSettingsInput }>;

export function createIndex(_: unknown, { name, settings }: SettingsArgs, { engine }: Context): Promise<IndexInfo> {
  return engine.createIndex(name, settings ? withoutNulls<IndexSettingsInput>(settings) : undefined);
}

export function updateIndex(_: unknown, { name, settings }: SettingsArgs, { engine }: Context): Promise<IndexInfo> {
  return engine.updateIndex(name, withoutNulls<IndexSettingsInput>(settings ?? {}));
}

export async function dropFields(
  _: unknown,
  { index, fields }: { index: string; fields: readonly string[] },
  { engine, caller }: Context,
): Promise<IndexInfo> {
  const info = requireIndex(await engine.listIndexes(), index, caller.scopes);
  return engine.updateIndex(info.name, droppingFields(info, fields));
}

export function setRule(
  _: unknown,
  args: Nullable<{ index: string; rule: RuleInput }>,
  { engine }: Context,
): Promise<IndexInfo> {
  return engine.updateIndex(args.index, { setRules: [withoutNulls<RuleInput>(args.rule)] });
}

export async function deleteRule(
  _: unknown,
  { index, name }: { index: string; name: string },
  { engine, caller }: Context,
): Promise<boolean> {
  const { settings } = requireIndex(await engine.listIndexes(), index, caller.scopes);
  if (!settings.rules.some((rule) => rule.name === name)) return false;
  await engine.updateIndex(index, { deleteRules: [name] });
  return true;
}

export function upsertDocuments(_: unknown, args: DocumentsArgs, context: Context): Promise<WriteResult> {
  return writeOne({ index: args.index, upsert: args.documents }, context);
}

export function patchDocuments(
  _: unknown,
  args: DocumentsArgs & { skipMissing?: boolean | null },
  context: Context,
): Promise<WriteResult> {
  return writeOne({ index: args.index, patch: args.documents, skipMissing: args.skipMissing === true }, context);
}

export async function deleteDocuments(
  _: unknown,
  { index, ids, filter }: { index: string; ids?: readonly string[] | null; filter?: Filter | null },
  context: Context,
): Promise<WriteResult> {
  if (ids && !filter) return writeOne({ index, delete: ids }, context);
  if (filter && !ids) {
    const reached = await reachingThrough(context.engine, { index, filter }, { strict: true });
    return writeOne({ index, deleteWhere: reached.filter }, context);
  }
  throw badInput("deleteDocuments takes either ids or a filter. To delete every document, use clearIndex.");
}

export function transact(
  _: unknown,
  { writes }: { writes: readonly WriteInput[] },
  context: Context,
): Promise<WriteResult[]> {
  return write(writes.map(toWrite), context);
}

function toWrite({ index, upsert, patch, delete: ids }: WriteInput, position: number): Write {
  const given = [upsert && { index, upsert }, patch && { index, patch }, ids && { index, delete: ids }];
  const [only, another] = given.filter((each) => !!each);
  if (only && !another) return only;
  throw badInput(`writes[${position}] must have exactly one of upsert, patch and delete.`, { position });
}

async function writeOne(only: Write, context: Context): Promise<WriteResult> {
  const [result] = await write([only], context);
  return result;
}

async function write(writes: readonly Write[], { engine, warnings }: Context): Promise<WriteResult[]> {
  const results = (await engine.write(writes)).map((result, n) => ({
    ...result,
    warnings: [...result.warnings, ...roundingWarnings(writes[n])],
  }));
  for (const warning of new Set(results.flatMap((result) => result.warnings))) warnings.push(warning);
  return results;
}
