import { ZIP_SIGNATURE } from "./bytes/binary.ts";
import type { Source } from "./bytes/source.ts";
import { textOf } from "./bytes/text.ts";
import { readJson } from "./json/read-json.ts";
import { faultAt, type Reading, type Rows } from "./reading.ts";

const MAY_BE_JSON = /^\s*(\{|\[\s*[[\]{"\d])/;
const MUST_BE_JSON = /^\s*(\[\s*)?\{\s*"/;
const STARTS_AS_MARKUP = /^\s*<[!?a-z]/i;
/** Such as the "Not Found" of a failed download, which would pass for a table without rows and empty an index. */
const LONE_PHRASE = /^[^\s,;|]+ [^\r\n,;|\t]+$/;
/** As tables use them and prose does not: no tab that indents, no comma before a space. */
const SEPARATORS = [/(?<=.)\t/, /,(?! |$)/, /;(?! |$)/];
const COMPARED_LINES = 10;

/** The documents of a JSON, CSV or workbook source. */
export async function* readSource(source: Source, reading: Reading): Rows {
  const { value: start } = await source.read(ZIP_SIGNATURE.length).next();
  if (start?.toString() === ZIP_SIGNATURE) {
    const { readWorkbook } = await import("./csv/read-workbook.ts");
    return yield* readWorkbook(source, reading);
  }
  // What is called a workbook and is none is often CSV or HTML, from a site's export button.
  yield* readText(source, reading.format === "xlsx" ? { ...reading, format: undefined } : reading);
}

async function* readText(source: Source, reading: Reading): Rows {
  const text = await textOf(source, reading);
  if (text.isShort && text.head.trim() === "") throw faultAt(source.name, undefined, "there is nothing in it.");
  if (reading.format === undefined && STARTS_AS_MARKUP.test(text.head)) {
    throw faultAt(source.name, undefined, "this is XML or HTML, where JSON or CSV was expected.");
  }
  if (isJson(text.head, reading)) return yield* readJson(text, reading);
  if (reading.format === undefined && text.isShort && LONE_PHRASE.test(text.head.trim())) {
    throw faultAt(source.name, undefined, "this is a line of text, where JSON or CSV was expected.");
  }
  const { readCsv } = await import("./csv/read-csv.ts");
  yield* readCsv(text, reading);
}

function isJson(head: string, { format }: Reading): boolean {
  return format === undefined ? MAY_BE_JSON.test(head) : format.endsWith("json") || MUST_BE_JSON.test(head);
}

/** Whether a file that is called text holds JSON or a table, as a spreadsheet's "Unicode text" does. */
export function looksLikeData(head: string): boolean {
  const lines = head.split(/[\r\n]+/, COMPARED_LINES).filter(Boolean);
  const isSeparatedBy = (separator: RegExp): boolean => {
    const [width, other] = new Set(lines.map((line) => line.replace(/"[^"]*"/g, "").split(separator).length));
    return width > 1 && other === undefined;
  };
  return MUST_BE_JSON.test(head) || (lines.length > 1 && SEPARATORS.some(isSeparatedBy));
}
