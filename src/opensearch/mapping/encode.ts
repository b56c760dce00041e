import type { JsonObject } from "../../core/json.ts";
import type { Analyzer } from "../../engine/analyzers.ts";
import { chunksOf } from "../../engine/chunks.ts";
import { fieldRules } from "../../engine/fields/rules.ts";
import { type FieldValue, hasWords, type Item, type Values } from "../../engine/fields/values.ts";
import { localeOf } from "../../engine/prepare/locale.ts";
import { splitAtAntimeridian } from "../../query/geo/region.ts";
import type { GeoBox } from "../../query/geo/shapes.ts";
import { dateOf, numberOf } from "../../query/scales.ts";
import { withoutCase } from "../../text/fold.ts";
import { isDerived } from "../../text/token.ts";
import { hasItems, sortsNumbersByValue } from "../catalog/signature.ts";
import type { ClusterIndex } from "../catalog/state.ts";
import { collationKey } from "./collation.ts";
import { ACCENTED, CHUNKS, fieldName, ITEMS, LEXICON, LEXICON_MARK, type Role } from "./fields.ts";
import { encodeText, readVocabularyEntry } from "./text.ts";
import { encodeBox, foldedWindows, inUnitOrder, valueKey } from "./values.ts";

/** What OpenSearch stores of a document. All else is only indexed. */
export interface Source {
  body: string;
  updatedAt: number;
  /** Rises in the order in which ids were first written. */
  place: number;
  /** The import that wrote it, which can thus tell a repeated id. */
  writer?: string;
}

type Fields = Partial<Record<Role, unknown>>;

/** The fields under which a document is found. */
export function encodeDocument(
  data: JsonObject,
  values: Values,
  index: ClusterIndex,
  analyzer: Analyzer,
): Record<string, unknown> {
  const rules = fieldRules(index.settings);
  const language = analyzer.languageOf(data, values);
  const encoded: Record<string, unknown> = { language };
  const entries = new Set<string>();
  for (const [path, own] of byPath(values)) {
    const fields = testedFields(path, own, index);
    if (rules(path).text) {
      const texts = own.filter(hasWords).map(({ text }) => text);
      const { tokens, vocabulary, length } = encodeText(texts, analyzer, { ...rules(path), language });
      if (tokens !== "") Object.assign(fields, { words: tokens, vocabulary: vocabulary.filter(isWritten), length });
      for (const entry of vocabulary) entries.add(entry);
    }
    Object.assign(encoded, named(path, fields));
  }
  if (values.items && hasItems(index.record)) encoded[ITEMS] = values.items.flatMap((item) => encodeItem(item, index));
  const words = Array.from(entries, (entry) => ({ entry, term: readVocabularyEntry(entry).term }));
  encoded[LEXICON] = words.map(({ term }) => LEXICON_MARK + term);
  encoded[ACCENTED] = words.flatMap(({ entry, term }) =>
    entry === term || (isDerived(entry) && entries.has(term)) ? [] : [term, entry],
  );
  const chunks = chunksOf(data, values, index.settings).map(({ value, start, end, weight }, place) => {
    const { path, text } = values[value];
    return { place, weight, text: encodeText([text.slice(start, end)], analyzer, { ...rules(path), language }).tokens };
  });
  return chunks.length > 0 ? { ...encoded, [CHUNKS]: chunks, chunkCount: chunks.length } : encoded;
}

/** The item, and then those in it. */
function encodeItem(item: Item, index: ClusterIndex): object[] {
  const fields = Array.from(byPath(item), ([path, own]) =>
    named(path, { ...testedFields(path, own, index), collated: [] }),
  );
  const inner = item.items?.flatMap((each) => encodeItem(each, index)) ?? [];
  return [Object.assign({ path: item.path }, ...fields), ...inner];
}

/** Those that filters, sorts and facets use. */
function testedFields(path: string, values: readonly FieldValue[], index: ClusterIndex): Fields {
  const scalars = values.filter(({ kind }) => kind !== "geo" && kind !== "key").map(({ text }) => text);
  const { caseless } = fieldRules(index.settings)(path);
  return {
    ...scalarFields(scalars, index),
    ...(caseless && { caseless: scalars.map((text) => inUnitOrder(valueKey(withoutCase(text)))) }),
    ...geoFields(values.flatMap(({ box }) => box ?? [])),
  };
}

function named(path: string, fields: Fields): object {
  const filled = Object.entries(fields).filter(([, content]) => !Array.isArray(content) || content.length > 0);
  return Object.fromEntries(filled.map(([role, content]) => [fieldName(role as Role, path), content]));
}

function isWritten(entry: string): boolean {
  return !isDerived(entry);
}

function byPath(values: readonly FieldValue[]): Map<string, FieldValue[]> {
  const groups = new Map<string, FieldValue[]>();
  for (const value of values) {
    const group = groups.get(value.path);
    if (group) group.push(value);
    else groups.set(value.path, [value]);
  }
  return groups;
}

/** A field's declared type can change with no rebuild, so each value goes on every scale that can read it. */
function scalarFields(texts: readonly string[], { settings, record }: ClusterIndex): Fields {
  return {
    value: texts.map((text) => inUnitOrder(valueKey(text))),
    folded: texts.flatMap(foldedWindows),
    collated: texts.map((text) => collationKey(text, localeOf(settings), sortsNumbersByValue(record))),
    number: texts.map(numberOf).filter(Number.isFinite),
    date: texts.map(dateOf).filter(Number.isFinite),
  };
}

function geoFields(boxes: readonly GeoBox[]): Fields {
  return {
    boxes: boxes.flatMap(encodeBox),
    latitudes: boxes.map(({ south, north }) => ({ gte: south, lte: north })),
    longitudes: boxes.flatMap(splitAtAntimeridian).map(({ west, east }) => ({ gte: west, lte: east })),
  };
}
