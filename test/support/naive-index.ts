import type { JsonObject, Scalar } from "../../src/core/json.ts";
import type { Filter, Sort } from "../../src/query/filter.ts";
import type { GeoPoint } from "../../src/query/geo/shapes.ts";
import { naiveInBox, naiveInPolygon, naiveMeters } from "./naive-geo.ts";

const collator = new Intl.Collator("en", { numeric: true });

/** What a search should answer, worked out by reading every document. It shares no code with the engines. */
export class NaiveIndex {
  /** In the order in which their ids were first written, which breaks ties. */
  readonly documents = new Map<string, JsonObject>();

  upsert(documents: readonly JsonObject[]): void {
    for (const document of documents) this.documents.set(String(document.id), document);
  }

  /** For patches that hold no object. */
  patch(patch: JsonObject): void {
    const merged = Object.entries({ ...this.documents.get(String(patch.id)), ...patch });
    this.upsert([Object.fromEntries(merged.filter(([key]) => patch[key] !== null))]);
  }

  delete(ids: readonly string[]): void {
    for (const id of ids) this.documents.delete(id);
  }

  /** The documents that have all the words in their `title` or `text`, and pass the filter. */
  find(words: readonly string[], filter: Filter = {}): JsonObject[] {
    return [...this.documents.values()].filter((document) => {
      const held = `${document.title ?? ""} ${document.text ?? ""}`.split(" ");
      return words.every((word) => held.includes(word)) && passes(document, filter);
    });
  }
}

export function valuesAt<T = Scalar>(document: JsonObject, path: string): T[] {
  const step = (values: unknown[], key: string): unknown[] => values.flatMap((value) => value?.[key] ?? []);
  return path.split(".").reduce(step, [document]) as T[];
}

/** The field `day` holds dates, and `place` points. */
export function passes(document: JsonObject, { and, or, not, field = "place", ...tests }: Filter): boolean {
  const values = valuesAt(document, String(field));
  const places = valuesAt<GeoPoint>(document, String(field));
  const read = (value: Scalar): Scalar => (field === "day" ? Date.parse(String(value)) : value);
  const any = (holds: (value: Scalar) => boolean): boolean => values.map(read).some(holds);
  const checks = {
    eq: (wanted) => any((value) => value === read(wanted)),
    ne: (wanted) => !checks.eq(wanted),
    in: (wanted) => wanted.some(checks.eq),
    notIn: (wanted) => !checks.in(wanted),
    lt: (bound) => any((value) => value < read(bound)),
    lte: (bound) => any((value) => value <= read(bound)),
    gt: (bound) => any((value) => value > read(bound)),
    gte: (bound) => any((value) => value >= read(bound)),
    contains: (part) => any((value) => bare(value).includes(bare(part))),
    startsWith: (part) => any((value) => bare(value).startsWith(bare(part))),
    exists: (wanted) => values.length > 0 === wanted,
    some: (inner) => values.some((item) => passes(holding(item, String(field)), inner)),
    near: (circle) => places.some((place) => naiveMeters(circle, place) <= circle.radius),
    within: (box) => places.some((place) => naiveInBox(place, box)),
    polygon: (corners) => places.some((place) => naiveInPolygon(place, corners)),
  };
  return (
    Object.entries(tests).every(([name, operand]) => checks[name](operand)) &&
    (and?.every((part) => passes(document, part)) ?? true) &&
    (or?.some((part) => passes(document, part)) ?? true) &&
    !(not && passes(document, not))
  );
}

/** A document that has nothing but this. */
function holding(value: unknown, path: string): JsonObject {
  return path.split(".").reduceRight((inner, key) => ({ [key]: inner }), value) as JsonObject;
}

export function sorted(documents: readonly JsonObject[], sort: readonly Sort[]): JsonObject[] {
  return documents.toSorted((a, b) => sort.map((key) => compareBy(key, a, b)).find((order) => order !== 0) ?? 0);
}

/** The first document of each value, and all that have none. */
export function distinctBy(documents: readonly JsonObject[], field: string): JsonObject[] {
  const values = documents.map((document) => valuesAt(document, field)[0]);
  return documents.filter((_, n) => values[n] === undefined || values.indexOf(values[n]) === n);
}

/** In the order of their first documents. One with no value is a group by itself. */
export function groupsOf(documents: readonly JsonObject[], field: string): [string | undefined, JsonObject[]][] {
  const groups = new Map<unknown, [string | undefined, JsonObject[]]>();
  for (const document of documents) {
    const value = valuesAt(document, field)[0]?.toString();
    if (!groups.get(value ?? document)?.[1].push(document)) groups.set(value ?? document, [value, [document]]);
  }
  return [...groups.values()];
}

/** Most frequent first, and then by value. */
export function facetOf(documents: readonly JsonObject[], field: string, countBy?: string): [string, number][] {
  const counted = new Map<Scalar, Set<unknown>>();
  for (const document of documents) {
    const groups = countBy === undefined ? [] : valuesAt(document, countBy);
    for (const value of valuesAt(document, field)) {
      counted.set(value, counted.get(value) ?? new Set());
      for (const each of groups.length > 0 ? groups : [document]) counted.get(value)?.add(each);
    }
  }
  return [...counted]
    .sort(([a, m], [b, n]) => n.size - m.size || compare(a, b))
    .map(([value, { size }]) => [String(value), size]);
}

function compareBy(key: Sort, a: JsonObject, b: JsonObject): number {
  const sign = key.direction === "DESC" ? -1 : 1;
  const [x, y] = [a, b].map((document) => sortValues(document, key).sort((p, q) => sign * compare(p, q))[0]);
  return x === undefined || y === undefined ? Number(x === undefined) - Number(y === undefined) : sign * compare(x, y);
}

function sortValues(document: JsonObject, { field = "place", distanceFrom }: Sort): Scalar[] {
  if (distanceFrom) return valuesAt<GeoPoint>(document, field).map((place) => naiveMeters(distanceFrom, place));
  return valuesAt(document, field).map((value) => (field === "day" ? Date.parse(String(value)) : value));
}

function compare(a: Scalar, b: Scalar): number {
  return typeof a === "string" ? collator.compare(a, String(b)) : Number(a) - Number(b);
}

function bare(value: Scalar): string {
  return String(value).normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}
