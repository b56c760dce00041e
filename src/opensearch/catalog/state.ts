import { isDeepStrictEqual } from "node:util";
import { type Space, servingSpace, wantedRecipe } from "../../embedding/spaces.ts";
import { describeFields, type StoredField } from "../../engine/fields/catalog.ts";
import { findField } from "../../engine/fields/lookup.ts";
import type { IndexInfo } from "../../engine/index-info.ts";
import { namesOf } from "../../engine/names.ts";
import type { IndexSettings } from "../../engine/settings.ts";
import { spaceId } from "../vectors/layout.ts";

/** The whole catalog is one OpenSearch document, so that a change to names, aliases or physical indexes is atomic. */
export interface CatalogState {
  indexes: IndexRecord[];
  loose: LooseIndex[];
}

export interface IndexRecord {
  id: string;
  name: string;
  aliases: string[];
  createdAt: number;
  updatedAt: number;
  settings: IndexSettings;
  fields: StoredField[];
  /** The OpenSearch index that holds its documents now. */
  physical: string;
  /** Of the mapping and the analyzer that it was built with. */
  signature: string;
  /** Oldest first. */
  spaces?: Space[];
}

/** A physical index that serves no searches. It is swept up unless a gateway holds the lease of its name. */
export interface LooseIndex {
  physical: string;
  /** It is still being filled, and may yet be swapped in. */
  staged: boolean;
  /** The physical index that it is a rebuild of, whose writes may have been blocked for the swap. */
  source?: string;
}

export interface ClusterIndex extends IndexInfo {
  record: IndexRecord;
  physical: string;
}

/** Whatever has not changed since `previous` keeps its identity. */
export function describeIndex(record: IndexRecord, previous?: ClusterIndex): ClusterIndex {
  if (previous && isDeepStrictEqual(record, previous.record)) return previous;
  const unchanged = (...keys: (keyof IndexRecord)[]): ClusterIndex | undefined =>
    keys.every((key) => isDeepStrictEqual(record[key], previous?.record[key])) ? previous : undefined;
  const settings = unchanged("settings")?.settings ?? record.settings;
  const info: IndexInfo = {
    id: record.id,
    name: record.name,
    aliases: unchanged("aliases")?.aliases ?? record.aliases,
    createdAt: new Date(record.createdAt),
    updatedAt: new Date(record.updatedAt),
    settings,
    fields: unchanged("settings", "fields")?.fields ?? describeFields(record.fields, settings),
  };
  const vectors = servingSpace([...(record.spaces ?? []), ...broughtSpace(info)], info);
  if (vectors) info.vectors = vectors;
  // Not enumerable, since callers of the engine are given these same objects.
  const hidden = { record: { value: record }, physical: { value: record.physical } };
  return Object.defineProperties(info, hidden) as ClusterIndex;
}

/** The space of `embedding.vectorField`. It is searchable from the first write, so it is derived and not stored. */
function broughtSpace(index: IndexInfo): Space[] {
  const { vectorField } = index.settings.embedding;
  if (vectorField === undefined) return [];
  const recipe = wantedRecipe(index, "");
  const dimensions = findField(index, vectorField)?.dimensions ?? null;
  return [{ ...recipe, id: spaceId(recipe), dimensions, revision: 0, error: null }];
}

export function takenNames({ indexes }: { indexes: readonly Pick<IndexInfo, "name" | "aliases">[] }): string[] {
  return indexes.flatMap(namesOf);
}
