import type { ServerResponse } from "node:http";
import { demand } from "../../../resolvers/access.ts";
import type { Context } from "../../../resolvers/context.ts";
import { findIndex, isFiltered, requireIndex, requireUnfiltered } from "../../engine/access.ts";
import { exportText } from "../../ingest/export.ts";
import {
  CONTENT_TYPES,
  DATA_FORMATS,
  EXPORT_FORMATS,
  type ExportFormat,
  formatOfContentType,
  formatOfPath,
} from "../../ingest/formats.ts";
import { importStream, previewStream } from "../../ingest/import-stream.ts";
import { DATE_ORDERS, DECIMAL_MARKS, type ImportOptions } from "../../ingest/options.ts";
import { mediaTypeOf, streamOf } from "../http/body.ts";
import { JSON_TYPE, send, sendChunks } from "../http/send.ts";
import { HttpError } from "../http/status.ts";
import { abandoned } from "../overload.ts";
import { advisingParameters } from "./import-advice.ts";
import { checkNames, choiceOf, countOf, flagOf } from "./query-string.ts";

/** What any web page can post without asking first, and what curl sends when it is told no type. */
const FORM_TYPES = new Set(["", "application/x-www-form-urlencoded", "multipart/form-data", "text/plain"]);
/** These leave the format to the content. */
const OPAQUE_TYPES = /^application\/(octet-stream|(x-)?gzip|vnd\.ms-excel)$/;
/** The reader knows gzip by its first bytes. */
const ENCODINGS = new Set(["identity", "gzip", "x-gzip"]);
const MAX_FILE_NAME = 255;

/** POST /indexes/NAME/documents */
export async function importDocuments(
  response: ServerResponse,
  context: Context,
  index: string,
  params: URLSearchParams,
): Promise<void> {
  const { caller, engine } = context;
  const request = response.req;
  demand(caller, "write", "Importing");
  const { preview, fileName, ...options } = importOptionsOf(params, request.headers["content-type"]);
  const existing = findIndex(await engine.listIndexes(), index, caller.scopes);
  if (options.replace) requireUnfiltered(caller.scopes, "replace");
  if (options.retype) demand(caller, "manageIndexes", "retype");
  if (existing && options.idField && options.idField !== existing.settings.idField) {
    demand(caller, "manageIndexes", "Changing an index's idField");
  }
  const type = mediaTypeOf(request);
  if (FORM_TYPES.has(type) || !(options.format || OPAQUE_TYPES.test(type))) {
    const types =
      "application/json, application/x-ndjson, text/csv, text/tab-separated-values or application/octet-stream";
    throw new HttpError(415, "BAD_USER_INPUT", `Send documents with a Content-Type of ${types}.`);
  }
  if (!ENCODINGS.has(request.headers["content-encoding"]?.toLowerCase() ?? "identity")) {
    throw new HttpError(415, "BAD_USER_INPUT", "Send documents as they are, or with `Content-Encoding: gzip`.");
  }
  const source = fileName ?? "request body";
  const reading = { ...options, index, source, keepSettings: isFiltered(caller.scopes), signal: untilClosed(response) };
  const outcome = preview
    ? advisingParameters(previewStream(engine, streamOf(request), reading))
    : advisingParameters(importStream(engine, streamOf(request), reading));
  send(response, 200, JSON_TYPE, JSON.stringify(await outcome));
}

/** GET /indexes/NAME/documents. Only an admin gets the fields that are not returned. */
export async function exportDocuments(
  response: ServerResponse,
  context: Context,
  index: string,
  params: URLSearchParams,
): Promise<void> {
  const { caller, engine } = context;
  checkNames(params, ["format"]);
  const format = choiceOf(params, "format", EXPORT_FORMATS) ?? acceptedFormat(response.req.headers.accept);
  requireIndex(await engine.listIndexes(), index, caller.scopes);
  // Set and not yet sent, so that a failure before the first document is still a proper error.
  response.setHeader("content-type", CONTENT_TYPES[format]);
  response.setHeader("cache-control", "no-store");
  response.setHeader("x-content-type-options", "nosniff");
  if (response.req.method === "HEAD") return void response.end();
  await sendChunks(response, exportText(engine.exportDocuments(index, { whole: caller.role === "ADMIN" }), format));
}

/** Until it is published, an import ends with its request. */
function untilClosed(response: ServerResponse): AbortSignal {
  if (response.destroyed) return AbortSignal.abort(abandoned());
  const controller = new AbortController();
  response.once("close", () => controller.abort(abandoned()));
  return controller.signal;
}

function importOptionsOf(
  params: URLSearchParams,
  contentType: string | undefined,
): ImportOptions & { preview: boolean; fileName?: string } {
  const text = (name: string): string | undefined => params.get(name) || undefined;
  const options = {
    preview: flagOf(params, "preview"),
    fileName: text("fileName")?.slice(0, MAX_FILE_NAME),
    allowEmpty: flagOf(params, "allowEmpty"),
    replace: flagOf(params, "replace"),
    retype: flagOf(params, "retype"),
    idField: text("idField"),
    skipBad: flagOf(params, "skipBad"),
    format:
      choiceOf(params, "format", DATA_FORMATS) ??
      formatOfContentType(contentType) ??
      formatOfPath(text("fileName") ?? ""),
    encoding: text("encoding") ?? /;\s*charset="?([\w-]+)/i.exec(contentType ?? "")?.[1],
    delimiter: text("delimiter"),
    quote: text("quote"),
    headerRow: countOf(params, "headerRow"),
    decimal: choiceOf(params, "decimal", DECIMAL_MARKS),
    dateOrder: choiceOf(params, "dateOrder", DATE_ORDERS),
    list: text("list"),
    sheet: text("sheet"),
    split: params.getAll("split").filter(Boolean),
    groupBy: text("groupBy"),
  };
  checkNames(params, Object.keys(options));
  return options;
}

/** The first of the accepted types that is a format of ours. */
function acceptedFormat(accept = ""): ExportFormat {
  const asked = accept.split(",").map(formatOfContentType);
  return asked.flatMap((format) => EXPORT_FORMATS.filter((known) => known === format))[0] ?? "ndjson";
}
