import type { JsonObject } from "../../core/json.ts";
import { quote } from "../../core/quote.ts";
import { jsonFault } from "../../engine/documents/json-fault.ts";
import { ownPoint } from "../../engine/fields/own-point.ts";
import { isUnder } from "../../engine/fields/rules.ts";
import { fieldValues } from "../../engine/fields/values.ts";
import { DEFAULT_SETTINGS, type IndexSettings, type IndexSettingsInput } from "../../engine/settings.ts";
import { applySettings } from "../../engine/settings-input.ts";
import { pointColumns } from "../csv/point-columns.ts";

const BLOCK_TAG = /<\/(p|div|li|h[1-6]|td|blockquote)>|<br ?\/?>|^<p>/i;
const INLINE_TAG = /<\/(a|b|i|u|em|strong|span|font)>/i;
/** Markdown may hold tags, but needs its lines. */
const MARKDOWN = /^(#+ |```)/m;
/** The sample is not yet checked, and may be too deep to walk. */
const SAMPLED_DEPTH = 32;
/** The share of a field's values that must have block tags. It is low, since shops mix HTML with plain descriptions. */
const LEAST_HTML_SHARE = 0.25;

/**
 * `given`, plus the HTML fields and the geo field that the sample reveals, unless some setting already decides them.
 */
export function withImpliedSettings(
  given: IndexSettingsInput | undefined,
  current: IndexSettings | undefined,
  sample: readonly JsonObject[],
  onHtml: (message: string) => void,
): IndexSettingsInput | undefined {
  const settings = applySettings(current ?? DEFAULT_SETTINGS, given);
  const values = sample.flatMap((document) =>
    jsonFault(document, SAMPLED_DEPTH) ? [] : fieldValues(document, settings),
  );
  const texts = new Map<string, string[]>();
  for (const { path, kind, text } of values) {
    if (kind === "string" && text !== "") texts.get(path)?.push(text) ?? texts.set(path, [text]);
  }

  // The sections of a page are already what a reader sees.
  const isOpen = (path: string): boolean =>
    !isUnder(path, settings.chunking.field ?? "") &&
    !settings.fields.some(({ name, html }) => html !== undefined && isUnder(path, name));
  const html = [...texts].filter(([path, found]) => isOpen(path) && isHtml(path, found)).map(([name]) => name);
  for (const name of html) {
    onHtml(`${quote(name)} holds HTML, so its tags are not searched. To search them, set the field's "html" to false.`);
  }
  const fields = [
    ...(given?.fields ?? []).map((field) => (html.includes(field.name) ? { ...field, html: true } : field)),
    ...html
      .filter((name) => !given?.fields?.some((field) => field.name === name))
      .map((name) => ({ name, html: true })),
  ];
  const hasPlaces = values.some(({ kind }) => kind === "geo") || settings.fields.some(({ type }) => type === "GEO");
  const geoField =
    hasPlaces || (given?.geoField ?? settings.geoField) !== undefined ? undefined : pointName(sample, settings);
  if (html.length === 0 && geoField === undefined) return given;
  return { ...given, ...(html.length > 0 && { fields }), ...(geoField && { geoField }) };
}

function isHtml(path: string, texts: readonly string[]): boolean {
  const share = (tag: RegExp): number =>
    texts.filter((text) => tag.test(text) && !MARKDOWN.test(text)).length / texts.length;
  if (/html/i.test(path)) return share(BLOCK_TAG) + share(INLINE_TAG) > 0;
  return share(BLOCK_TAG) >= LEAST_HTML_SHARE || (texts.length > 1 && share(INLINE_TAG) > 0.5);
}

/** An unused name for a geo field, if the documents have top-level latitude and longitude fields. */
function pointName(sample: readonly JsonObject[], { fields }: IndexSettings): string | undefined {
  if (!sample.some(ownPoint)) return undefined;
  return pointColumns([...new Set(sample.flatMap(Object.keys)), ...fields.map(({ name }) => name)])?.name;
}
