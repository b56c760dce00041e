import { basename } from "node:path";

export const DATA_FORMATS = ["ndjson", "json", "csv", "tsv", "xlsx"] as const;
export const EXPORT_FORMATS = ["ndjson", "json", "csv"] as const;

export type DataFormat = (typeof DATA_FORMATS)[number];
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export const CONTENT_TYPES: Readonly<Record<ExportFormat, string>> = {
  ndjson: "application/x-ndjson; charset=utf-8",
  json: "application/json; charset=utf-8",
  csv: "text/csv; charset=utf-8",
};

/** By extension, and by the last word of a media type. */
const FORMAT_NAMES = new Map<string, DataFormat>([
  ["ndjson", "ndjson"],
  ["jsonl", "ndjson"],
  ["jsonlines", "ndjson"],
  ["geojsonl", "ndjson"],
  ["json", "json"],
  ["geojson", "json"],
  ["csv", "csv"],
  ["tsv", "tsv"],
  ["tab", "tsv"],
  ["xlsx", "xlsx"],
]);

export function formatOfPath(path: string): DataFormat | undefined {
  const extension = /\.(\w+)(?:\.gz)?$/.exec(basename(path).toLowerCase().replace(/\.gz$/, ""))?.[1];
  return FORMAT_NAMES.get(extension ?? "");
}

/** Undefined for a type that says nothing of the format, which is then read from the content. */
export function formatOfContentType(contentType: string | undefined): DataFormat | undefined {
  const type = contentType?.split(";")[0].trim().toLowerCase() ?? "";
  if (type.endsWith("spreadsheetml.sheet")) return "xlsx";
  return type === "text/tab-separated-values" ? "tsv" : FORMAT_NAMES.get(type.split(/[/+-]/).at(-1) ?? "");
}
