import type { Json, JsonObject } from "../../core/json.ts";
import { boxFault } from "../../query/geo/region.ts";
import type { GeoBox } from "../../query/geo/shapes.ts";
import type { IndexSettings } from "../settings.ts";
import { type GeoValue, geoValueOf } from "./geo-value.ts";
import { ownPoint } from "./own-point.ts";
import { PathNode } from "./path-node.ts";
import { vectorFault } from "./vectors.ts";

export interface FieldValue {
  path: string;
  /**
   * A `key` is an object's key, which is searched and nothing else. A `listed` number is one of a long list, and is
   * not searched. A `vector` is the first number of a long list of fine fractions, and stands for all of it.
   */
  kind: "string" | "number" | "boolean" | "geo" | "key" | "listed" | "vector";
  /** `String(value)`. A point is `lat,lng` and an area `north,south,east,west`. */
  text: string;
  box: GeoBox | undefined;
  /** Its place in the innermost list around it. */
  item: number | undefined;
  node: PathNode;
}

/** The values of a document or of an item, and the outermost items among them. */
export type Values = FieldValue[] & { items?: Item[] };

/** An object that is in a list, or in another item. */
export type Item = Values & { path: string };

export type DocumentValues = Values & {
  /** The places that hold null or an empty list: they have no value, but their names are known. */
  blanks?: PathNode[];
  /** In a strict index, the places that hold anything and are not declared. */
  undeclared?: PathNode[];
  /** What VECTOR fields hold, unchecked. */
  vectors?: { path: string; value: Json }[];
};

/** From this length on, a list of numbers is an embedding, a series or a set of ids, which nobody types as words. */
export const LONG_LIST = 128;

/** Each item holds all the values under it, so objects further down than this many keys are not told apart. */
export const MAX_ITEM_DEPTH = 8;

/** Whether the value has words to search, in a field whose rule says `text`. */
export function hasWords({ kind }: FieldValue): boolean {
  return kind !== "geo" && kind !== "listed" && kind !== "vector";
}

/** The items at a path, however deep they lie in others. */
export function itemsAt({ items = [] }: Pick<Values, "items">, path: string): Item[] {
  return items.flatMap((item) => (item.path === path ? [item] : itemsAt(item, path)));
}

/** Only the values that `keep` takes, in the items too. */
export function valuesWhere(values: Values, keep: (value: FieldValue) => boolean): Values {
  const items = values.items?.map((item) => Object.assign(valuesWhere(item, keep), { path: item.path }));
  return Object.assign(values.filter(keep), { items });
}

/** Told of a point or an area that is not on the globe, which is then read as plain data. */
export type OnBadCoordinate = (path: string, fault: string) => void;

/** Every value of a document, in its order. A point or an area is one value. */
export function fieldValues(
  document: JsonObject,
  settings: IndexSettings,
  onBadCoordinate?: OnBadCoordinate,
): DocumentValues {
  const reader = new ValueReader(onBadCoordinate);
  const root = PathNode.root(settings);
  for (const key of Object.keys(document)) reader.read(document[key], root.child(key), undefined);
  const { geoField } = settings;
  if (geoField !== undefined && document[geoField] === undefined && !geoField.includes(".")) {
    reader.read(ownPoint(document), root.child(geoField), undefined);
  }
  return reader.values;
}

class ValueReader {
  readonly values: DocumentValues = [];
  readonly #onBadCoordinate: OnBadCoordinate | undefined;

  constructor(onBadCoordinate: OnBadCoordinate | undefined) {
    this.#onBadCoordinate = onBadCoordinate;
  }

  read(value: Json | undefined, node: PathNode, item: number | undefined): void {
    if (node.rule.type === "VECTOR" && value !== undefined && value !== null) this.#readVector(value, node);
    else if (typeof value === "string") {
      if (node.rule.type !== "GEO" || !this.#readGeo(value, node, item)) this.#add(node, "string", value, item);
    } else if (typeof value === "number") this.#add(node, "number", String(value), item);
    else if (typeof value === "boolean") this.#add(node, "boolean", String(value), item);
    else if (Array.isArray(value)) this.#readList(value, node, item);
    else if (value && (item === undefined || node.depth > MAX_ITEM_DEPTH)) this.#readObject(value, node, item);
    else if (value) this.#readItem(value, node, item);
    else if (value === null) this.#addBlank(node);
  }

  #readList(list: Json[], node: PathNode, item: number | undefined): void {
    if (node.rule.type === "GEO" && this.#readGeo(list, node, item)) return;
    const items = node.items();
    if (list.length === 0) this.#addBlank(items);
    if (list.length >= LONG_LIST && !node.rule.longLists && list.every((each) => typeof each === "number")) {
      this.#readNumbers(list, items);
    } else for (let n = 0; n < list.length; n++) this.read(list[n], items, n);
  }

  /**
   * A long list of ids, prices or readings may be filtered by. One of finer fractions is an embedding, which would only
   * fill the index, so just its first number is kept.
   */
  #readNumbers(numbers: number[], items: PathNode): void {
    if (numbers.some((number) => Number(number.toFixed(2)) !== number))
      this.#add(items, "vector", String(numbers[0]), 0);
    else for (let n = 0; n < numbers.length; n++) this.#add(items, "listed", String(numbers[n]), n);
  }

  #readItem(object: JsonObject, node: PathNode, place: number | undefined): void {
    const { values } = this;
    const [from, siblings = []] = [values.length, values.items];
    values.items = undefined;
    this.#readObject(object, node, place);
    if (values.length > from || node.rule.indexed || node.rule.holdsDeclared) {
      const item = values.slice(from) as Item;
      item.path = node.path;
      item.items = values.items;
      siblings.push(item);
    }
    values.items = siblings.length > 0 ? siblings : undefined;
  }

  #readVector(value: Json, node: PathNode): void {
    this.values.vectors ??= [];
    this.values.vectors.push({ path: node.path, value });
    if (!vectorFault(value)) this.#add(node.items(), "vector", String((value as number[])[0]), 0);
  }

  #readObject(object: JsonObject, node: PathNode, item: number | undefined): void {
    const geo = this.#readGeo(object, node, item);
    const { keysOf } = node.rule;
    const keysNode = keysOf === undefined ? undefined : node.lineage().find(({ path }) => path === keysOf);
    for (const key of Object.keys(object)) {
      if (geo?.keys.includes(key)) continue;
      if (keysNode) this.#add(keysNode, "key", key, item);
      this.read(object[key], node.child(key), item);
    }
  }

  #readGeo(value: Json, node: PathNode, item: number | undefined): GeoValue | undefined {
    const declared = node.rule.type === "GEO";
    const geo = node.rule.indexed && (declared || !node.rule.opaque) ? geoValueOf(value, declared) : undefined;
    if (!geo) return undefined;
    const fault = boxFault(geo.box);
    if (fault) {
      this.#onBadCoordinate?.(node.path, fault);
      return undefined;
    }
    const { north, south, east, west } = geo.box;
    const text = north === south && east === west ? `${north},${east}` : `${north},${south},${east},${west}`;
    this.#add(node, "geo", text, item, geo.box);
    return geo;
  }

  #add(node: PathNode, kind: FieldValue["kind"], text: string, item: number | undefined, box?: GeoBox): void {
    if (node.rule.indexed) this.values.push({ path: node.path, kind, text, box, item, node });
    else if (node.rule.undeclared) this.#addUndeclared(node);
  }

  #addBlank(node: PathNode): void {
    if (node.rule.indexed) {
      this.values.blanks ??= [];
      this.values.blanks.push(node);
    } else if (node.rule.undeclared && !node.rule.holdsDeclared) this.#addUndeclared(node);
  }

  #addUndeclared(node: PathNode): void {
    this.values.undeclared ??= [];
    this.values.undeclared.push(node);
  }
}
