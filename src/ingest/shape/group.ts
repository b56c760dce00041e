import { isDeepStrictEqual } from "node:util";
import { badInput, SiftqlError } from "../../core/errors.ts";
import type { Json, JsonObject } from "../../core/json.ts";
import { quote } from "../../core/quote.ts";
import { parseDocument } from "../../engine/documents/parse.ts";
import { objectOf } from "../json/parse.ts";
import { faultAt, type Reading, type Row, type Rows } from "../reading.ts";
import { shellWord, unknownColumn } from "./split.ts";

const VARIANTS = "variants";
/** A group's rows may lie anywhere in a file, so all of them are held until its end. Counted as JSON text. */
const MAX_HELD_BYTES = 256 * 1024 * 1024;
const GROUPS_IN_BATCH = 1_000;

interface Group {
  first: Row;
  rows: JsonObject[];
}

/**
 * One document for the rows that share a value of `column`. A column that differs within any group goes into
 * `variants` in all of them, so that the documents have one shape.
 */
export async function* grouping(batches: Rows, column: string, reading: Reading): Rows {
  const groups = await groupsOf(batches, column, reading);
  const varying = new Set(groups.flatMap(({ rows }) => varyingIn(rows, column)));
  for (let start = 0; start < groups.length; start += GROUPS_IN_BATCH) {
    const batch = groups.slice(start, start + GROUPS_IN_BATCH);
    yield batch.map(({ first, rows }) => ({ ...first, data: documentOf(rows, varying) }));
  }
}

async function groupsOf(batches: Rows, column: string, { reject }: Reading): Promise<Group[]> {
  const groups = new Map<string, Group>();
  let held = 0;
  for await (const rows of batches) {
    for (const row of rows) {
      const document = objectOf(row.data);
      const key = document && Object.hasOwn(document, column) ? document[column] : null;
      if (!document || key === "" || typeof key === "object") {
        if (groups.size === 0) checkColumn(column, rows);
        reject(faultOf(row, column));
        continue;
      }
      const group = groups.get(String(key));
      if (group) group.rows.push(document);
      else groups.set(String(key), { first: row, rows: [document] });
      held += (typeof row.data === "string" ? row.data : JSON.stringify(document)).length;
    }
    if (held > MAX_HELD_BYTES) {
      const message = `Rows are grouped in memory, up to ${MAX_HELD_BYTES} bytes. Import the file in parts.`;
      throw new SiftqlError("LIMIT_EXCEEDED", message, { limit: MAX_HELD_BYTES });
    }
  }
  return [...groups.values()];
}

function checkColumn(column: string, rows: readonly Row[]): void {
  if (rows.some(({ data }) => Object.hasOwn(objectOf(data) ?? {}, column))) return;
  throw unknownColumn(column, "--group-by", Object.keys(objectOf(rows[0].data) ?? {}));
}

function faultOf({ data, source, line }: Row, column: string): SiftqlError {
  try {
    if (typeof data === "string") parseDocument(data, { source, line });
  } catch (error) {
    if (error instanceof SiftqlError) return error;
  }
  return faultAt(
    source,
    line,
    `it has no single value in ${quote(column)} to be grouped by. Mend it, or pass --skip-bad.`,
  );
}

/** The columns in which a later row differs from the first. A blank cell in a later row counts as equal. */
function varyingIn([first, ...others]: readonly JsonObject[], column: string): string[] {
  const differs = ([name, value]: [string, Json]): boolean => name !== column && !isDeepStrictEqual(value, first[name]);
  return others.flatMap((row) => filledIn(row).filter(differs)).map(([name]) => name);
}

function filledIn(row: JsonObject): [string, Json][] {
  return Object.entries(row).filter(([, value]) => value !== null && value !== "");
}

function documentOf(rows: readonly JsonObject[], varying: ReadonlySet<string>): JsonObject {
  const shared = Object.fromEntries(Object.entries(rows[0]).filter(([name]) => !varying.has(name)));
  if (varying.size === 0) return shared;
  if (Object.hasOwn(shared, VARIANTS)) {
    throw badInput(`Grouped rows go into a list ${quote(VARIANTS)}, but a column has that name. Rename it.`);
  }
  const variants = rows.map((row) => filledIn(row).filter(([name]) => varying.has(name)));
  return { ...shared, [VARIANTS]: variants.filter(({ length }) => length > 0).map(Object.fromEntries) };
}

/**
 * Suggests --group-by when rows repeat the key of the row above, and leave blank a column that each first row fills.
 */
export function hintAtGroups(sample: readonly JsonObject[], source: string, { warn }: Reading): void {
  const names = Object.keys(sample[0]);
  const column = names.find((name) => {
    if (!sample.every((row) => Object.hasOwn(row, name))) return false;
    const continues = sample.map((row, at) => at > 0 && row[name] === sample[at - 1][name]);
    const keys = sample.filter((_, at) => !continues[at]).map((row) => row[name]);
    const marksStarts = (other: string): boolean =>
      typeof sample[0][other] === "string" && sample.every((row, at) => Object.hasOwn(row, other) !== continues[at]);
    return continues.includes(true) && new Set(keys).size === keys.length && names.some(marksStarts);
  });
  if (column === undefined) return;
  const advice = `To make one document of them, pass --group-by ${shellWord(column)}.`;
  warn(`${source}: some rows continue the row above, with the same ${quote(column)}. ${advice}`, {
    parameter: "groupBy",
    text: `Do rows with the same ${quote(column)} belong to one document?`,
    choices: [{ value: column }],
  });
}
