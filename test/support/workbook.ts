import { strToU8, zipSync } from "fflate";

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const DAYS_BEFORE_1970 = 25_569;

/** An .xlsx file as Excel lays it out, with shared strings and dates as styled numbers. `sheets` has rows by name; null is a chart. A cell may be `{ number, format }`. */
export function workbook(sheets) {
  const strings = [];
  const formats = [];
  const cell = (value, place) => {
    if (value === undefined) return "";
    if (value instanceof Date) return `<c r="${place}" s="1"><v>${value / 86_400_000 + DAYS_BEFORE_1970}</v></c>`;
    if (value.format) return `<c r="${place}" s="${formats.push(value.format) + 1}"><v>${value.number}</v></c>`;
    if (typeof value === "string") return `<c r="${place}" t="s"><v>${strings.push(value) - 1}</v></c>`;
    return `<c r="${place}"${typeof value === "boolean" ? ' t="b"' : ""}><v>${Number(value)}</v></c>`;
  };
  const row = (cells, at) =>
    `<row r="${at + 1}">${cells.map((value, column) => cell(value, "ABCDEFGH"[column] + (at + 1))).join("")}</row>`;
  const names = Object.keys(sheets);
  const relation = (id, type, target) => `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${target}"/>`;
  const relations = [
    ...names.map((name, at) =>
      relation(`r${at}`, sheets[name] ? "worksheet" : "chartsheet", `worksheets/sheet${at}.xml`),
    ),
    relation("strings", "sharedStrings", "sharedStrings.xml"),
    relation("styles", "styles", "styles.xml"),
  ];
  const styles = () => {
    const codes = formats.map((code, at) => `<numFmt numFmtId="${164 + at}" formatCode='${code}'/>`);
    const used = [0, 22, ...formats.map((_, at) => 164 + at)].map((id) => `<xf numFmtId="${id}"/>`);
    return `<styleSheet ${MAIN}><numFmts>${codes.join("")}</numFmts><cellXfs>${used.join("")}</cellXfs></styleSheet>`;
  };
  const tabs = names.map((name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="r${at}"/>`);
  const parts = [
    ["workbook.xml", `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${tabs.join("")}</sheets></workbook>`],
    ["_rels/workbook.xml.rels", `<Relationships>${relations.join("")}</Relationships>`],
    ...names.map((name, at) => [
      `worksheets/sheet${at}.xml`,
      `<worksheet ${MAIN}><sheetData>${sheets[name]?.map(row).join("") ?? ""}</sheetData></worksheet>`,
    ]),
    ["styles.xml", styles()],
    ["sharedStrings.xml", `<sst ${MAIN}>${strings.map((text) => `<si><t>${text}</t></si>`).join("")}</sst>`],
  ];
  return Buffer.from(zipSync(Object.fromEntries(parts.map(([name, xml]) => [`xl/${name}`, strToU8(xml)]))));
}
