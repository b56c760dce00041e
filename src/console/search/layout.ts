import type { Field } from "../api/catalog.ts";
import { dayEdges, numberEdges, type Spread } from "./buckets.ts";

/** A field, with its values in a sample of the documents. */
export interface Sampled {
  field: Field;
  values: readonly unknown[];
  /** How many of the sampled documents have any. */
  documentsWithValue: number;
}

/** What the whole index holds in a field. */
export interface Survey {
  distinct?: number;
  commonest?: number;
  spread?: Spread;
}

/** Which field plays which part in a hit. */
export interface Card {
  title: Field | undefined;
  text: Field | undefined;
  details: Field[];
}

/** A list of values to tick; or, with the edges of its histogram, a range. */
export interface Control {
  field: Field;
  edges?: string[];
}

/** Text that is longer than this on average is prose. Shorter text may be a label to filter by. */
const PROSE_LENGTH = 60;
/** The details of a hit should fill about one line. The rest is in its JSON. */
const DETAILS_LENGTH = 120;
/** How much of one detail a hit shows: characters of a value, and items of a list. */
export const DETAIL_LENGTH = 80;
export const DETAIL_ITEMS = 4;
/** Each costs a count in every search. Any other field can be added by hand. */
const MOST_CONTROLS = 8;
/** With more distinct values per document than this, a field identifies documents, and makes a poor facet. */
const MOST_DISTINCT_SHARE = 0.6;
const TITLE_NAME = /^(?:title|name)$/i;
/** What the server gives a field that is named like a title. */
const TITLE_WEIGHT = 3;
const ADDRESS = /^(?:https?:|data:|\/)\S+$/;
const ID_NAME = /(?:^|[._ -])(?:id|Id|ID)$|\p{Ll}I[dD]$/u;

export function chooseCard(samples: readonly Sampled[], idField: string): Card {
  const texts = samples.filter(({ field, values }) => field.type === "STRING" && !values.some(isAddress));
  const titles = texts.filter(({ field }) => !field.list && field.searchable);
  const title = best(titles, titleScore);
  const text = best(
    texts.filter((sample) => sample !== title && isProse(sample)),
    (sample) => meanLength(sample) * (sample.field.list ? 0.1 : 1),
  );
  // A light field holds addresses or ids. Numbers are light too, but worth showing.
  const isMinor = ({ field }: Sampled): boolean => field.type === "STRING" && field.weight < 1;
  const rest = samples.filter((sample) => sample !== title && sample !== text && sample.field.name !== idField);
  const details = rest.toSorted((a, b) => Number(isMinor(a)) - Number(isMinor(b)));
  return { title: title?.field, text: text?.field, details: fitting(details) };
}

/** In order, each field that still has room. */
function fitting(samples: readonly Sampled[]): Field[] {
  const fields: Field[] = [];
  let room = DETAILS_LENGTH;
  for (const sample of samples) {
    const items = Math.min(sample.values.length / (sample.documentsWithValue || 1), DETAIL_ITEMS);
    const length = sample.field.name.length + Math.min(meanLength(sample) * items, DETAIL_LENGTH);
    if (length > room) continue;
    fields.push(sample.field);
    room -= length;
  }
  return fields;
}

/** Whether counting the field's values could yield a useful control. */
export function isWorthSurveying(sample: Sampled, card: Card, idField: string): boolean {
  const { field, values } = sample;
  if (field === card.title || field.name === idField || !isFilterable(field)) return false;
  if (isRanged(field)) return !ID_NAME.test(field.name);
  return !isProse(sample) && !values.some(isAddress);
}

export function chooseControls(surveyed: readonly (Sampled & Survey)[], documents: number): Control[] {
  const controls = surveyed.flatMap(({ field, values, distinct = 0, commonest = 0, spread }): Control[] => {
    if (spread) {
      const edges = field.type === "DATE" ? dayEdges(spread) : numberEdges(spread, isWhole(spread, values));
      return edges.length > 1 ? [{ field, edges: edges.map(String) }] : [];
    }
    const groups = commonest > 1 && (field.list || distinct <= documents * MOST_DISTINCT_SHARE);
    return distinct > 1 && (groups || field.type === "BOOLEAN") ? [{ field }] : [];
  });
  return controls.slice(0, MOST_CONTROLS);
}

export function isRanged({ type }: Field): boolean {
  return type === "NUMBER" || type === "DATE";
}

export function isFilterable({ type, returned, indexed }: Field): boolean {
  return returned && indexed && type !== "GEO" && type !== "JSON" && type !== "VECTOR";
}

export function isGroupable(field: Field): boolean {
  return isFilterable(field) && !field.list;
}

/**
 * How likely a field is to be the title: it has a high weight, and differs between documents. A field named like a
 * title wins whatever its weight, so that the hits keep their layout while weights are tuned.
 */
function titleScore(sample: Sampled): number {
  const { name, weight } = sample.field;
  const variety = new Set(sample.values).size;
  if (TITLE_NAME.test(name)) return (TITLE_WEIGHT + 1) ** 2 * variety;
  return Math.min(Math.max(weight, 1), TITLE_WEIGHT) ** 2 * variety * (isProse(sample) && weight <= 1 ? 0 : 1);
}

function best(samples: readonly Sampled[], score: (sample: Sampled) => number): Sampled | undefined {
  return samples.filter((sample) => score(sample) > 0).sort((a, b) => score(b) - score(a))[0];
}

function isProse(sample: Sampled): boolean {
  return meanLength(sample) > PROSE_LENGTH;
}

function meanLength({ values }: Sampled): number {
  return values.reduce<number>((sum, value) => sum + textOf(value).length, 0) / (values.length || 1);
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

function isAddress(value: unknown): boolean {
  return typeof value === "string" && ADDRESS.test(value);
}

function isWhole({ min, max }: Spread, values: readonly unknown[]): boolean {
  return [min, max, ...values].every(Number.isInteger);
}
