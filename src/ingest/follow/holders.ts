import { SiftqlError } from "../../core/errors.ts";
import type { Engine } from "../../engine/engine.ts";
import type { Filter } from "../../query/filter.ts";
import { type Include, isIncluded, type Part, partsIn } from "./includes.ts";
import type { Change, Row } from "./source.ts";

export interface Affected {
  ids: Set<string>;
  /** The index could not tell which documents held some row. */
  mayLackSome: boolean;
}

/**
 * Finds the documents that hold a changed row, or held it. The database tells where a row belongs now. Where it
 * belonged is gone from there, and a change often carries only its key. So the index is asked who has that key.
 */
export class Holders {
  readonly #engine: Engine;
  readonly #index: string;
  readonly #parts: (Part | Include)[];
  /**
   * Each row's parents, for the tables whose key is no field of the documents: link tables above all. The copy or the
   * comparison that a follower starts with fills it.
   */
  readonly #parents = new Map<Include, Map<string, string[]>>();

  constructor(engine: Engine, index: string, root: Part) {
    this.#engine = engine;
    this.#index = index;
    this.#parts = partsIn(root);
    for (const include of this.#parts.filter(isIncluded)) {
      const { key, columns } = include.table;
      const isKeyInDocuments = !include.isLink && key.length === 1 && columns.includes(key[0]);
      const isParentInKey = include.columns.every((column) => key.includes(column));
      if (!isKeyInDocuments && !isParentInKey) this.#parents.set(include, new Map());
    }
  }

  readonly remember = (include: Include, { id }: Row, value: string): void => {
    const parents = this.#parents.get(include);
    if (!parents || id === undefined) return;
    const known = parents.get(id) ?? [];
    if (!known.includes(value)) parents.set(id, [...known, value]);
  };

  async of(changes: readonly Change[]): Promise<Affected> {
    const affected: Affected = { ids: new Set(), mayLackSome: false };
    for (const part of this.#parts) {
      const own = changes.filter(({ table }) => table === part.table);
      const ids = isIncluded(part) ? await this.#holding(part, own, affected) : valuesIn(own, part.table.key);
      for (const id of ids) affected.ids.add(id);
    }
    return affected;
  }

  async #holding(include: Include, changes: readonly Change[], affected: Affected): Promise<string[]> {
    const { table, columns } = include;
    const values = valuesIn(changes, columns);
    const unplaced = changes.filter((change) => change.valueIn(columns) === undefined);
    const ids = valuesIn(unplaced, table.key);
    if (ids.length === 0) return this.#above(include, values);

    const current = await table.valuesWhere(table.key, ids, columns);
    const parents = this.#parents.get(include);
    const former = ids.flatMap((id) => parents?.get(id) ?? []);
    for (const id of ids) parents?.delete(id);
    const holders = await this.#above(include, [...values, ...current, ...former]);
    if (parents) return holders;
    const field = [...fieldPath(include), table.key[0]].join(".");
    const indexed = await idsMatching(this.#engine, this.#index, { field, in: ids });
    affected.mayLackSome ||= !indexed;
    return [...holders, ...(indexed ?? [])];
  }

  /** The ids of the documents that now hold rows of the include with these values. */
  async #above({ parent, parentColumns }: Include, values: readonly string[]): Promise<string[]> {
    if (values.length === 0) return [];
    const wanted = isIncluded(parent) ? parent.columns : parent.table.key;
    const found = await parent.table.valuesWhere(parentColumns, [...new Set(values)], wanted);
    return isIncluded(parent) ? this.#above(parent, found) : found;
  }
}

/** Undefined when the index cannot answer, as for a field that it does not know. */
export async function idsMatching(engine: Engine, index: string, filter: Filter): Promise<string[] | undefined> {
  // A rule could hide some of them.
  const request = { index, filter, limit: engine.limits.maxLimit, options: { rules: false } };
  const ids: string[] = [];
  try {
    for (let after: string | undefined; ; ) {
      const { hits, pageInfo, partial } = await engine.search({ ...request, after });
      if (partial) return undefined;
      ids.push(...hits.map(({ document }) => document.id));
      if (!pageInfo.hasNextPage) return ids;
      after = pageInfo.endCursor;
    }
  } catch (error) {
    if (error instanceof SiftqlError && error.code !== "UNAVAILABLE") return undefined;
    throw error;
  }
}

function valuesIn(changes: readonly Change[], columns: readonly string[]): string[] {
  return [...new Set(changes.map((change) => change.valueIn(columns)))].filter((value) => value !== undefined);
}

function fieldPath(part: Part | Include): string[] {
  if (!isIncluded(part)) return [];
  return part.isLink ? fieldPath(part.parent) : [...fieldPath(part.parent), part.field];
}
