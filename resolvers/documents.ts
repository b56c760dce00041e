import type { Json, JsonObject } from "../src/core/json.ts";
import type { KeyTermsRequest, MoreLikeRequest } from "../src/engine/search-request.ts";
import type { Hit, ScoredTerm, StoredDocument } from "../src/engine/search-result.ts";
import type { Relation } from "../src/engine/settings.ts";
import type { Context } from "./context.ts";
import { pickPaths, valueAt } from "./document-paths.ts";
import { type Nullable, withoutNulls } from "./nulls.ts";
import { RawJson } from "./raw-json.ts";

export async function document(
  _: unknown,
  { index, id }: { index: string; id: string },
  { loaders }: Context,
): Promise<StoredDocument | undefined> {
  const [found] = await loaders.documents(index, [id]);
  return found;
}

/**
 * The documents that a relation refers to, in the order of their ids. Missing ones, and those out of scope, are left
 * out.
 */
export function related(
  stored: StoredDocument,
  { field, index }: Relation,
  { loaders }: Context,
): Promise<StoredDocument[]> {
  const ids = [valueAt(stored.data, field)].flat().filter((id) => typeof id === "string" || typeof id === "number");
  return loaders.documents(index, ids.map(String));
}

export function data(
  stored: StoredDocument,
  { fields }: { fields?: readonly string[] | null },
  { verbatim }: Context,
): JsonObject | RawJson {
  if (fields) return pickPaths(stored.data, fields);
  return verbatim ? new RawJson(stored) : stored.data;
}

export function value(stored: StoredDocument, { field }: { field: string }): Json | undefined {
  return valueAt(stored.data, field);
}

export function keyTerms(
  { indexName, id }: StoredDocument,
  args: Nullable<Pick<KeyTermsRequest, "fields" | "limit">>,
  { loaders }: Context,
): Promise<ScoredTerm[]> {
  return loaders.keyTerms(withoutNulls<KeyTermsRequest>({ ...args, index: indexName, id }));
}

export function similar(
  { indexName, id }: StoredDocument,
  args: Nullable<Pick<MoreLikeRequest, "fields" | "filter" | "limit">>,
  { loaders }: Context,
): Promise<Hit[]> {
  return loaders.moreLike(withoutNulls<MoreLikeRequest>({ ...args, index: indexName, ids: [id] }));
}
