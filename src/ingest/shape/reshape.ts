import { isJsonObject } from "../../core/json.ts";
import type { Reading, Row, Rows } from "../reading.ts";
import { grouping, hintAtGroups } from "./group.ts";
import { hintAtSplit, splitting } from "./split.ts";

const EXAMINED_ROWS = 1_000;

/** What `read` finds, split and grouped as the options ask. */
export function reshaped(read: (reading: Reading) => Rows, reading: Reading): Rows {
  const { split = [], groupBy } = reading;
  const columns = new Set<string>();
  const onColumns = (names: readonly string[]): void => {
    for (const name of names) columns.add(name);
  };
  const found = hinting(read({ ...reading, onColumns }), columns, reading);
  const rows = split.length > 0 ? splitting(found, split, columns) : found;
  return groupBy === undefined ? rows : grouping(rows, groupBy, reading);
}

/** Passes the rows on, and suggests --split or --group-by from a sample. Only for tables, since JSON has lists. */
async function* hinting(batches: Rows, columns: ReadonlySet<string>, reading: Reading): Rows {
  let sample: Row[] | undefined = [];
  for await (const rows of batches) {
    if (columns.size > 0) sample = sample?.concat(rows.slice(0, EXAMINED_ROWS));
    if (sample && sample.length >= EXAMINED_ROWS) {
      hintAtOptions(sample, columns, reading);
      sample = undefined;
    }
    yield rows;
  }
  if (sample?.length) hintAtOptions(sample, columns, reading);
}

function hintAtOptions(rows: readonly Row[], columns: ReadonlySet<string>, reading: Reading): void {
  const [{ source }] = rows;
  const sample = rows.flatMap(({ data }) => (isJsonObject(data) ? [data] : []));
  if (reading.groupBy === undefined && sample.length > 0) hintAtGroups(sample, source, reading);
  for (const name of columns) {
    const isDeclared =
      reading.split?.includes(name) || reading.fields.some((field) => field.name === name && field.type);
    const cells = sample.map((row) => row[name]).filter((cell) => typeof cell === "string");
    if (!isDeclared) hintAtSplit(name, cells, source, reading);
  }
}
