import { ANALYZER_VERSION } from "../../engine/analyzers.ts";
import { fieldRules } from "../../engine/fields/rules.ts";
import type { IndexSettings } from "../../engine/settings.ts";
import { needsRebuild } from "../../engine/settings-input.ts";
import type { Cluster } from "../cluster.ts";
import { MAPPING_VERSION } from "../mapping/definition.ts";
import type { IndexRecord } from "./state.ts";

/** What an index is built with: `1/2` for mapping 1 and analyzer 2, and `1/2+DIGEST` with plugins. */
export function signatureOf({ analyzers }: Cluster): string {
  return `${MAPPING_VERSION}/${analyzers.signature}`;
}

/**
 * Whether this version can write to the index without rebuilding it. It can to one of mapping 1 and analyzer 1:
 * analyzer 2 only adds forms at the same positions, and the nested items of mapping 2 are left out.
 */
export function takesWrites(cluster: Cluster, { signature }: IndexRecord): boolean {
  const own = signatureOf(cluster);
  return signature === own || signature === own.replace(`${MAPPING_VERSION}/${ANALYZER_VERSION}`, "1/1");
}

/** Whether each object in a list is indexed by itself too, which mapping 1 did not do. */
export function hasItems({ signature }: IndexRecord): boolean {
  return !signature.startsWith("1/");
}

/** False for an index of analyzer 1, whose sort keys compare digit by digit. Its new keys must do the same. */
export function sortsNumbersByValue({ signature }: IndexRecord): boolean {
  return !/^\d+\/1(?!\d)/.test(signature);
}

/**
 * Whether the same documents would be indexed differently. Only this engine folds a caseless field's values as it
 * writes, and keeps vectors in its documents.
 */
export function indexesDiffer(before: IndexSettings, after: IndexSettings): boolean {
  const paths = [...before.fields, ...after.fields].map(({ name }) => name);
  const refolds = paths.some((path) => fieldRules(before)(path).caseless !== fieldRules(after)(path).caseless);
  return refolds || before.embedding.enabled !== after.embedding.enabled || needsRebuild(before, after);
}
