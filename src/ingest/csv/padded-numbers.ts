/**
 * A workbook stores the postcode 00501 as the number 501 with the format `00000`. read-excel-file ignores formats, so
 * such cells are rewritten as text before it reads them. Other formats, such as currencies, are left alone.
 */
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { DomUtils, parseDocument } from "htmlparser2";

const STYLES = "xl/styles.xml";
const SHEET = /^xl\/worksheets\/[^/]+\.xml$/;
/** Bounds how much a cell can grow. No format of a real code is longer. */
const MAX_FORMAT_LENGTH = 64;
/** The parts of a format: quoted text, an escaped character, or any other. */
const FORMAT_PART = /"[^"]*"|\\.|./gs;
const PADDING_PART = /^([0 ()+-]|["\\].+)$/s;
/** A cell with a whole number: its tag up to the last attribute, what lies before the digits, and those. */
const WHOLE_NUMBER =
  /(<(?:\w+:)?c\s[^<>]*[^<>/])(>\s*(?:<(?:\w+:)?f\b[^<]*(?:<\/(?:\w+:)?f>\s*)?)?<(?:\w+:)?v>)(\d+)(?:\.0+)?(?=<)/g;
const STYLE = /\ss=["'](\d+)/;
const NUMBER_TYPE = /\st=["']n["']/;
const ANY_TYPE = /\st=/;

/** The workbook, with each number that is shown with leading zeros as that text. */
export function withPaddedNumbers(workbook: Buffer): Buffer {
  const styles = unzipSync(workbook, { filter: ({ name }) => name === STYLES })[STYLES];
  const paddings = styles ? formatsIn(strFromU8(styles)).map(paddingOf) : [];
  if (!paddings.some(Boolean)) return workbook;

  const padCell = (cell: string, tag: string, between: string, digits: string): string => {
    const padding = paddings[Number(STYLE.exec(tag)?.[1] ?? 0)];
    const untyped = tag.replace(NUMBER_TYPE, "");
    return padding && !ANY_TYPE.test(untyped) ? `${untyped} t="str"${between}${padded(digits, padding)}` : cell;
  };
  const parts = unzipSync(workbook, { filter: ({ name }) => /\.(xml|rels)$/.test(name) });
  for (const name of Object.keys(parts).filter((each) => SHEET.test(each))) {
    parts[name] = strToU8(strFromU8(parts[name]).replace(WHOLE_NUMBER, padCell));
  }
  return Buffer.from(zipSync(parts, { level: 0 }));
}

/** The format of each cell style, by the style's number. Built-in formats never pad, and are given as "". */
function formatsIn(styles: string): string[] {
  const root = parseDocument(styles, { xmlMode: true });
  const itemsOf = (list: string): Record<string, string>[] => {
    const children = DomUtils.findOne(({ name }) => name.split(":").at(-1) === list, root.children)?.children ?? [];
    return children.flatMap((child) => ("attribs" in child ? [child.attribs] : []));
  };
  const codes = new Map(itemsOf("numFmts").map(({ numFmtId, formatCode }) => [numFmtId, formatCode]));
  return itemsOf("cellXfs").map(({ numFmtId }) => codes.get(numFmtId) ?? "");
}

/** The parts of a format that has two zeros or more and otherwise only fixed text, such as `000\-00\-0000`. */
function paddingOf(format: string): string[] | undefined {
  if (format.length > MAX_FORMAT_LENGTH) return undefined;
  const parts = format.match(FORMAT_PART) ?? [];
  const isPadding = parts.filter((part) => part === "0").length > 1 && parts.every((part) => PADDING_PART.test(part));
  return isPadding ? parts : undefined;
}

/** The digits in the format, escaped for XML. Zeros are filled from the right, and the first takes any extra digits. */
function padded(digits: string, parts: readonly string[]): string {
  const left = [...digits];
  const first = parts.indexOf("0");
  const texts = [...parts.entries()].reverse().map(([at, part]) => {
    if (part !== "0") return part.replace(/^\\|^"|"$/g, "");
    return (at === first ? left.join("") : left.pop()) || "0";
  });
  return texts.reverse().join("").replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}
