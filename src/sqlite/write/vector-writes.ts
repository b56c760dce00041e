import { isDeepStrictEqual } from "node:util";
import type { JsonObject } from "../../core/json.ts";
import { type NewVectors, type Unknown, wrongLength } from "../../embedding/background.ts";
import { hashOf, type Passage, passagesOf } from "../../embedding/passages.ts";
import { findSpace, type Recipe, recipeOf, wantedRecipe } from "../../embedding/spaces.ts";
import type { DocumentValues } from "../../engine/fields/values.ts";
import type { VectorLengths } from "../../engine/fields/vectors.ts";
import type { IndexSettings } from "../../engine/settings.ts";
import { bytesOf, meanOf, type Vector, vectorFrom } from "../../engine/vector.ts";
import { Quantizer } from "../../index/vector/codes.ts";
import { NOTHING_TO_EMBED, REFUSED } from "../../index/vector/slabs.ts";
import type { Connection } from "../store/connection.ts";
import { findVersion } from "../store/documents.ts";
import { revise } from "../store/index-rows.ts";
import type { Store } from "../store/store.ts";
import { type StoredSpace, spacesOf } from "../store/vectors.ts";

interface Embeddable {
  version: number;
  passages: Passage[];
}

/**
 * Within a write, gives its documents the vectors that take no model: those that they bring, and those of texts that
 * were embedded before. A change of price therefore never leaves a document without its vector.
 */
export function attachKnown(
  { db, config }: Store,
  index: { name: string; settings: IndexSettings; lengths: VectorLengths },
  documents: readonly { data: JsonObject; values: DocumentValues }[],
  firstVersion: number,
): void {
  const { name, settings, lengths } = index;
  if (!settings.embedding.enabled) return;
  const recipe = recipeOf(settings, lengths.of(settings.embedding.vectorField), config.defaultModel);
  const embeddable = documents.map(({ data, values }, n) => ({
    version: firstVersion + n,
    passages: passagesOf(data, settings, values),
  }));
  // The space that serves during a change of model is kept up too.
  for (const space of ensureSpace(db, name, recipe).all) {
    if (space.signature === recipe.signature) link(db, space, embeddable, new Map());
  }
}

export interface Attachment {
  indexId: string;
  /** Nothing is written if the index has since been given another. */
  recipe: Recipe;
  versions: readonly number[];
  vectors: NewVectors;
  last: boolean;
}

/** As `Backlog.attach`. */
export function attachVectors(store: Store, { indexId, recipe, versions, vectors, last }: Attachment): Unknown {
  const { db } = store;
  const index = store.byId(indexId);
  if (!index || !isDeepStrictEqual(recipe, wantedRecipe(index.info, store.config.defaultModel))) {
    return { model: recipe.model, texts: new Map() };
  }
  const { name, settings } = index.info;
  const { wanted } = ensureSpace(db, name, recipe);
  const embeddable = versions.flatMap((version) => {
    const row = findVersion(db, version);
    return row ? { version, passages: passagesOf(JSON.parse(row.body), settings) } : [];
  });
  const { texts, linked } = link(db, wanted, embeddable, vectors);
  if (linked > 0) db.run("UPDATE spaces SET revision = revision + 1 WHERE id = ?", wanted.id);
  if (texts.size === 0) db.run("UPDATE spaces SET error = NULL WHERE id = ?", wanted.id);
  if (texts.size === 0 && last) {
    db.run("UPDATE spaces SET index_name = NULL WHERE index_name = ? AND id != ?", name, wanted.id);
  }
  if (linked > 0) db.requireRoom("job");
  if (linked > 0 || texts.size === 0) announce(store, indexId);
  return { model: wanted.model, texts };
}

export function recordEmbeddingError(store: Store, indexId: string, message: string | null): void {
  const info = store.byId(indexId)?.info;
  if (!info?.settings.embedding.enabled) return;
  const { wanted } = ensureSpace(store.db, info.name, wantedRecipe(info, store.config.defaultModel));
  store.db.run("UPDATE spaces SET error = ? WHERE id = ?", message, wanted.id);
  announce(store, indexId);
}

/** The change log is for what users wrote, so this only has every process look at the index again. */
function announce(store: Store, indexId: string): void {
  const index = store.byId(indexId);
  if (index) revise(store, index);
  store.db.run("UPDATE state SET record_writes = record_writes + 1");
  store.reload();
}

function ensureSpace(db: Connection, indexName: string, recipe: Recipe): { wanted: StoredSpace; all: StoredSpace[] } {
  const all = spacesOf(db, indexName);
  const wanted = findSpace(all, recipe);
  if (wanted) return { wanted, all };
  db.run(
    "INSERT INTO spaces (index_name, signature, model) VALUES (?, ?, ?)",
    indexName,
    recipe.signature,
    recipe.model,
  );
  return ensureSpace(db, indexName, recipe);
}

/** Writes the rows of each document whose vectors are all at hand, and returns the texts that the others lack. */
function link(
  db: Connection,
  space: StoredSpace,
  documents: readonly Embeddable[],
  given: NewVectors,
): { texts: Map<string, string>; linked: number } {
  const texts = new Map<string, string>();
  const ready = documents.flatMap(({ version, passages }) => {
    const rows = passages.map((passage) => {
      const { chunk, content } = passage;
      const hash = hashOf(passage, space.model);
      const vector = typeof content === "string" ? (storedVector(db, hash) ?? given.get(hash)) : content;
      if (vector === undefined) texts.set(hash, content as string);
      return { chunk, hash, vector };
    });
    return rows.every(({ vector }) => vector !== undefined) ? { version, rows } : [];
  });

  const vectors = ready.flatMap(({ rows }) => rows.flatMap(({ vector }) => vector ?? []));
  const dimensions = space.dimensions ?? vectors.at(0)?.length;
  const misfit = [...given.values()].find((vector) => vector && dimensions && vector.length !== dimensions);
  if (misfit) throw wrongLength(space.model, misfit.length, dimensions);
  const quantizer = quantizerOf(
    db,
    space,
    vectors.filter(({ length }) => length === dimensions),
  );
  const insert = "INSERT OR IGNORE INTO passages VALUES (?, ?, ?, ?, ?)";
  for (const { version, rows } of ready) {
    let any = false;
    for (const { chunk, hash, vector } of rows) {
      if (!vector || !quantizer || vector.length !== dimensions) continue;
      db.run(insert, version, space.id, chunk, saveVector(db, hash, vector), quantizer.encode(vector));
      any = true;
    }
    if (!any) db.run(insert, version, space.id, rows.length > 0 ? REFUSED : NOTHING_TO_EMBED, null, null);
  }
  return { texts, linked: ready.length };
}

function quantizerOf(db: Connection, { id, axis }: StoredSpace, vectors: readonly Vector[]): Quantizer | undefined {
  const direction = axis ? vectorFrom(axis) : (meanOf(vectors) ?? vectors.at(0));
  if (direction && !axis) db.run("UPDATE spaces SET axis = ? WHERE id = ?", bytesOf(direction), id);
  return direction && new Quantizer(direction);
}

function storedVector(db: Connection, hash: string): Vector | undefined {
  const bytes = db.value<Uint8Array>("SELECT vector FROM vectors WHERE hash = unhex(?)", hash);
  return bytes && vectorFrom(bytes);
}

/** Returns its id. */
function saveVector(db: Connection, hash: string, vector: Vector): number {
  return (
    db.number("SELECT id FROM vectors WHERE hash = unhex(?)", hash) ||
    db.number("INSERT INTO vectors (hash, vector) VALUES (unhex(?), ?) RETURNING id", hash, bytesOf(vector))
  );
}
