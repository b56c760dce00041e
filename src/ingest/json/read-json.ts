import { linesOf } from "../bytes/lines.ts";
import { CHUNK_BYTES } from "../bytes/source.ts";
import type { Text } from "../bytes/text.ts";
import { faultAt, type Reading, type Row, type Rows, tooLargeAt } from "../reading.ts";
import { digitKeeper } from "./big-integers.ts";
import { withPlainValues } from "./extended-json.ts";
import { flattenFeatures } from "./features.ts";
import { objectOf } from "./parse.ts";
import { JsonScanner } from "./scanner.ts";
import { EACH, findList } from "./wrapper.ts";

/** Documents go on as text: the engine parses them, on its own thread. */
export function readJson(text: Text, reading: Reading): Rows {
  return flattenFeatures(hasDocumentPerLine(text.head, reading) ? readLines(text, reading) : readValues(text, reading));
}

/** Goes by the content, since arrays are saved as .ndjson and lines as .json. */
function hasDocumentPerLine(head: string, { format, list }: Reading): boolean {
  if (list !== undefined || /\r(?!\n|$)/.test(head)) return false;
  const [first = "", second] = Array.from(head.matchAll(/\S[^\n]*/g), ([line]) => line.trimEnd());
  if (objectOf(first)) return format === "ndjson" || second !== undefined;
  const opensMore = /^\[|[[{]$/.test(first);
  return format === "ndjson" && !opensMore && objectOf(second ?? "") !== undefined;
}

async function* readLines(text: Text, reading: Reading): Rows {
  const source = text.name;
  const keepDigits = digitKeeper(source, reading);
  let line = 0;
  for await (const lines of linesOf(text.read(), reading.limits.maxDocumentBytes)) {
    const rows: Row[] = [];
    for (const content of lines) {
      line++;
      // Trimming also drops the byte order marks of files that were joined.
      const json = content?.trim();
      if (json === undefined) reading.reject(tooLargeAt(source, line, reading.limits));
      else if (json !== "") rows.push(withPlainValues({ data: keepDigits(json, line), source, line }));
    }
    yield rows;
  }
}

async function* readValues(text: Text, reading: Reading): Rows {
  const source = text.name;
  const list = await listIn(text, reading);
  const chunks = text.read();
  const scanner = new JsonScanner(chunks, source, reading.limits);
  const keepDigits = digitKeeper(source, reading);
  const withKey = keyInserter(reading);
  let rows: Row[] = [];
  let length = 0;
  try {
    for await (const key of documents(scanner, list)) {
      const { line } = scanner;
      const json = (await scanner.read()).replace(/[\r\n]\s*/g, " ");
      const row = withPlainValues({ data: keepDigits(json, line), source, line });
      rows.push(typeof key === "string" ? withKey(row, key) : row);
      length += json.length;
      if (length < CHUNK_BYTES) continue;
      yield rows;
      rows = [];
      length = 0;
    }
    yield rows;
  } finally {
    await chunks.return(undefined);
  }
}

async function listIn(text: Text, reading: Reading): Promise<readonly string[] | undefined> {
  if (reading.list === "." || (reading.format === "ndjson" && reading.list === undefined)) return undefined;
  if (!text.head.trimStart().startsWith("{")) {
    if (reading.list === undefined) return undefined;
    throw faultAt(text.name, undefined, "--list names a list in an object, but this file does not hold an object.");
  }
  const chunks = text.read(0, 0);
  try {
    return await findList(new JsonScanner(chunks, text.name, reading.limits), text.name, reading);
  } finally {
    await chunks.return(undefined);
  }
}

/** A function that puts a record's key into it: as its id, or as `_key` where it has another id of its own. */
function keyInserter({ idField = "id" }: Reading): (row: Row, key: string) => Row {
  let field: string | undefined;
  return (row, key) => {
    const record = objectOf(row.data);
    if (!record) return row;
    field ??= Object.hasOwn(record, idField) || idField.includes(".") ? "id" : idField;
    if (!Object.hasOwn(record, field)) return { ...row, data: { [field]: key, ...record } };
    return { ...row, data: record[field] === key || record[field] === Number(key) ? record : { _key: key, ...record } };
  };
}

/** Stops before each document, with its key if it has one. */
async function* documents(scanner: JsonScanner, list: readonly string[] | undefined): AsyncGenerator<unknown> {
  for (let start = await scanner.peek(); start !== ""; start = await scanner.peek()) {
    if (start === "[") yield* scanner.items();
    else if (start !== "{") throw await scanner.unexpected("an object or a list of objects");
    else if (list) yield* list.includes(EACH) ? recordsAt(scanner, list, []) : itemsAt(scanner, list);
    else yield;
    await scanner.take(",");
  }
}

async function* itemsAt(scanner: JsonScanner, path: readonly string[]): AsyncGenerator<void> {
  if (path.length === 0) return yield* scanner.items();
  for await (const key of scanner.keys()) {
    if (key === path[0]) yield* itemsAt(scanner, path.slice(1));
    else await scanner.skip();
  }
}

async function* recordsAt(scanner: JsonScanner, path: readonly string[], keys: string[]): AsyncGenerator<string> {
  const start = await scanner.peek();
  if (start === "n") return await scanner.skip();
  if (path.length === 0 || (start !== "{" && start !== "[")) return yield keys.join("/");
  let position = 0;
  for await (const name of start === "[" ? scanner.items() : scanner.keys()) {
    const key = name ?? String(position++);
    if (path[0] === EACH) yield* recordsAt(scanner, path.slice(1), [...keys, key]);
    else if (key === path[0]) yield* recordsAt(scanner, path.slice(1), keys);
    else await scanner.skip();
  }
}
