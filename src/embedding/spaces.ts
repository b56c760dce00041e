import { createHash } from "node:crypto";
import { findField } from "../engine/fields/lookup.ts";
import type { IndexInfo, VectorSpace } from "../engine/index-info.ts";
import type { IndexSettings } from "../engine/settings.ts";

/** How documents become vectors. Only the vectors of one recipe can be compared. */
export interface Recipe {
  /** Of the settings that decide a document's passages. */
  signature: string;
  /** Empty when documents bring their vectors. */
  model: string;
}

/**
 * An index's vectors under one recipe, as an engine records them. While a change of recipe is under way there are two:
 * the old space serves until the new one is complete.
 */
export interface Space extends Recipe {
  id: number;
  /** Null until it has a vector. */
  dimensions: number | null;
  /** Rises when documents that were already written get their vectors. */
  revision: number;
  /** Why embedding last failed, until it next succeeds. */
  error: string | null;
}

type Described = Pick<IndexInfo, "settings" | "fields">;

/** @param dimensions Of the vectors that documents bring, once one has. */
export function recipeOf(settings: IndexSettings, dimensions: number | undefined, defaultModel: string): Recipe {
  const { embedding, chunking, idField, strict } = settings;
  if (embedding.vectorField !== undefined) {
    return { signature: JSON.stringify([embedding.vectorField, dimensions]), model: "" };
  }
  const fields = settings.fields.map(({ name, type, indexed, dropped, weight, searchable, html }) => {
    return [name, type, indexed, dropped, weight, searchable, html];
  });
  const chunks = [chunking.enabled, chunking.size, chunking.overlap, chunking.field];
  const text = JSON.stringify([embedding.fields, chunks, idField, strict, fields]);
  return {
    signature: createHash("sha256").update(text).digest("hex").slice(0, 16),
    model: embedding.model ?? defaultModel,
  };
}

export function wantedRecipe(index: Described, defaultModel: string): Recipe {
  const { vectorField = "" } = index.settings.embedding;
  return recipeOf(index.settings, findField(index, vectorField)?.dimensions, defaultModel);
}

export function findSpace<S extends Space>(spaces: readonly S[], recipe: Recipe): S | undefined {
  return spaces.find(({ signature, model }) => signature === recipe.signature && model === recipe.model);
}

/** The one that searches use, of `spaces` from oldest to newest. */
export function servingSpace(spaces: readonly Space[], index: Described): VectorSpace | undefined {
  const { enabled, vectorField, model } = index.settings.embedding;
  if (!enabled) return undefined;
  const embedded = spaces.filter((space) => space.model !== "");
  const space =
    vectorField === undefined
      ? (embedded.find(({ dimensions }) => dimensions) ?? embedded.at(-1))
      : findSpace(spaces, wantedRecipe(index, ""));
  if (!space) return undefined;
  const { id, dimensions, revision, error } = space;
  return { id, model: space.model || model, dimensions: dimensions ?? undefined, revision, failing: error !== null };
}

/** Whether nothing is left to record once `wanted` lacks no vector. */
export function isSettled(spaces: readonly Space[], wanted: Space | undefined): boolean {
  return spaces.every((space) => space === wanted && space.error === null);
}
