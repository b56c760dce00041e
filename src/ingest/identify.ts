import type { JsonObject } from "../core/json.ts";
import { chooseIdField, documentId } from "../engine/documents/id.ts";
import { DEFAULT_SETTINGS } from "../engine/settings.ts";
import type { ImportedDocument } from "../engine/writes.ts";
import { GeneratedIds, looksGenerated } from "./generated-ids.ts";
import { objectOf } from "./json/parse.ts";
import type { Row } from "./reading.ts";

/** So that a first row without its id is seen as a bad row, and not as a file without ids. */
export const SAMPLED_ROWS = 100;

export interface IdChoice {
  idField: string;
  generatedIds: boolean;
}

export function sampleOf(rows: readonly Row[]): JsonObject[] {
  return rows
    .slice(0, SAMPLED_ROWS)
    .map(({ data }) => objectOf(data))
    .filter((document) => document !== undefined);
}

/** `current` is the index's id field, if it exists. `isSettled` says that documents already have their ids from it. */
export function chooseIds(
  sample: readonly JsonObject[],
  current: string | undefined,
  isSettled: boolean,
  groupBy?: string,
): IdChoice {
  const idField = current ?? DEFAULT_SETTINGS.idField;
  if (idField !== DEFAULT_SETTINGS.idField || sample.length === 0) return { idField, generatedIds: false };
  const identified = sample.filter((document) => hasId(document, idField));
  if (identified.length > 0) {
    // In an export of documents with generated ids, only those that were since edited carry theirs.
    const isExport = identified.length < sample.length && identified.every(({ id }) => looksGenerated(id));
    return { idField, generatedIds: isExport };
  }
  const found = sample.map(chooseIdField).find((name) => name !== undefined && name !== idField);
  if (found === undefined) {
    const hasKeys = groupBy !== undefined && sample.every((document) => documentId(document, { idField: groupBy }));
    return hasKeys && !isSettled ? { idField: groupBy, generatedIds: false } : { idField, generatedIds: true };
  }
  return { idField: isSettled ? idField : found, generatedIds: false };
}

/** A function that gives an id to each row that has none. */
export function idAssigner(idField: string): (row: Row) => ImportedDocument {
  const ids = new GeneratedIds();
  return (row) => {
    const document = objectOf(row.data);
    if (!document || hasId(document, idField)) return row;
    try {
      return { ...row, id: ids.next(document) };
    } catch (error) {
      // Too deep to print: the engine refuses it by its own limit.
      if (error instanceof RangeError) return row;
      throw error;
    }
  };
}

function hasId(document: JsonObject, idField: string): boolean {
  return Object.hasOwn(document, idField) && document[idField] !== null;
}
