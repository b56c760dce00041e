import { SiftqlError } from "../../core/errors.ts";
import type { Engine } from "../../engine/engine.ts";
import type { Filter } from "../../query/filter.ts";
import { type Include, isIncluded, nodesIn, type TableNode } from "./includes.ts";
import type { Change, Row } from "./source.ts";

export interface Affected {
  ids: Set<string>;
  /** The index could not say which documents held some row, so only a comparison will find them all. */
  isIncomplete: boolean;
}

/**
 * Maps changed rows to the documents that contain them, or did until the change. The database tells which parent a row
 * has now. It no longer knows the former parent, and a change often carries only the row's key, so the index is
 * searched for the documents that contain that key.
 */
export class ChangeMapper {
  readonly #engine: Engine;
  readonly #index: string;
  readonly #nodes: (TableNode | Include)[];
  /**
   * Each row's parents, for tables whose key is not in the documents and so cannot be searched for, such as link
   * tables. It is filled by the copy or comparison with which a follower starts.
   */
  readonly #parents = new Map<Include, Map<string, string[]>>();

  constructor(engine: Engine, index: string, root: TableNode) {
    this.#engine = engine;
    this.#index = index;
    this.#nodes = nodesIn(root);
    for (const include of this.#nodes.filter(isIncluded)) {
      const { key, columns } = include.table;
      const isKeyInDocuments = !include.isLinkTable && key.length === 1 && columns.includes(key[0]);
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

  async affectedBy(changes: readonly Change[]): Promise<Affected> {
    const affected: Affected = { ids: new Set(), isIncomplete: false };
    for (const node of this.#nodes) {
      const own = changes.filter(({ table }) => table === node.table);
      const ids = isIncluded(node) ? await this.#documentsHolding(node, own, affected) : valuesIn(own, node.table.key);
      for (const id of ids) affected.ids.add(id);
    }
    return affected;
  }

  async #documentsHolding(include: Include, changes: readonly Change[], affected: Affected): Promise<string[]> {
    const { table, columns } = include;
    const values = valuesIn(changes, columns);
    const withoutParent = changes.filter((change) => change.valueIn(columns) === undefined);
    const ids = valuesIn(withoutParent, table.key);
    if (ids.length === 0) return this.#documentsAbove(include, values);

    const current = await table.valuesWhere(table.key, ids, columns);
    const parents = this.#parents.get(include);
    const former = ids.flatMap((id) => parents?.get(id) ?? []);
    for (const id of ids) parents?.delete(id);
    const documentIds = await this.#documentsAbove(include, [...values, ...current, ...former]);
    if (parents) return documentIds;
    const field = [...fieldPath(include), table.key[0]].join(".");
    const indexed = await idsMatching(this.#engine, this.#index, { field, in: ids });
    affected.isIncomplete ||= !indexed;
    return [...documentIds, ...(indexed ?? [])];
  }

  /**
   * Walks up to the root table: the ids of the documents whose included rows have these values in the join's columns.
   */
  async #documentsAbove({ parent, parentColumns }: Include, values: readonly string[]): Promise<string[]> {
    if (values.length === 0) return [];
    const wanted = isIncluded(parent) ? parent.columns : parent.table.key;
    const found = await parent.table.valuesWhere(parentColumns, [...new Set(values)], wanted);
    return isIncluded(parent) ? this.#documentsAbove(parent, found) : found;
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

function fieldPath(node: TableNode | Include): string[] {
  if (!isIncluded(node)) return [];
  return node.isLinkTable ? fieldPath(node.parent) : [...fieldPath(node.parent), node.field];
}
