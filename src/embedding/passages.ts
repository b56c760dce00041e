import { createHash } from "node:crypto";
import type { JsonObject } from "../core/json.ts";
import { chunksOf } from "../engine/chunks.ts";
import { defaultWeight, isMinor } from "../engine/fields/default-weight.ts";
import { isUnder } from "../engine/fields/rules.ts";
import { isLink } from "../engine/fields/statistics.ts";
import { FIELD_TYPES } from "../engine/fields/types.ts";
import { type DocumentValues, type FieldValue, fieldValues } from "../engine/fields/values.ts";
import { vectorFault } from "../engine/fields/vectors.ts";
import type { IndexSettings } from "../engine/settings.ts";
import { bytesOf, toVector, type Vector } from "../engine/vector.ts";
import { HtmlText } from "../text/html-text.ts";

/** More than a small model reads, and within what services take in any script. */
const MAX_CHARACTERS = 4_000;
/** Of the rest of a document, so much comes before each chunk, to say what it is part of. */
const CONTEXT_CHARACTERS = 200;

/** What becomes one vector: a document, or one of its chunks. */
export interface Passage {
  /** -1 for a whole document. */
  chunk: number;
  /** The text to embed, or the vector that the document brought. */
  content: string | Vector;
}

/**
 * Empty for a document with nothing to embed. They follow from the document and the settings alone, so that no other
 * document can change them.
 */
export function passagesOf(
  document: JsonObject,
  settings: IndexSettings,
  values = fieldValues(document, settings),
): Passage[] {
  const { vectorField } = settings.embedding;
  if (vectorField === undefined) return textsOf(document, values, settings);
  const brought = values.vectors?.find(({ path }) => path === vectorField)?.value;
  const content = brought !== undefined && !vectorFault(brought) && toVector(brought as number[]);
  return content ? [{ chunk: -1, content }] : [];
}

/** The name under which a passage's vector is stored: equal for equal text under one model. */
export function hashOf({ content }: Passage, model: string): string {
  const hash = createHash("sha256").update(`${model}\n`);
  return hash
    .update(typeof content === "string" ? content : bytesOf(content))
    .digest("hex")
    .slice(0, 32);
}

function textsOf(document: JsonObject, values: DocumentValues, settings: IndexSettings): Passage[] {
  const chosen = new Set(chosenValues(values, settings));
  const chunks = [...chunksOf(document, values, settings).entries()].filter(([, { value }]) =>
    chosen.has(values[value]),
  );
  for (const [, { value }] of chunks) chosen.delete(values[value]);
  const rest = joined([...chosen].map((value) => plain(value)));
  const passages = chunks.map(([chunk, { value, start, end, cut }]) => ({
    chunk,
    content: joined([rest.slice(0, CONTEXT_CHARACTERS), ...(cut?.headings ?? []), plain(values[value], start, end)]),
  }));
  if (chunks.length === 0 || rest.length > CONTEXT_CHARACTERS) passages.unshift({ chunk: -1, content: rest });
  return passages.filter(({ content }) => content !== "");
}

/** A model reads only so far, so the heaviest fields come first, and of equals the shortest. */
function chosenValues(values: readonly FieldValue[], settings: IndexSettings): FieldValue[] {
  const { fields } = settings.embedding;
  if (fields) {
    const readable = values.filter(({ kind }) => kind === "string" || kind === "number");
    return fields.flatMap((name) => readable.filter(({ path }) => isUnder(path, name)));
  }
  const lengths = new Map<string, number>();
  const weighed = values.flatMap((value) => {
    const weight = value.path === settings.idField ? 0 : weightOf(value);
    if (isMinor({ weight })) return [];
    lengths.set(value.path, (lengths.get(value.path) ?? 0) + value.text.length);
    return { value, weight, path: value.path };
  });
  const lengthOf = (path: string): number => lengths.get(path) ?? 0;
  return weighed
    .sort(
      (a, b) => b.weight - a.weight || lengthOf(a.path) - lengthOf(b.path) || +(a.path > b.path) - +(a.path < b.path),
    )
    .map(({ value }) => value);
}

/** 0 for what is not prose. Prices, dates and flags often change, and say little to a model. */
function weightOf(value: FieldValue): number {
  const { kind, path, text, node } = value;
  if (kind !== "string" || !node.rule.text || (node.rule.type ?? "STRING") !== "STRING") return 0;
  const steps = node.lineage().map(({ key, list }) => ({ key, list, identifier: key }));
  const weight = node.rule.weight ?? defaultWeight({ name: path, steps, links: isLink(text) });
  const isData = !/\p{L}/u.test(text) || FIELD_TYPES.DATE.fits(value) || FIELD_TYPES.BOOLEAN.fits(value);
  // A title may be a number.
  return isData && weight <= 1 ? 0 : weight;
}

function plain({ text, node }: FieldValue, start = 0, end = text.length): string {
  const part = text.slice(start, end);
  return node.rule.html ? new HtmlText(part).text : part;
}

function joined(parts: readonly string[]): string {
  const distinct = new Set(parts.map((part) => part.trim().slice(0, MAX_CHARACTERS)).filter(Boolean));
  return [...distinct].join("\n").slice(0, MAX_CHARACTERS);
}
